#include "sim/numbers/statistics/random.h"

#include <Random123/philox.h>

Random random_stream(uint64_t seed, uint64_t series, uint64_t block) {
    philox4x64_ctr_t counter = {{block, series, 0, 0}};
    philox4x64_key_t key = {{seed, 0}};
    philox4x64_ctr_t state = philox4x64(counter, key);
    /* xoshiro's state must not be all zero. */
    return (Random){state.v[0] | 1, state.v[1], state.v[2], state.v[3]};
}

uint32_t random_choice(Random *random, const double *probabilities, uint32_t count) {
    double left = random_uniform(random);
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < count && left > 0; i++) {
        chosen = probabilities[i] > 0 ? i : chosen;
        left -= probabilities[i];
    }
    return chosen;
}
