/* Results as text, JSON and CSV. All pointers are borrowed. */
#ifndef STUDY_RESULTS_RESULTS_H
#define STUDY_RESULTS_RESULTS_H

#include "sim/problem/study.h"
#include "study/results/answer.h"
#include "study/sweep/sweep.h"

#include <stdio.h>

/* The size of the net, and of the zone graphs from number `first_graph` on. */
void results_write_net_size(const Net *net, FILE *out);
void results_write_graph_sizes(const Study *study, size_t first_graph, FILE *out);

void results_write_text(const Result *result, FILE *out);

/* A table of the points of one curve. */
void results_write_curve(const Answer *answers, size_t count, FILE *out);

/* A table of answers for one measure. */
void results_write_comparison(const Answer *answers, size_t count, FILE *out);

/* A table of all answers, under a line that tells of `graphs_built`, unless that is SIZE_MAX. */
void results_write_sweep(const Sweep *sweep, const Answer *answers, size_t count,
                         size_t graphs_built, FILE *out);

/* There is at least one answer. `seeds` are those of a merger. */
void results_write_json(const Answer *answers, size_t count, const uint64_t *seeds,
                        size_t seed_count, FILE *out);
void results_write_csv(const Answer *answers, size_t count, FILE *out);

#endif
