/* The firing rule: which transitions can fire in a marking, how fast, and to what effect; and
 * when the clock of a delay runs. */
#ifndef MODEL_NET_FIRING_H
#define MODEL_NET_FIRING_H

#include "model/net/net.h"

typedef struct {
    uint32_t transition;
    double rate; /* positive and finite; the weight of an immediate one; the pace of a delay */
} Firing;

/* Its input arcs and its guard allow it. Its rate may still be 0. */
static inline bool transition_allowed(const Transition *transition, const Tokens *marking) {
    const Compiled *compiled = &transition->compiled;
    for (uint32_t i = 0; i < compiled->bound_count; i++) {
        TokenBound bound = compiled->bounds[i];
        if (marking[bound.place] < bound.least || marking[bound.place] > bound.most)
            return false;
    }
    return !compiled->guard || expr_holds(compiled->guard, marking);
}

typedef enum { CLOCK_IS_OFF, CLOCK_STARTS, CLOCK_RUNS_ON } ClockChange;

/* The rule of clocks: enabling memory, as in a generalised semi-Markov process (Glynn 1989). It
 * holds after every firing, an immediate one too. A clock runs wherever transition_allowed() holds,
 * even if an immediate transition goes first. It is dropped when that ceases to hold, and when its
 * own transition fires. A clock that starts reads its arguments in the new marking. */
static inline ClockChange clock_change(bool was_running, bool has_fired, bool is_allowed) {
    return !is_allowed ? CLOCK_IS_OFF : was_running && !has_fired ? CLOCK_RUNS_ON : CLOCK_STARTS;
}

/* Its weight if it is immediate, and its pace if it has a delay. */
static inline double transition_rate(const Transition *transition, const Tokens *marking) {
    const Compiled *compiled = &transition->compiled;
    if (compiled->rate)
        return expr_value(compiled->rate, marking);
    return compiled->factor * (compiled->slope == 0
                                   ? compiled->offset
                                   : compiled->offset + compiled->slope * marking[compiled->place]);
}

/* Lists, in the net's order, the transitions that can fire next: the immediate ones of the highest
 * priority if any is enabled, else the timed ones. `firings` has room for all of the net's. Fails
 * on a rate that is negative or not finite. */
bool net_firings(const Net *net, const Tokens *marking, Firing *firings, uint32_t *count,
                 Error *error);

/* What one firing does. It must stay where it is. */
typedef struct {
    Arcs arcs;
    Arc room[MAX_VARIABLE_ARCS + 4]; /* a derived net has a few arcs more */
} Effect;

bool net_variable_effect(const Net *net, uint32_t transition, const Tokens *marking, Effect *effect,
                         Error *error);

/* Fails on a weight that is no number of tokens. */
static inline bool net_effect(const Net *net, uint32_t transition, const Tokens *marking,
                              Effect *effect, Error *error) {
    effect->arcs = net->transitions[transition].effect;
    return !net->transitions[transition].variable_arcs.count ||
           net_variable_effect(net, transition, marking, effect, error);
}

/* These fire in place. They fail, and leave the marking as it was, on such a weight, and if a place
 * would pass MAX_TOKENS. */
bool net_fire(const Net *net, uint32_t transition, Tokens *marking, Error *error);
bool net_fire_reversibly(const Net *net, uint32_t transition, Tokens *marking, Effect *effect,
                         Error *error);

/* Takes back a firing. */
void net_unfire(Arcs effect, Tokens *marking);

#endif
