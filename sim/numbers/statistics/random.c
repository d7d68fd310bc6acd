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

Random random_offshoot(uint64_t seed, uint64_t number) {
    uint64_t words[4];
    for (uint64_t i = 0; i < 4; i++) {
        uint64_t mixed = seed + (4 * number + i + 1) * 0x9E3779B97F4A7C15U;
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
        words[i] = mixed ^ mixed >> 31;
    }
    return (Random){words[0] | 1, words[1], words[2], words[3]};
}
