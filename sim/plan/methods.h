/* Asks one method for one measure. All pointers are borrowed. */
#ifndef SIM_PLAN_METHODS_H
#define SIM_PLAN_METHODS_H

#include "sim/plan/table.h"
#include "sim/problem/study.h"

/* From the start of the study's net, with the time limit from now. */
Problem method_problem(Study *study, const Measure *measure);

/* Whether its zones count or compose parts, and runs seldom meet a marking twice. */
bool method_net_has_many_parts(Study *study, const Measure *measure);

/* Fails, with the reason and the methods that would do, if this one cannot answer the measure. */
bool method_fits(const Method *method, const Study *study, const Measure *measure, Error *error);

void method_warn_of_ambiguities(const Net *net, Result *result);

/* For a measure that needs no derived net. Fails if the method does not fit, and on a fault of the
 * net. */
bool method_solve(const Method *method, Study *study, const Measure *measure, Result *result,
                  Error *error);

#endif
