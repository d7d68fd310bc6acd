/* The generator of successors, and the search over what it lists. The generator works out anew only
 * the transitions that read a place which has changed since its last marking. Successors own their
 * arrays, and borrow the net. */
#ifndef MODEL_ANALYSIS_SUCCESSORS_H
#define MODEL_ANALYSIS_SUCCESSORS_H

#include "model/analysis/timelock.h"

#include <string.h>

/* The transitions of some timings, as of the last marking that they were listed for. */
typedef struct {
    unsigned timings;                 /* a bit for each; 0 if the net has no such transition */
    uint32_t *first_reader, *readers; /* of each place; NULL until the first listing */
    Tokens *marking;
    double *rates;
    uint64_t *enabled, *stale; /* a bit for each transition */
    Firing *firings;
} Enabled;

typedef struct {
    const Net *net;
    uint32_t width;
    Enabled immediates, timed;
    Timelocks timelocks;
    Tokens *next; /* after the last successors_fire() */
    double work;  /* as in a Deadline, since its owner last took it */
} Successors;

/* Those of the highest priority, in the net's order. Borrowed until the next listing of the same
 * kind, immediate or timed. */
typedef struct {
    const Firing *items;
    uint32_t count;
    bool are_immediate;
} Firings;

/* A loop of immediate transitions that cannot end is a fault, unless it passes where `stop` holds;
 * if that is NULL, none is looked for. An owner that `follows_clocks` has one token more in a
 * marking, which firings copy, and gets no delay listed. */
Successors successors_new(const Net *net, const Expr *stop, bool follows_clocks);
void successors_free(Successors *successors);

/* What can fire next. Fails on a rate that is negative or not finite, and in such a loop. */
bool successors_list(Successors *successors, const Tokens *marking, Firings *firings, Error *error);

/* The immediate firings alone, or the timed ones alone, with no search for a loop. */
bool successors_list_kind(Successors *successors, const Tokens *marking, bool immediate,
                          Firings *firings, Error *error);

/* Sets `next`, which `marking` must not be. Fails as net_fire() does. */
static inline bool successors_fire(Successors *successors, const Tokens *marking,
                                   uint32_t transition, Error *error) {
    memcpy(successors->next, marking, successors->width * sizeof *marking);
    return net_fire(successors->net, transition, successors->next, error);
}

static inline double firings_total(Firings firings) {
    double total = 0;
    for (uint32_t i = 0; i < firings.count; i++)
        total += firings.items[i].rate;
    return total;
}

/* Breadth first: visits the markings of `listed` from number `*next` on, and those that the visits
 * add. False if a visit was; `*next` is then past that one, so that the search can go on. */
static inline bool markings_search(const MarkingSet *listed, uint32_t *next,
                                   bool (*visit)(void *context, uint32_t number), void *context) {
    while (*next < listed->count)
        if (!visit(context, (*next)++))
            return false;
    return true;
}

#endif
