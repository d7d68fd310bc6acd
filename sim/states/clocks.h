/* The clocks of a net's delays, as in a generalised semi-Markov process (Glynn 1989) with enabling
 * memory. A clock starts when its transition's arcs and guard come to hold, whether or not an
 * immediate transition goes first; it is dropped when they cease to, and when it fires. Timers own
 * their arrays; the clocks belong to a particle. */
#ifndef SIM_STATES_CLOCKS_H
#define SIM_STATES_CLOCKS_H

#include "sim/numbers/statistics/lifetime.h"
#include "sim/state/chain.h"

typedef struct {
    Lifetime lifetime;
    double age;  /* negative while it is off */
    double left; /* NaN until it is drawn */
} Clock;

/* A clock that runs at a node, and what it would be if it started there. */
typedef struct {
    uint32_t clock, transition;
    Lifetime lifetime;
} Timer;

typedef struct {
    size_t first;
    uint32_t count;
    bool known;
} TimerSpan;

/* Which clocks run at each node of a chain. A run has `count` of them, in the net's order. */
typedef struct {
    uint32_t count;
    uint32_t *transitions; /* of each clock */
    uint32_t *of_transition;
    ARRAY(TimerSpan) spans;
    ARRAY(Timer) timers;
} Timers;

Timers timers_new(const Net *net);
void timers_free(Timers *timers);

/* When the chain forgets its nodes. */
void timers_forget(Timers *timers);

/* Sets the clocks for arriving at `node` from `from`, which is NO_NODE at the start, by firing
 * `transition`. Fails on a delay whose arguments are out of range. */
bool clocks_arrive(Timers *timers, const EmbeddedChain *chain, Clock *clocks, Node from,
                   uint32_t transition, Node node, Error *error);

/* For a node that has been arrived at. */
static inline const Timer *timers_at(const Timers *timers, Node node, uint32_t *count) {
    *count = timers->count ? timers->spans.items[node].count : 0;
    return *count ? timers->timers.items + timers->spans.items[node].first : NULL;
}

void clocks_advance(const Timers *timers, Clock *clocks, Node node, double time);

/* Whether a clock with this much left is due before one with `other` left. Those that differ by
 * rounding alone are due together, and then the first in the net fires first. */
static inline bool clock_is_sooner(double left, double other) {
    return left < other * (1 - 1e-12);
}

/* The same for a race that `clock`, which may be NULL, enters. What is left of a fixed time is
 * rounded by its whole length. `slack` is the leader's share of that, and starts at 0. */
static inline bool clock_takes_lead(const Clock *clock, double left, double leader, double *slack) {
    bool is_fixed = clock && clock->lifetime.kind == DELAY_DETERMINISTIC;
    double own = is_fixed ? 1e-12 * clock->age : 0;
    if (!clock_is_sooner(left + (is_fixed ? own + *slack : 0), leader))
        return false;
    *slack = own;
    return true;
}

#endif
