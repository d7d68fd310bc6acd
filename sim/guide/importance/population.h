/* A weighted sample of states or of markings, as splitting keeps at each level. It owns copies of
 * them. */
#ifndef SIM_GUIDE_IMPORTANCE_POPULATION_H
#define SIM_GUIDE_IMPORTANCE_POPULATION_H

#include "model/base/memory.h"
#include "sim/numbers/statistics/random.h"

/* Start from the first field. */
typedef struct {
    size_t member_bytes;
    ARRAY(char) bytes;
    ARRAY(double) sums; /* of the weights, up to each member */
    ARRAY(int64_t) distances;
    double total;
} Population;

void population_add(Population *population, const void *member, int64_t distance, double weight);
void population_free(Population *population);

/* `next` takes the place of `population`, and is left empty. */
void population_advance(Population *population, Population *next);

/* The number of one that is drawn by weight. */
size_t population_draw(const Population *population, Random *random);

static inline const void *population_member(const Population *population, size_t i) {
    return population->bytes.items + i * population->member_bytes;
}

static inline double population_weight(const Population *population, size_t i) {
    return population->sums.items[i] - (i ? population->sums.items[i - 1] : 0);
}

#endif
