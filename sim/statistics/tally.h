/* The one accumulator: what a number of independent runs gave. It holds no pointers, and its size
 * does not depend on the number of runs. */
#ifndef SIM_STATISTICS_TALLY_H
#define SIM_STATISTICS_TALLY_H

#include "model/wide.h"

#include <stddef.h>

/* Zeroed, it is empty. The doubles count in units of 2^exponent, which follows the largest value,
 * so that squares neither overflow nor vanish. */
typedef struct {
    uint64_t runs, hits, steps;
    int64_t exponent;
    double mean, largest;
    double squares;        /* the sum of squared deviations from the mean */
    uint64_t unfinished;   /* runs that were stopped at the limit on their length */
    Wide unfinished_value; /* the most that they could still have added to the sum */
} Tally;

/* Adds runs with the values `unit` * values[i], none of them negative. */
void tally_add(Tally *tally, const double *values, size_t count, Wide unit);
void tally_merge(Tally *tally, const Tally *other);

Wide tally_mean(const Tally *tally);
Wide tally_largest_excess(const Tally *tally); /* over the mean */
Wide tally_std_error(const Tally *tally);

/* (sum of values)^2 / sum of squares: the number of equal hits that would be as informative. */
double tally_effective_hits(const Tally *tally);

#endif
