#include "sim/states/population.h"

/* The weights are kept as running sums. */
void population_add(Population *population, const Simulator *simulator, const Particle *particle,
                    double weight) {
    size_t at = population->weights.count * simulator->particle_bytes;
    memcpy(ARRAY_RESERVE(population->bytes, at + simulator->particle_bytes) + at, particle,
           simulator->particle_bytes);
    population->total += weight;
    ARRAY_PUSH(population->weights, population->total);
}

void population_clear(Population *population) {
    population->weights.count = 0;
    population->total = 0;
}

void population_free(Population *population) {
    memory_free(population->bytes.items);
    memory_free(population->weights.items);
}

void population_draw(const Population *population, Simulator *simulator, Particle *particle) {
    double point = random_uniform(simulator->random) * population->total;
    size_t low = 0, high = population->weights.count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (population->weights.items[middle] < point)
            low = middle + 1;
        else
            high = middle;
    }
    simulator_copy(simulator, particle, population_member(population, simulator, low));
}
