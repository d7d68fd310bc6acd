/* `auto`: chooses among the other methods. doc/guide/auto.md gives the rules. All pointers are
 * borrowed. */
#ifndef SIM_PLAN_AUTO_H
#define SIM_PLAN_AUTO_H

#include "sim/plan/methods.h"

/* Leaves the name of the method that answered in the result. */
bool auto_solve(const Method *method, const Problem *problem, Result *result, Error *error);

#endif
