/* Expressions in the typed form that PRISM and JANI share: conditions are not numbers, and only
 * operators that mean the same in both stand in them. Formulas live in the Lowering's arena. */
#ifndef STUDY_EXPORT_FORMULA_H
#define STUDY_EXPORT_FORMULA_H

#include "model/net/expr.h"

typedef enum { SORT_BOOL, SORT_INT, SORT_REAL } Sort;

/* A leaf is a literal (EXPR_NUMBER) or a name (EXPR_PARAMETER, EXPR_PLACE). There is no
 * EXPR_NEGATE, EXPR_ABS, EXPR_EXP or EXPR_SQRT; EXPR_LOG has its base as a second operand; and
 * EXPR_MODULO has a whole dividend that is not negative and a whole positive divisor. */
typedef struct Formula {
    ExprKind kind;
    Sort sort;
    const char *text; /* of a leaf */
    uint32_t count;
    uint32_t size; /* nodes with the sharing written out, up to just past MAX_EXPRESSION_SIZE */
    const struct Formula *const *operands;
} Formula;

typedef struct {
    Arena arena;
    const Formula **parameters, **places; /* the leaf for each */
    const char *obstacle;                 /* why some formula made so far cannot be used, or NULL */
} Lowering;

/* It borrows `text`. */
const Formula *formula_leaf(Lowering *lowering, ExprKind kind, Sort sort, const char *text);
const Formula *formula_literal(Lowering *lowering, double value);
const Formula *formula_truth(Lowering *lowering, bool value);

/* The operands must have the sorts that the operator takes. */
const Formula *formula_apply(Lowering *lowering, ExprKind kind, uint32_t count,
                             const Formula *const *operands);
const Formula *formula_binary(Lowering *lowering, ExprKind kind, const Formula *left,
                              const Formula *right);

const Formula *formula_of_number(Lowering *lowering, const Expr *expr);
const Formula *formula_of_condition(Lowering *lowering, const Expr *expr);

#endif
