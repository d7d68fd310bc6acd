/* The one check of a sampled result, whoever chose its method. A sampler can miss the paths that
 * hold much of the answer, and then nothing in its own runs shows it; so other methods, with other
 * blind spots, give their opinions. All pointers are borrowed. */
#ifndef SIM_PLAN_CHECK_H
#define SIM_PLAN_CHECK_H

#include "sim/plan/field.h"

/* The entrant whose result shows this one's to be wrong, or NOBODY. */
size_t check_contradictor(const Field *field, size_t subject);

/* Has others check the subject's result, unless that needs none. Fails on a fault of the net. */
bool check_gather(Field *field, size_t subject, Error *error);

/* Adds to `result`, which is the subject's, what came of that. If `covers`, its interval takes in
 * what stands against it. */
void check_report(const Field *field, size_t subject, bool covers, Result *result);

#endif
