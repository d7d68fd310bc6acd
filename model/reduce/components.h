/* The independent components of a net: sets of places such that each transition reads and changes
 * one alone. A place that never changes lies in none. Components own their array. */
#ifndef MODEL_REDUCE_COMPONENTS_H
#define MODEL_REDUCE_COMPONENTS_H

#include "model/net/net.h"

#define NO_COMPONENT UINT32_MAX

/* A union-find structure. A component is known by one of its places. */
typedef struct {
    uint32_t *parents;
    uint32_t current; /* the component that visited places join */
} Components;

Components components_of(const Net *net);
void components_free(Components *components);

uint32_t components_find(Components *components, uint32_t place);

/* These make one component of all that it touches, and return that, or NO_COMPONENT. */
uint32_t components_join_expr(Components *components, const Expr *expr);
uint32_t components_join_transition(Components *components, const Transition *transition);

#endif
