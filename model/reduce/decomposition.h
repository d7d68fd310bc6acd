/* An expression as a tree of operations whose operands depend on independent parts of the net. Each
 * part stands under one leaf alone. A Decomposition owns its arena and its lists, and borrows the
 * net. */
#ifndef MODEL_REDUCE_DECOMPOSITION_H
#define MODEL_REDUCE_DECOMPOSITION_H

#include "model/reduce/subnet.h"

#define NO_PART UINT32_MAX

typedef struct ExprGate {
    const Expr *expr;
    uint32_t part;  /* of a leaf; NO_PART if it is none, or if its value never changes */
    uint32_t count; /* 0 for a leaf; else `expr` is its operation on so many inputs */
    const struct ExprGate *inputs;
} ExprGate;

typedef struct {
    Numbers places, transitions;
} NetPart;

typedef struct {
    Arena arena;
    ExprGate root;
    ARRAY(NetPart) parts;
    NetPart rest; /* what no leaf depends on */
} Decomposition;

Decomposition decomposition_of(const Net *net, const Expr *expr);

/* The condition as an `or` of leaves alone, the i-th of which has the i-th part. What it does not
 * read is split into parts too, whose leaves never hold. */
Decomposition decomposition_in_series(const Net *net, const Expr *condition);

void decomposition_free(Decomposition *decomposition);

/* All the parts under a gate, with its expression as the goal. */
const Subnet *decomposition_subnet(const Decomposition *decomposition, const Net *net,
                                   const ExprGate *gate, Arena *arena);

/* Whether it is an `or` of its leaves, and has several. */
bool decomposition_is_or(const Decomposition *decomposition);

#endif
