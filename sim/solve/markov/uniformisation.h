/* Uniformisation (Jensen 1953): a CTMC as a discrete-time chain that steps at the events of a
 * Poisson process faster than any exit rate. All terms are positive, so that small values keep
 * their relative precision. The rates are borrowed. */
#ifndef SIM_SOLVE_MARKOV_UNIFORMISATION_H
#define SIM_SOLVE_MARKOV_UNIFORMISATION_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/linear/sparse.h"

#include <float.h>

/* A smaller probability is dropped, since arithmetic on it is slow. */
#define LEAST_MASS 1e-305
/* The least that keeps all its digits in spite of that. */
#define LEAST_ACCURATE_MASS (LEAST_MASS / DBL_EPSILON)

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

typedef enum { SERIES_GOES_ON, SERIES_IS_COMPLETE, SERIES_HAS_FAILED } SeriesState;

/* The loop of uniformisation. `add_term` takes its chain to where it is after `steps` steps,
 * and adds that term to its sums. The work is spent in batches, since that reads the clock. */
static inline bool uniformise(SeriesState (*add_term)(void *context, uint64_t steps), void *context,
                              double step_work, Effort *effort) {
    double owed = 0;
    for (uint64_t steps = 0;; steps++) {
        SeriesState state = add_term(context, steps);
        if (state == SERIES_HAS_FAILED)
            return false;
        owed += step_work;
        if (owed > (state == SERIES_IS_COMPLETE ? 0 : 1e4)) {
            if (!effort_spend(effort, owed))
                return false;
            owed = 0;
        }
        if (state == SERIES_IS_COMPLETE)
            return true;
    }
}

/* A sum of terms from 0 to 1, each with the Poisson weight of its number of events. */
typedef struct {
    double mean, count;
    Wide weight, total, sum; /* the weight of `count`, all up to it, and the sum; times e^mean */
    bool is_complete;
} Poisson;

Poisson poisson_start(double mean);

/* Adds the next term, unless it is complete. It is so, and returns true, once the later weights
 * together are below this share of the sum, or below any double. */
bool poisson_add(Poisson *poisson, double term, double tolerance);

static inline Wide poisson_value(const Poisson *poisson) {
    return wide_divide(poisson->sum, poisson->total);
}

/* The first `count` weights, scaled to a sum of 1. The caller frees them. */
double *poisson_weights(double mean, size_t count);

/* About how many weights matter. */
double poisson_length(double mean);

#endif
