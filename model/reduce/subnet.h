/* A part of a net as a net of its own, with its places and transitions numbered anew. It lives in
 * the caller's arena, and borrows the names, parameters and measures of the whole. */
#ifndef MODEL_REDUCE_SUBNET_H
#define MODEL_REDUCE_SUBNET_H

#include "model/base/memory.h"
#include "model/net/net.h"

/* Places or transitions, in rising order. */
typedef ARRAY(uint32_t) Numbers;

/* Puts them in that order, each once. */
void numbers_sort(Numbers *numbers);

typedef struct {
    Net net;                              /* not for net_free() */
    const uint32_t *places, *transitions; /* the number that each has in the whole */
} Subnet;

/* Any other place counts as its initial tokens, and arcs to it are left out. `goal` and `taboo`
 * are over the places of the whole, and become those of the subnet. */
const Subnet *subnet_of(const Net *whole, const Numbers *places, const Numbers *transitions,
                        const Expr *goal, const Expr *taboo, Arena *arena);

/* Copies its places from a marking of the whole. */
void subnet_project(const Subnet *subnet, const Tokens *whole, Tokens *marking);

#endif
