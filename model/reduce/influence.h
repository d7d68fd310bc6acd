/* The cone of influence: the places that some expressions read, the transitions that change those,
 * the places that they read, and so on. An Influence owns its arrays, and borrows the net. */
#ifndef MODEL_REDUCE_INFLUENCE_H
#define MODEL_REDUCE_INFLUENCE_H

#include "model/reduce/subnet.h"

typedef struct {
    const Net *net;
    bool *places, *transitions;       /* whether each lies in the cone */
    uint32_t *first_writer, *writers; /* the transitions that change each place */
    Numbers waiting;                  /* places whose writers are still to be added */
} Influence;

/* An empty cone. */
Influence influence_new(const Net *net);
void influence_free(Influence *influence);

/* These add all that has an influence on it, too. */
void influence_add_expr(Influence *influence, const Expr *expr);
void influence_add_transition(Influence *influence, uint32_t transition);

/* The cone as a net, in `arena`; NULL if it holds every transition, or no place. */
const Subnet *influence_subnet(const Influence *influence, const Expr *goal, const Expr *taboo,
                               Arena *arena);

#endif
