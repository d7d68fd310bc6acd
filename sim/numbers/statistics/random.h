/* Random numbers. Each block of runs has a stream of its own, so that it draws the same numbers on
 * whichever thread it runs. Philox (Salmon et al. 2011) turns the seed and the block's number into
 * the state of a xoshiro256++ generator (Blackman and Vigna 2021), which is faster to step. A
 * Random is a plain value that its caller owns. */
#ifndef SIM_NUMBERS_STATISTICS_RANDOM_H
#define SIM_NUMBERS_STATISTICS_RANDOM_H

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t a, b, c, d;
} Random;

/* Each use of one seed has a series of its own. Experiments take the low numbers. */
enum {
    SERIES_TRIAL = 1 << 20,
    SERIES_PROFILE,
    SERIES_REGENERATION,
    SERIES_LEVELS,
    SERIES_RECURRENCE,
    SERIES_WARM_UP,
    SERIES_LAUNCHES,
    SERIES_LOSSES,
    SERIES_AGGREGATES,
    SERIES_LEARNING
};

Random random_stream(uint64_t seed, uint64_t series, uint64_t block);

/* The stream of copy `number` of a run that has drawn `seed`. It is quicker to make, by SplitMix64
 * (Steele, Lea and Flood 2014). */
Random random_offshoot(uint64_t seed, uint64_t number);

static inline uint64_t random_rotate_left(uint64_t bits, unsigned by) {
    return bits << by | bits >> (64 - by);
}

static inline uint64_t random_bits(Random *random) {
    Random old = *random;
    uint64_t ac = old.a ^ old.c, bd = old.b ^ old.d;
    *random = (Random){old.a ^ bd, old.b ^ ac, ac ^ old.b << 17, random_rotate_left(bd, 45)};
    return random_rotate_left(old.a + old.d, 23) + old.a;
}

/* Strictly between 0 and 1. */
static inline double random_uniform(Random *random) {
    return ((double)(int64_t)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* Draws one of `count` outcomes whose probabilities add up to 1; never one of probability 0. */
uint32_t random_choice(Random *random, const double *probabilities, uint32_t count);

/* Exponential, with mean 1. */
static inline double random_exponential(Random *random) {
    return -log(random_uniform(random));
}

#endif
