/* Pools results of one question from different seeds, as if their runs had been made together. Both
 * results belong to the caller. */
#ifndef SIM_NUMBERS_STATISTICS_POOL_H
#define SIM_NUMBERS_STATISTICS_POOL_H

#include "sim/numbers/statistics/result.h"

/* `other` has the same method, and the same sensitivities in any order. */
void result_pool(Result *result, const Result *other);

#endif
