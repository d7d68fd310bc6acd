#include "sim/solve/markov/uniformisation.h"

double uniformisation_rate(const Sparse *rates) {
    double fastest = 0;
    for (uint32_t i = 0; i < rates->size; i++)
        fastest = rates->leaving.items[i] > fastest ? rates->leaving.items[i] : fastest;
    return uniformisation_rate_above(fastest);
}

double uniformisation_step_work(const Sparse *rates) {
    return 5.0 * rates->size + 1.5 * (double)rates->entries.count;
}

Poisson poisson_start(double mean) {
    return (Poisson){mean, 0, WIDE_ONE, WIDE_ONE, WIDE_ZERO, false};
}

/* Past the mean, the weights fall faster than a geometric series. */
static bool tail_is_negligible(const Poisson *poisson, double tolerance) {
    double ratio = poisson->mean / (poisson->count + 1);
    if (ratio >= 1)
        return false;
    Wide tail = wide_times(poisson->weight, ratio / (1 - ratio));
    return wide_less(tail, wide_max(wide_times(poisson->sum, tolerance),
                                    wide_times(poisson->total, LEAST_MASS)));
}

bool poisson_add(Poisson *poisson, double term, double tolerance) {
    if (poisson->is_complete)
        return true;
    poisson->sum = wide_add(poisson->sum, wide_times(poisson->weight, term));
    if (tail_is_negligible(poisson, tolerance))
        return poisson->is_complete = true;
    poisson->weight = wide_times(poisson->weight, poisson->mean / ++poisson->count);
    poisson->total = wide_add(poisson->total, poisson->weight);
    return false;
}

double *poisson_weights(double mean, size_t count) {
    double *weights = memory_allocate(count, sizeof *weights);
    Wide weight = WIDE_ONE, total = WIDE_ZERO;
    for (size_t k = 0; k < count; weight = wide_times(weight, mean / (double)++k))
        total = wide_add(total, weight);
    weight = wide_divide(WIDE_ONE, total);
    for (size_t k = 0; k < count; weight = wide_times(weight, mean / (double)++k))
        weights[k] = wide_double(weight);
    return weights;
}

double poisson_length(double mean) {
    return mean + 9 * sqrt(mean) + 20;
}
