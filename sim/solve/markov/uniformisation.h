/* Uniformisation (Jensen 1953): a CTMC as a discrete-time chain that steps at the events of a
 * Poisson process faster than any exit rate. All terms are positive, so that small values keep
 * their relative precision. The rates are borrowed. */
#ifndef SIM_SOLVE_MARKOV_UNIFORMISATION_H
#define SIM_SOLVE_MARKOV_UNIFORMISATION_H

#include "model/base/wide.h"
#include "sim/numbers/linear/sparse.h"

/* A smaller probability is dropped, since arithmetic on it is slow. */
#define LEAST_MASS 1e-305

/* A uniformisation rate, far enough above `fastest` that the self-loop probability loses no digit.
 */
static inline double uniformisation_rate_above(double fastest) {
    return 1.03125 * fastest;
}

double uniformisation_rate(const Sparse *rates);

/* The mean of `values` one step after `state`. */
static inline double uniformisation_step(const Sparse *rates, double rate, uint32_t state,
                                         const double *values) {
    if (rates->leaving.items[state] == 0)
        return values[state];
    double scale = 1 / rate, sum = (1 - rates->leaving.items[state] * scale) * values[state];
    for (const SparseEntry *entry = sparse_row(rates, state); entry < sparse_row_end(rates, state);
         entry++)
        sum += sparse_value(rates, entry) * scale * values[entry->column];
    return sum < LEAST_MASS ? 0 : sum;
}

double uniformisation_step_work(const Sparse *rates);

/* The Poisson weight of `count` events, and the sum of those up to it, both times e^mean. */
typedef struct {
    double mean, count;
    Wide weight, total;
} Poisson;

Poisson poisson_start(double mean);
void poisson_advance(Poisson *poisson);

/* Whether the later weights together are below this share of `sum`, or below any double. */
bool poisson_tail_is_negligible(const Poisson *poisson, Wide sum, double tolerance);

/* About how many weights matter. */
double poisson_length(double mean);

#endif
