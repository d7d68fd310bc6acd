/* `hybrid` solves a core numerically, and estimates the value of its exits by zero-variance
 * approximation. `path` is that sampler alone; see approximation.h. A Hybrid owns its core, change
 * of measure and approximator, and borrows the problem. */
#ifndef SIM_GUIDE_TABLE_HYBRID_H
#define SIM_GUIDE_TABLE_HYBRID_H

#include "sim/guide/importance/change_of_measure.h"

typedef struct {
    Core core;
    ChangeOfMeasure change_of_measure;
    Approximator *approximator; /* NULL until a value approximation is needed */
} Hybrid;

/* These take a zeroed Hybrid, which keeps the last core, and fail on a fault of the net. Call
 * hybrid_free() either way. The first can be called again with more work, and goes on with a larger
 * core. */
bool hybrid_run(Hybrid *hybrid, const Problem *problem, Result *result, Error *error);

/* Makes the change of measure for `path`, with a core to refine it where it is rough. */
bool hybrid_prepare_path(Hybrid *hybrid, const Problem *problem, Error *error);

void hybrid_warn_of_cycles(const ChangeOfMeasure *change_of_measure, Result *result);
void hybrid_free(Hybrid *hybrid);

#endif
