#include "study/export/formula.h"

#include "model/text/expr_text.h"

#include <math.h>
#include <string.h>

const Formula *formula_leaf(Lowering *lowering, ExprKind kind, Sort sort, const char *text) {
    Formula formula = {.kind = kind, .sort = sort, .text = text, .size = 1};
    return arena_copy(&lowering->arena, &formula, 1, sizeof formula);
}

static bool is_int(double value) {
    return value == floor(value) && fabs(value) <= INT32_MAX;
}

const Formula *formula_literal(Lowering *lowering, double value) {
    NumberText number = number_text(value);
    if (!isfinite(value))
        lowering->obstacle = "a number that is not finite";
    bool looks_whole = !strpbrk(number.text, ".e");
    const char *text = arena_format(&lowering->arena, "%s%s", number.text,
                                    looks_whole && !is_int(value) ? ".0" : "");
    return formula_leaf(lowering, EXPR_NUMBER, is_int(value) ? SORT_INT : SORT_REAL, text);
}

const Formula *formula_truth(Lowering *lowering, bool value) {
    return formula_leaf(lowering, EXPR_NUMBER, SORT_BOOL, value ? "true" : "false");
}

static Sort sort_of(ExprKind kind, Sort widest_operand) {
    if (kind == EXPR_NOT || (kind >= EXPR_LESS && kind <= EXPR_UNEQUAL))
        return SORT_BOOL;
    if (kind == EXPR_FLOOR || kind == EXPR_CEIL)
        return SORT_INT;
    return kind == EXPR_DIVIDE || kind == EXPR_LOG ? SORT_REAL : widest_operand;
}

const Formula *formula_apply(Lowering *lowering, ExprKind kind, uint32_t count,
                             const Formula *const *operands) {
    if (count == 1 && kind >= EXPR_ADD)
        return operands[0];
    Sort widest = SORT_BOOL;
    uint64_t size = 1;
    for (uint32_t i = 0; i < count; i++) {
        widest = operands[i]->sort > widest ? operands[i]->sort : widest;
        size += operands[i]->size;
    }
    if (size > MAX_EXPRESSION_SIZE) {
        lowering->obstacle = "an expression that grows too large when it is written out";
        size = MAX_EXPRESSION_SIZE + 1;
    }
    Formula formula = {.kind = kind,
                       .sort = sort_of(kind, widest),
                       .count = count,
                       .size = (uint32_t)size,
                       .operands =
                           arena_copy(&lowering->arena, operands, count, sizeof(const Formula *))};
    return arena_copy(&lowering->arena, &formula, 1, sizeof formula);
}

const Formula *formula_binary(Lowering *lowering, ExprKind kind, const Formula *left,
                              const Formula *right) {
    return formula_apply(lowering, kind, 2, (const Formula *[]){left, right});
}

static const Formula *negated(Lowering *lowering, const Formula *formula) {
    return formula_binary(lowering, EXPR_SUBTRACT, formula_literal(lowering, 0), formula);
}

/* A power of two ints is an int to other tools, so it may overflow or refuse its exponent. */
static const Formula *power(Lowering *lowering, const Formula *base, const Formula *exponent) {
    if (base->sort == SORT_INT && exponent->sort == SORT_INT)
        base = formula_binary(lowering, EXPR_MULTIPLY,
                              formula_leaf(lowering, EXPR_NUMBER, SORT_REAL, "1.0"), base);
    return formula_binary(lowering, EXPR_POWER, base, exponent);
}

static const Formula *lower_whole(Lowering *lowering, const Expr *expr) {
    const Formula *formula = formula_of_number(lowering, expr);
    if (formula->sort == SORT_INT)
        return formula;
    if (!expr->constant || !is_int(expr->value))
        lowering->obstacle = "a '%' of numbers that may not be whole";
    return formula_apply(lowering, EXPR_FLOOR, 1, &formula);
}

/* Tools differ on the sign of a remainder. Where that matters, a % b is a - b * floor(a / b). */
static const Formula *lower_modulo(Lowering *lowering, const Expr *left, const Expr *right) {
    const Formula *dividend = lower_whole(lowering, left), *divisor = lower_whole(lowering, right);
    if (expr_is_never_negative(left) && right->constant && right->value > 0)
        return formula_binary(lowering, EXPR_MODULO, dividend, divisor);
    const Formula *quotient = formula_binary(lowering, EXPR_DIVIDE, dividend, divisor);
    quotient = formula_apply(lowering, EXPR_FLOOR, 1, &quotient);
    return formula_binary(lowering, EXPR_SUBTRACT, dividend,
                          formula_binary(lowering, EXPR_MULTIPLY, divisor, quotient));
}

static const Formula *lower_operation(Lowering *lowering, const Expr *expr) {
    bool logical = expr->kind == EXPR_NOT || expr->kind == EXPR_AND || expr->kind == EXPR_OR;
    const Formula **operands =
        arena_allocate(&lowering->arena, expr->count, sizeof(const Formula *));
    for (uint32_t i = 0; i < expr->count; i++)
        operands[i] = logical || (expr->kind == EXPR_IF && i == 0)
                          ? formula_of_condition(lowering, expr->operands[i])
                          : formula_of_number(lowering, expr->operands[i]);
    switch (expr->kind) {
    case EXPR_NEGATE:
        return negated(lowering, operands[0]);
    case EXPR_ABS:
        return formula_binary(lowering, EXPR_MAX, operands[0], negated(lowering, operands[0]));
    case EXPR_EXP:
        return power(lowering, formula_literal(lowering, M_E), operands[0]);
    case EXPR_LOG:
        return formula_binary(lowering, EXPR_LOG, operands[0], formula_literal(lowering, M_E));
    case EXPR_SQRT:
        return power(lowering, operands[0], formula_literal(lowering, 0.5));
    case EXPR_POWER:
        return power(lowering, operands[0], operands[1]);
    default:
        return formula_apply(lowering, expr->kind, expr->count, operands);
    }
}

static const Formula *lower(Lowering *lowering, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER:
        return formula_literal(lowering, expr->value);
    case EXPR_PARAMETER:
        return lowering->parameters[expr->index];
    case EXPR_PLACE:
        return lowering->places[expr->index];
    case EXPR_MODULO:
        return lower_modulo(lowering, expr->operands[0], expr->operands[1]);
    default:
        return lower_operation(lowering, expr);
    }
}

const Formula *formula_of_number(Lowering *lowering, const Expr *expr) {
    const Formula *formula = lower(lowering, expr);
    if (formula->sort == SORT_INT && expr->constant && !is_int(expr->value))
        return formula_literal(lowering, expr->value); /* it would overflow */
    if (formula->sort != SORT_BOOL)
        return formula;
    const Formula *parts[] = {formula, formula_literal(lowering, 1), formula_literal(lowering, 0)};
    return formula_apply(lowering, EXPR_IF, 3, parts);
}

const Formula *formula_of_condition(Lowering *lowering, const Expr *expr) {
    if (expr->kind == EXPR_NUMBER)
        return formula_truth(lowering, expr->value != 0);
    const Formula *formula = lower(lowering, expr);
    return formula->sort == SORT_BOOL
               ? formula
               : formula_binary(lowering, EXPR_UNEQUAL, formula, formula_literal(lowering, 0));
}
