#include "sim/numeric/uniform.h"

double uniform_rate(const Process *process) {
    double fastest = 0;
    for (uint32_t i = 0; i < process->size; i++)
        fastest = fmax(fastest, process->rates.rows.items[i].leaving);
    return uniform_rate_above(fastest);
}

double uniform_step_work(const Process *process) {
    return 5.0 * process->size + 1.5 * (double)process->rates.entries.count;
}

double mean_at_start(const Process *process, const double *values) {
    double sum = 0;
    for (uint32_t i = 0; i < process->size; i++)
        sum += process->start[i] * values[i];
    return sum;
}

double *down_indicator(const Process *process) {
    double *values = allocate(process->size, sizeof *values);
    for (uint32_t i = 0; i < process->size; i++)
        values[i] = process->down[i];
    return values;
}

Poisson poisson_start(double mean) {
    return (Poisson){mean, 0, WIDE_ONE, WIDE_ONE};
}

void poisson_advance(Poisson *poisson) {
    poisson->weight = wide_times(poisson->weight, poisson->mean / ++poisson->count);
    poisson->total = wide_add(poisson->total, poisson->weight);
}

/* Past the mean, the weights fall faster than a geometric series. */
bool poisson_is_spent(const Poisson *poisson, Wide sum) {
    double ratio = poisson->mean / (poisson->count + 1);
    if (ratio >= 1)
        return false;
    Wide tail = wide_times(poisson->weight, ratio / (1 - ratio));
    return wide_less(tail, wide_max(wide_times(sum, 1e-14), wide_times(poisson->total, 1e-305)));
}

double poisson_length(double mean) {
    return mean + 9 * sqrt(mean) + 20;
}
