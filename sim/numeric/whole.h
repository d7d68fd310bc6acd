/* Solves every measure but `reach` numerically, on the whole chain or on its independent modules.
 * The net must have no delays. Everything passed in is borrowed. */
#ifndef SIM_NUMERIC_WHOLE_H
#define SIM_NUMERIC_WHOLE_H

#include "model/net.h"
#include "sim/numeric/elimination.h"
#include "sim/result.h"

/* Never claim more digits: rates are rounded too, and may lose some in their own expressions. */
#define WHOLE_LEAST_SLACK 1e-9

typedef enum { WHOLE_SOLVED, WHOLE_TOO_LARGE, WHOLE_FAILED } WholeOutcome;

/* WHOLE_TOO_LARGE stands for all that another method may still answer: the allowance, the deadline,
 * and a value out of range. WHOLE_FAILED is a fault of the net. Both fill in the error, and leave
 * the result as it was. */
WholeOutcome whole_solve(const Net *net, const Measure *measure, Allowance allowance,
                         Result *result, Error *error);

#endif
