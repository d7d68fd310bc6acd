/* Results as text, JSON and CSV. */
#ifndef CLI_RESULTS_H
#define CLI_RESULTS_H

#include "sim/study.h"

#include <stdio.h>

/* The size of the net, and of the zone graphs from number `first_graph` on. */
void write_net_text(const Net *net, FILE *out);
void write_graphs_text(const Study *study, size_t first_graph, FILE *out);

void write_result_text(const Result *result, FILE *out);

/* A table of results for one measure. */
void write_comparison_text(const Result *results, size_t count, FILE *out);

void write_results_json(const Net *net, const Result *results, size_t count, FILE *out);
void write_results_csv(const Net *net, const Result *results, size_t count, FILE *out);

#endif
