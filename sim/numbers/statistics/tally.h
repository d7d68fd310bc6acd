/* The one accumulator: the sample mean and variance of independent runs. It holds no pointers, and
 * its size does not depend on the number of runs. */
#ifndef SIM_NUMBERS_STATISTICS_TALLY_H
#define SIM_NUMBERS_STATISTICS_TALLY_H

#include "sim/numbers/statistics/result.h"

#include <stddef.h>

/* Of the runs' derivatives by one parameter: their mean, and the sums of their squared deviations
 * and of the products of their deviations with the values'. */
typedef struct {
    double mean, squares, products;
} DerivativeMoments;

/* Zeroed, it is empty. The doubles count in units of 2^exponent, which follows the largest value,
 * so that squares neither overflow nor vanish. */
typedef struct {
    uint64_t runs, hits, steps;
    int64_t exponent;
    double mean, largest;
    double squares;        /* the sum of squared deviations from the mean */
    uint64_t unfinished;   /* runs that were stopped at the limit on their length */
    Wide unfinished_value; /* an upper bound on what they could still add to the sum */
    uint64_t stuck;        /* runs that deadlocked where the measure needs them to go on */
    bool has_unit;
    unsigned derivative_count;
    DerivativeMoments derivatives[MAX_SENSITIVITIES];
} Tally;

/* Adds runs with the values `unit` * values[i], none of them negative. */
void tally_add(Tally *tally, const double *values, size_t count, Wide unit);

/* Adds one run, with its value and `count` derivatives in units of `unit`. */
void tally_add_run(Tally *tally, Wide unit, double value, const double *derivatives,
                   unsigned count);

void tally_merge(Tally *tally, const Tally *other);

Wide tally_mean(const Tally *tally);
Wide tally_largest_excess(const Tally *tally); /* over the mean */
Wide tally_std_error(const Tally *tally);
Wide tally_sample_error(
    const Tally *tally); /* the same from the sample alone, with no allowance for rare paths */

/* The standard error of the mean of derivative number k plus `factor` times the value. */
Wide tally_derivative_error(const Tally *tally, unsigned k, double factor);

/* The effective sample size, (sum of values)^2 / sum of squares (Kish 1965). */
double tally_effective_hits(const Tally *tally);

#endif
