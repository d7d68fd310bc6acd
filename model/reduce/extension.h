/* A copy of a net with room for further places and transitions, which follow its own. It lives in
 * the caller's arena, and borrows from the net. */
#ifndef MODEL_REDUCE_EXTENSION_H
#define MODEL_REDUCE_EXTENSION_H

#include "model/net/net.h"

typedef struct {
    Net *made;
    Arena *arena;
    uint32_t own_transitions;
    int32_t priority; /* above that of any of the net's own */
} Extension;

/* With room for so many places, and twice as many transitions. `taboo` may be NULL. */
Extension extension_begin(const Net *net, const Expr *taboo, uint32_t room, Arena *arena);

/* Only the net's own firings then count for a start that lies in the taboo set. */
const Net *extension_finish(Extension *extension);

uint32_t extension_add_place(Extension *extension, const char *name, Location where);

/* Takes the place's tokens down to `least` at once, where `guard` holds. */
void extension_add_drain(Extension *extension, uint32_t place, Tokens least, const Expr *guard);

/* The place comes after all others. */
Arcs arcs_with(Arena *arena, Arcs arcs, uint32_t place, Tokens tokens);

#endif
