/* Writes an expression in the numbers of parts in each local state. A few parts may be singled out,
 * each in a known state. The others must stand in it alike, as terms of a sum, `and`, `or`, `min`
 * or `max`. The result has the same value in every marking, whether or not the net is symmetric.
 * All pointers are borrowed. */
#ifndef ZONES_REDUCE_COUNT_EXPR_H
#define ZONES_REDUCE_COUNT_EXPR_H

#include "model/base/tuning.h"
#include "zones/reduce/classes.h"

typedef struct {
    uint32_t class, part, state;
} Focus;

typedef struct {
    const Census *census;
    Arena *arena;
    Focus focus[2 * COUNTING_MOST_FOCUS]; /* those of the caller, and then those of sums */
    uint32_t focus_count;
    Focus odd;   /* after a failure: a part that the expression singles out */
    double work; /* all so far, as in a Deadline; it fails past `most_work` */
    double most_work;
} Counter;

/* NULL if it fails. */
const Expr *count_expr(Counter *counter, const Expr *expr);

/* NULL if the part is not singled out. */
const Focus *counter_focus_on(const Counter *counter, uint32_t class, uint32_t part);

#endif
