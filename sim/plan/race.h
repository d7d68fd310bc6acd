/* Answers a question by the method that is named, or by the race of `auto`; and has the result
 * checked. doc/guide/auto.md gives the rules. All pointers are borrowed. */
#ifndef SIM_PLAN_RACE_H
#define SIM_PLAN_RACE_H

#include "sim/plan/table.h"

/* `result` is what each method's starts from. Leaves the name of the method that answered in it;
 * or, if the time limit came before any had a result, that of the last to try. */
bool race_answer(const Method *method, const Problem *problem, Result *result, Error *error);

#endif
