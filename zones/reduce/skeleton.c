#include "zones/reduce/skeleton.h"

#include "model/analysis/order.h"
#include "model/net/rewrite.h"

static const Expr *sign_of(Arena *arena, const Expr *expr);

static bool is_one(const Expr *expr) {
    return expr->constant && expr->value == 1;
}

/* A quotient has the sign of the product. Terms that are not negative cannot cancel. */
static const Expr *sign_of_operation(Arena *arena, const Expr *expr) {
    Exprs signs = {0};
    bool is_sum = expr->kind == EXPR_ADD, changed = expr->kind == EXPR_DIVIDE, positive = false;
    for (uint32_t i = 0; i < expr->count; i++) {
        const Expr *sign = sign_of(arena, expr->operands[i]);
        changed |= sign != expr->operands[i] || is_one(sign);
        positive |= is_sum && is_one(sign);
        if (!is_one(sign))
            ARRAY_PUSH(signs, sign);
    }
    if (changed && !positive)
        return expr_joined(arena, is_sum ? EXPR_ADD : EXPR_MULTIPLY, &signs);
    memory_free(signs.items);
    return positive ? expr_number(arena, 1) : expr;
}

/* An expression with the same sign in every marking. */
static const Expr *sign_of(Arena *arena, const Expr *expr) {
    if (expr->constant)
        return expr_number(arena, (expr->value > 0) - (expr->value < 0));
    if (expr->kind == EXPR_MULTIPLY || expr->kind == EXPR_DIVIDE ||
        (expr->kind == EXPR_ADD && expr_is_never_negative(expr)))
        return sign_of_operation(arena, expr);
    if (expr->kind == EXPR_EXP ||
        (expr->kind == EXPR_POWER && expr->operands[0]->constant && expr->operands[0]->value > 0))
        return expr_number(arena, 1);
    if (expr->kind != EXPR_IF)
        return expr;
    const Expr *operands[] = {expr->operands[0], sign_of(arena, expr->operands[1]),
                              sign_of(arena, expr->operands[2])};
    return is_one(operands[1]) && is_one(operands[2]) ? operands[1]
                                                      : expr_apply(arena, EXPR_IF, 3, operands);
}

/* Each positive constant that scales the rate or one of its terms becomes its power of eps. */
static const Expr *order_of(const Net *net, Arena *arena, const Expr *expr) {
    double power = 0;
    if (expr->constant)
        return expr->value > 0 && expr_power_at(net, expr, NULL, &power)
                   ? expr_compared(arena, net->rarity->value, EXPR_POWER, power)
                   : expr;
    if (expr->kind != EXPR_MULTIPLY && expr->kind != EXPR_IF &&
        !(expr->kind == EXPR_ADD && expr_is_never_negative(expr)))
        return expr;
    Exprs operands = {0};
    for (uint32_t i = 0; i < expr->count; i++)
        ARRAY_PUSH(operands, expr->kind == EXPR_IF && !i ? expr->operands[i]
                                                         : order_of(net, arena, expr->operands[i]));
    return expr_joined(arena, expr->kind, &operands);
}

Net *skeleton_of(const Net *net, Arena *arena) {
    Net *skeleton = arena_copy(arena, net, 1, sizeof *net);
    skeleton->arena = (Arena){0};
    skeleton->transitions =
        arena_copy(arena, net->transitions, net->transition_count, sizeof(Transition));
    for (Transition *t = skeleton->transitions; t < skeleton->transitions + net->transition_count;
         t++) {
        t->rate = !t->rate          ? expr_number(arena, 1)
                  : t->order_varies ? order_of(net, arena, t->rate)
                                    : sign_of(arena, t->rate);
        t->timing = t->timing == TIMING_DELAY ? TIMING_RATE : t->timing;
        t->delay = (Delay){0};
        transition_complete(t, arena);
    }
    return skeleton;
}
