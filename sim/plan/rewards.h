/* The measures of a reward. It is solved whole if it can be. Else its terms fall into groups, by
 * their sign and by whether plain runs often earn them, and each group is estimated like a measure
 * of the time in a goal. So a term that is rarely earned is steered for, whatever the others do.
 * All pointers are borrowed. */
#ifndef SIM_PLAN_REWARDS_H
#define SIM_PLAN_REWARDS_H

#include "sim/plan/methods.h"

/* As method_solve(), for a method that fits. */
bool rewards_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                    Error *error);

#endif
