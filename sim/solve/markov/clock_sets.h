/* The clocks that run in a state of a chain, as of the last time that all of them were known: when
 * one fired, or when all began anew. Equal sets have one number, and the empty set has 0. ClockSets
 * own their arena and their lists, and borrow the net. */
#ifndef SIM_SOLVE_MARKOV_CLOCK_SETS_H
#define SIM_SOLVE_MARKOV_CLOCK_SETS_H

#include "model/base/memory.h"
#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/lifetime.h"

typedef struct {
    uint32_t transition;
    uint32_t is_old; /* only while firings are followed: it ran before the timed one among them */
    Lifetime
        lifetime; /* of a deterministic one: the time that is left, and then its whole length */
} RunningClock;

typedef struct {
    const RunningClock *clocks; /* in the net's order */
    uint32_t count;
    uint32_t first; /* the one that is due first */
} ClockSet;

typedef struct {
    const Net *net;
    Arena arena;
    ARRAY(ClockSet) sets;
    struct KnownSet *known;
    ARRAY(uint32_t) delays;   /* the net's transitions that have one */
    ARRAY(long double) times; /* that have been left, in rising order */
    ARRAY(RunningClock) draft;
} ClockSets;

ClockSets clock_sets_new(const Net *net);
void clock_sets_free(ClockSets *sets);

/* The set with all its clocks old, for an exponential firing; or for that of its first clock, with
 * the others' times shortened by it. */
Tokens clock_sets_before_firing(ClockSets *sets, Tokens number, bool by_clock);

/* Changes the set for a firing, which may be none of the net's, that has led to `marking`. Fails on
 * a delay that is out of range. */
bool clock_sets_follow(ClockSets *sets, Tokens *set, uint32_t fired, const Tokens *marking,
                       Error *error);

/* In a tangible marking: changes the set to that of its state, and tells whether the clocks begin
 * anew there. `before` is the set in which an exponential transition fired, or negative. It refuses
 * clocks whose ages are not known together. */
bool clock_sets_settle(ClockSets *sets, Tokens *set, Tokens before, bool *renews, Effort *effort);

#endif
