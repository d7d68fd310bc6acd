#include "parser/build/reward.h"

#include "model/net/rewrite.h"

typedef struct {
    Arena *arena;
    Exprs rates;
    ARRAY(Impulse) impulses;
} Sorter;

const Expr *reward_throughput(Arena *arena, uint32_t transition) {
    return expr_place(arena, MAX_PLACES + transition);
}

static void note_place(void *found, uint32_t place) {
    *(bool *)found |= place >= MAX_PLACES;
}

static bool has_throughput(const Expr *expr) {
    bool found = false;
    expr_visit_places(expr, note_place, &found);
    return found;
}

/* `factor` may be NULL for 1. */
static const Expr *times(Sorter *sorter, const Expr *factor, const Expr *expr) {
    if (factor && factor->kind == EXPR_NUMBER && factor->value == -1)
        return expr_unary(sorter->arena, EXPR_NEGATE, expr);
    return factor ? expr_binary(sorter->arena, EXPR_MULTIPLY, factor, expr) : expr;
}

static bool sort_terms(Sorter *sorter, const Expr *expr, const Expr *factor);

static bool sort_product(Sorter *sorter, const Expr *product, const Expr *factor) {
    const Expr *linear = NULL;
    for (uint32_t i = 0; i < product->count; i++) {
        if (!has_throughput(product->operands[i]))
            factor = times(sorter, factor, product->operands[i]);
        else if (linear)
            return false;
        else
            linear = product->operands[i];
    }
    return linear && sort_terms(sorter, linear, factor);
}

static bool sort_terms(Sorter *sorter, const Expr *expr, const Expr *factor) {
    Arena *arena = sorter->arena;
    const Expr *const *operands = expr->operands, *one = expr_number(arena, 1);
    if (!has_throughput(expr)) {
        ARRAY_PUSH(sorter->rates, times(sorter, factor, expr));
        return true;
    }
    switch (expr->kind) {
    case EXPR_PLACE:
        ARRAY_PUSH(sorter->impulses, (Impulse){expr->index - MAX_PLACES, factor ? factor : one});
        return true;
    case EXPR_ADD:
        for (uint32_t i = 0; i < expr->count; i++)
            if (!sort_terms(sorter, operands[i], factor))
                return false;
        return true;
    case EXPR_SUBTRACT:
    case EXPR_NEGATE:
        return (expr->count == 1 || sort_terms(sorter, operands[0], factor)) &&
               sort_terms(sorter, operands[expr->count - 1],
                          factor ? expr_unary(arena, EXPR_NEGATE, factor) : expr_number(arena, -1));
    case EXPR_MULTIPLY:
        return sort_product(sorter, expr, factor);
    case EXPR_DIVIDE:
        return !has_throughput(operands[1]) &&
               sort_terms(sorter, operands[0],
                          expr_binary(arena, EXPR_DIVIDE, factor ? factor : one, operands[1]));
    case EXPR_IF:
        return !has_throughput(operands[0]) &&
               sort_terms(sorter, operands[1], times(sorter, factor, operands[0])) &&
               sort_terms(sorter, operands[2],
                          times(sorter, factor, expr_unary(arena, EXPR_NOT, operands[0])));
    default:
        return false;
    }
}

const Reward *reward_of(NetBuilder *builder, const Expr *expr, Location where) {
    Arena *arena = &builder->net->arena;
    Sorter sorter = {.arena = arena};
    bool is_linear = sort_terms(&sorter, expr, NULL);
    Reward reward = {
        expr_joined(arena, EXPR_ADD, &sorter.rates),
        arena_copy(arena, sorter.impulses.items, sorter.impulses.count, sizeof(Impulse)),
        (uint32_t)sorter.impulses.count};
    memory_free(sorter.impulses.items);
    if (is_linear)
        return arena_copy(arena, &reward, 1, sizeof reward);
    errors_add(builder->errors, where,
               "a throughput may only be added, and multiplied by what holds no other throughput");
    return NULL;
}
