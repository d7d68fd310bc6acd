/* Expressions over a marking, after arrays, folds and `let` have been written out.
 *
 * Nodes are immutable, live in the arena that made them, and may be shared. A part that holds no
 * place carries its value, so it costs nothing to evaluate, but keeps its operands: they say how it
 * depends on the parameters, eps among them. A condition is 0 or 1, and any other number is true
 * if it is not 0. */
#ifndef MODEL_NET_EXPR_H
#define MODEL_NET_EXPR_H

#include "model/base/arena.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef int32_t Tokens;

typedef enum {
    EXPR_NUMBER,
    EXPR_PARAMETER, /* `index` in the net's parameters; the one operand is its definition */
    EXPR_PLACE,     /* `index` in the net's places */
    /* one operand */
    EXPR_NEGATE,
    EXPR_NOT,
    EXPR_FLOOR,
    EXPR_CEIL,
    EXPR_ABS,
    EXPR_EXP,
    EXPR_LOG,
    EXPR_SQRT,
    /* two operands */
    EXPR_SUBTRACT,
    EXPR_DIVIDE,
    EXPR_MODULO, /* the result has the sign of the divisor */
    EXPR_POWER,
    EXPR_LESS,
    EXPR_AT_MOST,
    EXPR_GREATER,
    EXPR_AT_LEAST,
    EXPR_EQUAL,
    EXPR_UNEQUAL,
    /* one operand or more, taken from left to right */
    EXPR_ADD,
    EXPR_MULTIPLY,
    EXPR_MIN,
    EXPR_MAX,
    EXPR_AND,
    EXPR_OR,
    /* condition, then, else */
    EXPR_IF,
} ExprKind;

typedef struct Expr {
    ExprKind kind;
    bool constant; /* no place stands in it, and `value` is its value */
    bool fixed;    /* a reader has used its value for good, as for a size; see expr_fix() */
    uint32_t index;
    uint32_t count;
    uint32_t depth; /* of the tree below it, which bounds any recursion; a leaf has 1 */
    uint32_t size;  /* nodes with the sharing written out, which bounds any walk; saturates */
    double value;
    const struct Expr *operands[];
} Expr;

const Expr *expr_number(Arena *arena, double value);
const Expr *expr_place(Arena *arena, uint32_t place);
const Expr *expr_parameter(Arena *arena, uint32_t parameter, const Expr *definition);
const Expr *expr_apply(Arena *arena, ExprKind kind, uint32_t count, const Expr *const *operands);
const Expr *expr_unary(Arena *arena, ExprKind kind, const Expr *operand);
const Expr *expr_binary(Arena *arena, ExprKind kind, const Expr *left, const Expr *right);

/* For readers, and the one change that a node allows: marks all of `expr` as used for something
 * that no longer follows the parameters. Returns it; it may be NULL. */
const Expr *expr_fix(const Expr *expr);

/* Whether they are written alike. */
bool expr_equals(const Expr *a, const Expr *b);

/* True only if no marking makes it negative. */
bool expr_is_never_negative(const Expr *expr);

/* Whether the parameter stands in `expr`, which may be NULL, or in a definition under it. */
bool expr_mentions(const Expr *expr, uint32_t parameter);

static inline bool expr_is_zero(const Expr *expr) {
    return expr->constant && expr->value == 0;
}

/* Whether it is written as this number, so that no -D can change it. It may be NULL. */
static inline bool expr_is_literally(const Expr *expr, double number) {
    return expr && expr->kind == EXPR_NUMBER && expr->value == number;
}

static inline bool expr_is_comparison(const Expr *expr) {
    return expr->kind >= EXPR_LESS && expr->kind <= EXPR_UNEQUAL;
}

/* Whether its value is 0 or 1 by its kind. */
static inline bool expr_is_condition(const Expr *expr) {
    return expr->kind == EXPR_NOT || expr->kind == EXPR_AND || expr->kind == EXPR_OR ||
           (expr->kind >= EXPR_LESS && expr->kind <= EXPR_UNEQUAL);
}

double expr_operate_rarely(ExprKind kind, double first, double second);

/* An operation on the values of its one or two operands. Unlike fmin and fmax, min and max keep a
 * NaN, so that a broken rate is reported. */
static inline double expr_operate(ExprKind kind, double first, double second) {
    switch (kind) {
    case EXPR_NEGATE:
        return -first;
    case EXPR_NOT:
        return first == 0;
    case EXPR_ABS:
        return fabs(first);
    case EXPR_SUBTRACT:
        return first - second;
    case EXPR_DIVIDE:
        return first / second;
    case EXPR_LESS:
        return first < second;
    case EXPR_AT_MOST:
        return first <= second;
    case EXPR_GREATER:
        return first > second;
    case EXPR_AT_LEAST:
        return first >= second;
    case EXPR_EQUAL:
        return first == second;
    case EXPR_UNEQUAL:
        return first != second;
    case EXPR_ADD:
        return first + second;
    case EXPR_MULTIPLY:
        return first * second;
    case EXPR_MIN:
        return isnan(second) || second < first ? second : first;
    case EXPR_MAX:
        return isnan(second) || second > first ? second : first;
    case EXPR_AND:
        return (first != 0) & (second != 0);
    case EXPR_OR:
        return (first != 0) | (second != 0);
    default:
        return expr_operate_rarely(kind, first, second);
    }
}

double expr_compute(const Expr *expr, const Tokens *marking);

/* `marking` may be NULL for a constant. */
static inline double expr_value(const Expr *expr, const Tokens *marking) {
    if (expr->constant)
        return expr->value;
    return expr->kind == EXPR_PLACE ? marking[expr->index] : expr_compute(expr, marking);
}

static inline bool expr_holds(const Expr *expr, const Tokens *marking) {
    return expr_value(expr, marking) != 0;
}

/* Calls `visit` for each place that stands in `expr`, once for each time that it does. */
void expr_visit_places(const Expr *expr, void (*visit)(void *context, uint32_t place),
                       void *context);

#endif
