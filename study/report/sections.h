/* The report's sections. All pointers are borrowed. */
#ifndef STUDY_REPORT_SECTIONS_H
#define STUDY_REPORT_SECTIONS_H

#include "study/jobs/job.h"
#include "study/zones/output.h"

/* `sweep` may be NULL, for no mention of its parameters. */
void report_warnings(FILE *out, const Sweep *sweep, const Answer *answers, size_t count);
void report_answers(FILE *out, const Sweep *sweep, const Answer *answers, size_t count);

void report_net(FILE *out, ZoneView view);
void report_zone_graph(FILE *out, ZoneView view);
void report_zone_map(FILE *out, ZoneView view);

void report_tree(FILE *out, const FaultTree *tree);
void report_failure_sequences(FILE *out, const Net *net, Deadline deadline);

/* `reach` is the probability of all paths together, or NULL if it was not asked for. */
void report_routes(FILE *out, ZoneView view, const Result *reach, Deadline deadline);

/* Runs the methods on the measure of `best`, at the first point. */
void report_methods(FILE *out, Job *job, uint32_t number, Wide best);

void report_curves(FILE *out, const Sweep *sweep, const Answer *answers, size_t count);
void report_sweep(FILE *out, const Sweep *sweep, const Answer *answers, size_t count);

#endif
