/* Follows a marking of the net in its reduced net, for one thread. A Projection owns its arrays,
 * and borrows the reduction, which has a level at least. */
#ifndef ZONES_REDUCE_PROJECTION_H
#define ZONES_REDUCE_PROJECTION_H

#include "zones/reduce/reduction.h"

typedef ARRAY(Arc) Changes;

typedef struct {
    const Reduction *reduction;
    Tokens **markings; /* of the net, and then after each level */
    Changes *changes;  /* likewise: the effect that was last worked out */
} Projection;

Projection projection_new(const Reduction *reduction);
void projection_free(Projection *projection);

/* The marking meets the invariants. */
void projection_place(Projection *projection, const Tokens *marking);

/* Both are borrowed, and follow the projection. */
static inline const Tokens *projection_marking(const Projection *projection) {
    return projection->markings[0];
}

static inline const Tokens *projection_reduced(const Projection *projection) {
    return projection->markings[projection->reduction->levels.count];
}

/* What a firing with this effect would change in the reduced marking, each place once and in any
 * order. It is borrowed until the next call. */
const Changes *projection_effect(Projection *projection, Arcs effect);

/* Makes that change, so many times over; more than once only where it changes no part. */
void projection_move(Projection *projection, int64_t times);

#endif
