/* Follows a marking of the net in its reduced net, for one thread. A Projection owns its arrays,
 * and borrows the reduction, which has a level at least. */
#ifndef ZONES_REDUCE_PROJECTION_H
#define ZONES_REDUCE_PROJECTION_H

#include "zones/reduce/reduction.h"

typedef ARRAY(Arc) Changes;

/* A part whose state a firing would change. */
typedef struct {
    uint32_t class, part; /* among the parts of all classes */
    uint64_t key;
    uint8_t state;
} PartMove;

/* The marking after a level, and the effect on it that was last worked out. */
typedef struct {
    Tokens *marking;
    uint8_t *states; /* of each part */
    Changes changes;
    ARRAY(PartMove) moves;
} ProjectedLevel;

typedef struct {
    const Reduction *reduction;
    ProjectedLevel *levels; /* the first is the net itself */
} Projection;

Projection projection_new(const Reduction *reduction);
void projection_free(Projection *projection);

/* The marking meets the invariants. */
void projection_place(Projection *projection, const Tokens *marking);

/* Both are borrowed, and follow the projection. Who changes the second must put it back. */
static inline const Tokens *projection_marking(const Projection *projection) {
    return projection->levels->marking;
}

static inline Tokens *projection_reduced(const Projection *projection) {
    return projection->levels[projection->reduction->levels.count].marking;
}

/* What a firing with this effect would change in the reduced marking, each place once and in any
 * order. It is borrowed until the next call. */
const Changes *projection_effect(Projection *projection, Arcs effect);

void changes_apply(const Changes *changes, int64_t times, Tokens *marking);

/* Makes that change, so many times over; more than once only where it changes no part. */
void projection_move(Projection *projection, int64_t times);

#endif
