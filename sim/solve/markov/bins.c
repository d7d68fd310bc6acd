#include "sim/solve/markov/bins.h"

/* NaN comes last. */
static int by_value(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return isnan(a) || isnan(b) ? (isnan(a) != 0) - (isnan(b) != 0) : (a > b) - (a < b);
}

static void list_observed(const Ctmc *ctmc, Bins *bins) {
    size_t count = 0;
    for (uint32_t i = SINKS; i < ctmc->size; i++)
        ARRAY_PUSH(bins->values, ctmc->values.items[i]);
    for (size_t i = 0; i < ctmc->passed.count; i++)
        ARRAY_PUSH(bins->values, ctmc->passed.items[i]);
    double *values = ARRAY_RESERVE(bins->values, 1);
    qsort(values, bins->values.count, sizeof *values, by_value);
    for (size_t i = 0; i < bins->values.count; i++)
        if (!count || by_value(&values[i], &values[count - 1]))
            values[count++] = values[i];
    bins->values.count = count;
}

/* A chain that observes a number reaches no sink. */
Bins bins_of(const Ctmc *ctmc) {
    Bins bins = {.down = ctmc->down.items};
    if (!ctmc->values.count) {
        ARRAY_PUSH(bins.values, 0);
        ARRAY_PUSH(bins.values, 1);

        return bins;
    }
    list_observed(ctmc, &bins);
    bins.of_state = memory_allocate(ctmc->size, sizeof(uint32_t));
    for (uint32_t i = SINKS; i < ctmc->size; i++) {
        const double *found = bsearch(&ctmc->values.items[i], bins.values.items, bins.values.count,
                                      sizeof *found, by_value);
        bins.of_state[i] = (uint32_t)(found - bins.values.items);
    }
    return bins;
}

void bins_free(Bins *bins) {
    memory_free(bins->values.items);
    memory_free(bins->of_state);
}
