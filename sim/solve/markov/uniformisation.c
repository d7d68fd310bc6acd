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
    return (Poisson){mean, 0, WIDE_ONE, WIDE_ONE};
}

void poisson_advance(Poisson *poisson) {
    poisson->weight = wide_times(poisson->weight, poisson->mean / ++poisson->count);
    poisson->total = wide_add(poisson->total, poisson->weight);
}

/* Past the mean, the weights fall faster than a geometric series. */
bool poisson_tail_is_negligible(const Poisson *poisson, Wide sum, double tolerance) {
    double ratio = poisson->mean / (poisson->count + 1);
    if (ratio >= 1)
        return false;
    Wide tail = wide_times(poisson->weight, ratio / (1 - ratio));
    return wide_less(tail,
                     wide_max(wide_times(sum, tolerance), wide_times(poisson->total, LEAST_MASS)));
}

double poisson_length(double mean) {
    return mean + 9 * sqrt(mean) + 20;
}
