/* Makes expressions and transitions from others, for nets that are derived from a net. What is
 * made lives in the caller's arena, and may share nodes with what it was made from. */
#ifndef MODEL_NET_REWRITE_H
#define MODEL_NET_REWRITE_H

#include "model/base/memory.h"
#include "model/net/net.h"

/* The caller frees `items`. */
typedef ARRAY(const Expr *) Exprs;

/* Appends the operands of a chain of `kind`, however it is bracketed; or `expr` itself. */
void expr_list_terms(const Expr *expr, ExprKind kind, Exprs *terms);

/* Like expr_apply(), but constants settle an `if`, `and` or `or` where they can, and a sum, a
 * product, an `and` or an `or` may have no operands. */
const Expr *expr_simplified(Arena *arena, ExprKind kind, size_t count, const Expr *const *operands);

/* The same, and it frees the operands. */
const Expr *expr_joined(Arena *arena, ExprKind kind, Exprs *operands);

/* `left` against a number. */
const Expr *expr_compared(Arena *arena, const Expr *left, ExprKind kind, double right);

/* The condition that it is not 0, in terms that show how far that is. */
const Expr *expr_nonzero(Arena *arena, const Expr *expr);

/* The same with a plain number for each part that holds no place. */
const Expr *expr_without_parameters(Arena *arena, const Expr *expr);

/* Puts an expression for each place. What was shared stays so. Start from the first three fields.
 */
typedef struct {
    Arena *arena;
    const Expr *(*value_of)(void *context, uint32_t place);
    void *context;
    struct Substituted *done;
} Substitution;

/* NULL for NULL. */
const Expr *substitution_apply(Substitution *substitution, const Expr *expr);
void substitution_free(Substitution *substitution);

/* A copy of the arcs in the order of Arcs, with those of one place added up. It reorders `items`.
 */
Arcs arcs_merged(Arena *arena, Arc *items, size_t count);

/* Calls `visit` for each place that its input arcs, weights, guard, rate or delay read. */
void transition_visit_reads(const Transition *transition,
                            void (*visit)(void *context, uint32_t place), void *context);

/* The condition that its arcs and its guard allow it, and that its rate is not 0. */
const Expr *transition_enabling(const Transition *transition, Arena *arena);

/* What a derived net starts from: the name, parameters, measures and eps of `net`, borrowed. */
Net net_without_structure(const Net *net);

/* Sets the pace and the compiled form from the rest. */
void transition_complete(Transition *transition, Arena *arena);

#endif
