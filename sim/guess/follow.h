/* The true probability of following an itinerary within one module, for one thread. */
#ifndef SIM_GUESS_FOLLOW_H
#define SIM_GUESS_FOLLOW_H

#include "model/wide.h"
#include "sim/chain.h"
#include "sim/modules.h"
#include "zones/search.h"

/* What a route must allow for; see Guide. */
typedef struct {
    bool past_cycles;
    double urgency, usual_rate;
} Terms;

typedef struct {
    const Module *module;
    Terms terms;
    double timed_firings; /* so far */
    Chain chain;          /* stores markings only to find cycles; its scratch serves either way */
    Tokens *marking;
} Follower;

/* Borrows the module. */
Follower follower_new(const Module *module, Terms terms);
void follower_free(Follower *follower);

/* `numbers` turns the itinerary's transitions into the module's, or is NULL. Each leg is followed
 * for `firings` at most, and the rest of it taken to go like its last turn. Fails on a fault of the
 * net. */
bool follow_itinerary(Follower *follower, const Tokens *start, Itinerary itinerary,
                      const uint32_t *numbers, int64_t firings, Wide *chance, Error *error);

/* What a goal marking counts for: 1, or more if it is slow to be left. */
double follower_end_worth(Follower *follower, const Tokens *marking);

#endif
