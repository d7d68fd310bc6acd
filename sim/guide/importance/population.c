#include "sim/guide/importance/population.h"

#include <string.h>

void population_add(Population *population, const void *member, int64_t distance, double weight) {
    size_t at = population->sums.count * population->member_bytes;
    memcpy(ARRAY_RESERVE(population->bytes, at + population->member_bytes) + at, member,
           population->member_bytes);
    population->total += weight;
    ARRAY_PUSH(population->sums, population->total);
    ARRAY_PUSH(population->distances, distance);
}

void population_free(Population *population) {
    memory_free(population->bytes.items);
    memory_free(population->sums.items);
    memory_free(population->distances.items);
}

void population_advance(Population *population, Population *next) {
    Population older = *population;
    *population = *next;
    *next = older;
    next->sums.count = next->distances.count = 0;
    next->total = 0;
}

size_t population_draw(const Population *population, Random *random) {
    double point = random_uniform(random) * population->total;
    size_t low = 0, high = population->sums.count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (population->sums.items[middle] < point)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
