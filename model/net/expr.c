#include "model/net/expr.h"

#include <assert.h>
#include <math.h>

static Expr *new_node(Arena *arena, ExprKind kind, uint32_t count, const Expr *const *operands) {
    Expr *expr = arena_allocate(arena, 1, sizeof *expr + count * sizeof *expr->operands);
    uint64_t size = 1;
    expr->kind = kind;
    expr->count = count;
    expr->constant = kind != EXPR_PLACE;
    expr->depth = 1;
    for (uint32_t i = 0; i < count; i++) {
        expr->operands[i] = operands[i];
        expr->constant = expr->constant && operands[i]->constant;
        if (operands[i]->depth >= expr->depth)
            expr->depth = operands[i]->depth + 1;
        size += operands[i]->size;
    }
    expr->size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    return expr;
}

const Expr *expr_number(Arena *arena, double value) {
    Expr *expr = new_node(arena, EXPR_NUMBER, 0, NULL);
    expr->value = value;
    return expr;
}

const Expr *expr_place(Arena *arena, uint32_t place) {
    Expr *expr = new_node(arena, EXPR_PLACE, 0, NULL);
    expr->index = place;
    return expr;
}

const Expr *expr_parameter(Arena *arena, uint32_t parameter, const Expr *definition) {
    assert(definition->constant);
    Expr *expr = new_node(arena, EXPR_PARAMETER, 1, &definition);
    expr->index = parameter;
    expr->value = definition->value;
    return expr;
}

const Expr *expr_apply(Arena *arena, ExprKind kind, uint32_t count, const Expr *const *operands) {
    assert(kind > EXPR_PLACE && count > 0);
    Expr *expr = new_node(arena, kind, count, operands);
    if (expr->constant)
        expr->value = expr_compute(expr, (const Tokens[]){0});
    return expr;
}

const Expr *expr_unary(Arena *arena, ExprKind kind, const Expr *operand) {
    return expr_apply(arena, kind, 1, &operand);
}

const Expr *expr_binary(Arena *arena, ExprKind kind, const Expr *left, const Expr *right) {
    return expr_apply(arena, kind, 2, (const Expr *[]){left, right});
}

static double modulo(double dividend, double divisor) {
    double rest = fmod(dividend, divisor);
    return rest != 0 && (rest < 0) != (divisor < 0) ? rest + divisor : rest;
}

double expr_operate_rarely(ExprKind kind, double first, double second) {
    switch (kind) {
    case EXPR_FLOOR:
        return floor(first);
    case EXPR_CEIL:
        return ceil(first);
    case EXPR_EXP:
        return exp(first);
    case EXPR_LOG:
        return log(first);
    case EXPR_SQRT:
        return sqrt(first);
    case EXPR_MODULO:
        return modulo(first, second);
    case EXPR_POWER:
        return pow(first, second);
    default:
        return first;
    }
}

double expr_compute(const Expr *expr, const Tokens *marking) {
    if (expr->count == 0)
        return expr->kind == EXPR_PLACE ? marking[expr->index] : expr->value;
    const Expr *const *operands = expr->operands;
    double first = expr_value(operands[0], marking);
    switch (expr->kind) {
    case EXPR_AND:
        for (uint32_t i = 1; first != 0 && i < expr->count; i++)
            first = expr_value(operands[i], marking);
        return first != 0;
    case EXPR_OR:
        for (uint32_t i = 1; first == 0 && i < expr->count; i++)
            first = expr_value(operands[i], marking);
        return first != 0;
    case EXPR_IF:
        return expr_value(operands[first != 0 ? 1 : 2], marking);
    case EXPR_ADD:
        for (uint32_t i = 1; i < expr->count; i++)
            first += expr_value(operands[i], marking);
        return first;
    default:
        if (expr->kind < EXPR_SUBTRACT)
            return expr_operate(expr->kind, first, 0);
        for (uint32_t i = 1; i < expr->count; i++)
            first = expr_operate(expr->kind, first, expr_value(operands[i], marking));
        return first;
    }
}

void expr_visit_places(const Expr *expr, void (*visit)(void *context, uint32_t place),
                       void *context) {
    if (expr->constant)
        return;
    if (expr->kind == EXPR_PLACE)
        visit(context, expr->index);
    for (uint32_t i = 0; i < expr->count; i++)
        expr_visit_places(expr->operands[i], visit, context);
}

bool expr_mentions(const Expr *expr, uint32_t parameter) {
    if (!expr)
        return false;
    if (expr->kind == EXPR_PARAMETER && expr->index == parameter)
        return true;
    for (uint32_t i = 0; i < expr->count; i++)
        if (expr_mentions(expr->operands[i], parameter))
            return true;
    return false;
}

bool expr_is_never_negative(const Expr *expr) {
    if (expr->constant)
        return expr->value >= 0;
    if (expr->kind != EXPR_ADD && expr->kind != EXPR_MULTIPLY)
        return expr->kind == EXPR_PLACE;
    for (uint32_t i = 0; i < expr->count; i++)
        if (!expr_is_never_negative(expr->operands[i]))
            return false;
    return true;
}

const Expr *expr_fix(const Expr *expr) {
    if (!expr || expr->fixed)
        return expr;
    ((Expr *)expr)->fixed = true;
    for (uint32_t i = 0; i < expr->count; i++)
        expr_fix(expr->operands[i]);
    return expr;
}

bool expr_equals(const Expr *a, const Expr *b) {
    if (a == b)
        return true;
    if (a->kind != b->kind || a->size != b->size || a->count != b->count || a->index != b->index ||
        (a->kind == EXPR_NUMBER && a->value != b->value))
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!expr_equals(a->operands[i], b->operands[i]))
            return false;
    return true;
}
