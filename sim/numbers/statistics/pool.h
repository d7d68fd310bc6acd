/* Pools results of one question from different seeds, as if their runs had been made together. Both
 * results belong to the caller. */
#ifndef SIM_NUMBERS_STATISTICS_POOL_H
#define SIM_NUMBERS_STATISTICS_POOL_H

#include "sim/numbers/statistics/result.h"

/* `other` has the same method, and the same sensitivities in any order. */
void result_pool(Result *result, const Result *other);

/* If `a` and `b`, which were pooled into `result`, disagree, it warns and covers both. `parts`
 * names them. */
void result_check_parts(Result *result, const char *parts, const Result *a, const Result *b);

#endif
