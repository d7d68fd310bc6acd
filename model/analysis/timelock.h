/* Finds loops of immediate transitions that cannot end, in which time would stand still. */
#ifndef MODEL_ANALYSIS_TIMELOCK_H
#define MODEL_ANALYSIS_TIMELOCK_H

#include "model/base/memory.h"
#include "model/net/firing.h"
#include "model/net/markings.h"

typedef struct {
    const Net *net;
    const Expr *stop;   /* markings at which the caller's runs end anyway */
    MarkingSet cleared; /* known to lead on */
    MarkingSet seen;
    ARRAY(uint32_t) parents, stack;
    ARRAY(bool) was_stacked;
    Firing *firings;
    Tokens *marking;
} Timelocks;

/* Borrows the net and `stop`. */
Timelocks timelocks_new(const Net *net, const Expr *stop);
void timelocks_free(Timelocks *timelocks);

/* Fails, and names the loop, if no firings from `marking` lead to where time passes. */
bool timelocks_check(Timelocks *timelocks, const Tokens *marking, Error *error);

static inline bool firings_are_immediate(const Net *net, const Firing *firings, uint32_t count) {
    return count && net->transitions[firings[0].transition].timing == TIMING_IMMEDIATE;
}

#endif
