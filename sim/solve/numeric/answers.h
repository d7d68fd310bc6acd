/* The method `bounds` for `reach`, by solving a core. All pointers are borrowed. */
#ifndef SIM_SOLVE_NUMERIC_ANSWERS_H
#define SIM_SOLVE_NUMERIC_ANSWERS_H

#include "sim/solve/numeric/core.h"

/* Makes a solved core's bounds the result. */
void answers_from_core(const Core *core, Result *result);

/* Goes on with `core`, which is zeroed at first, and which the caller frees. */
bool answers_bounds(Core *core, const Problem *problem, Result *result, Error *error);

#endif
