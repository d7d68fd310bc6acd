/* The entry point to all methods. A reward, or a window of time, is asked of a net that is derived
 * for it. All pointers are borrowed. */
#ifndef SIM_PLAN_QUESTIONS_H
#define SIM_PLAN_QUESTIONS_H

#include "sim/plan/methods.h"

/* The functions that the rows of measures name. They are as method_solve(), for a method that fits.
 */
typedef bool MeasureAnswer(const Method *method, Study *study, const Measure *measure,
                           Result *result, Error *error);
#define MEASURE_ANSWER(kind, answer, ...) MeasureAnswer answer;
MEASURE_ROWS(MEASURE_ANSWER) /* NOLINT(readability-redundant-declaration) */

/* Fails if the method does not fit, and on a fault of the net. */
bool question_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                     Error *error);

/* For a measure with a finite horizon: fills the points, from one solution if the method finds one,
 * and else one by one from the last. After a failure, `*first` is the first point that has been
 * filled. */
bool question_trace_curve(const Method *method, Study *study, const Measure *measure, Curve *curve,
                          uint32_t *first, Error *error);

#endif
