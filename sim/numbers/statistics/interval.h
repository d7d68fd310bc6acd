/* Two-sided confidence intervals. No function here takes a pointer. */
#ifndef SIM_NUMBERS_STATISTICS_INTERVAL_H
#define SIM_NUMBERS_STATISTICS_INTERVAL_H

#include "sim/numbers/statistics/result.h"

/* The half-width of an interval in standard errors: Student's quantile. */
double interval_quantile(double confidence, uint64_t runs);

/* The exact interval of Clopper and Pearson (1934) for a binomial proportion. */
Interval interval_binomial(uint64_t hits, uint64_t runs, double confidence);

#endif
