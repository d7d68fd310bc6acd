/* Checks the result of a sampler that the user has named against a quick reference estimate. A
 * sampler can miss the paths that hold much of the answer, and then nothing in its own runs shows
 * it. All pointers are borrowed. */
#ifndef SIM_PLAN_AUDIT_H
#define SIM_PLAN_AUDIT_H

#include "sim/plan/methods.h"

/* Adds warnings to the result that the method gave. Fails on a fault of the net. */
bool audit_result(const Method *method, const Problem *problem, Result *result, Error *error);

#endif
