#include "model/analysis/nesting.h"

/* The places times `slopes`, plus `offset`, are at least 0. */
typedef struct {
    double *slopes; /* NULL for a condition of another kind */
    double offset;
    bool is_settled, is_dropped;
} HalfSpace;

/* So that the sums are exact, however they are bracketed. */
static bool is_small_and_whole(double value) {
    return value == floor(value) && fabs(value) <= 1 << 20;
}

static bool add_linear(HalfSpace *half, const Expr *expr, double factor) {
    const Expr *const *operands = expr->operands;
    if (!is_small_and_whole(factor))
        return false;
    if (expr->constant) {
        half->offset += factor * expr->value;
        return is_small_and_whole(expr->value);
    }
    if (expr->kind == EXPR_PLACE) {
        half->slopes[expr->index] += factor;
        return true;
    }
    if (expr->kind == EXPR_MULTIPLY && expr->count == 2) {
        bool first = operands[0]->constant;
        return operands[!first]->constant &&
               add_linear(half, operands[first], factor * operands[!first]->value);
    }
    bool linear =
        expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT || expr->kind == EXPR_NEGATE;
    for (uint32_t i = 0; linear && i < expr->count; i++)
        linear = add_linear(half, operands[i],
                            expr->kind != EXPR_ADD && i + 1 == expr->count ? -factor : factor);
    return linear;
}

static HalfSpace half_space_of(const Net *net, const Expr *condition) {
    bool wanted = true;
    for (; condition->kind == EXPR_NOT; condition = condition->operands[0])
        wanted = !wanted;
    ExprKind kind = condition->kind;
    if (kind < EXPR_LESS || kind > EXPR_AT_LEAST)
        return (HalfSpace){.is_settled = true};
    double sign = (kind == EXPR_GREATER || kind == EXPR_AT_LEAST) == wanted ? 1 : -1;
    HalfSpace half = {memory_allocate(net->place_count, sizeof(double)),
                      .offset = (kind == EXPR_LESS || kind == EXPR_GREATER) == wanted ? -1 : 0};
    if (add_linear(&half, condition->operands[0], sign) &&
        add_linear(&half, condition->operands[1], -sign))
        return half;
    memory_free(half.slopes);
    return (HalfSpace){.is_settled = true};
}

static double greatest_rise(const Net *net, const HalfSpace *half) {
    double greatest = 0;
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count;
         t++) {
        double rise = 0;
        for (uint32_t i = 0; i < t->effect.count; i++)
            rise += half->slopes[t->effect.items[i].place] * t->effect.items[i].tokens;
        greatest = fmax(greatest, rise);
    }
    return greatest;
}

static bool are_parallel(const Net *net, const HalfSpace *a, const HalfSpace *b) {
    for (uint32_t p = 0; p < net->place_count; p++)
        if (a->slopes[p] != b->slopes[p])
            return false;
    return true;
}

/* Of those that are not settled; NULL if there is none. */
static HalfSpace *widest_of(HalfSpace *halves, size_t count) {
    HalfSpace *widest = NULL;
    for (HalfSpace *half = halves; half < halves + count; half++)
        if (!half->is_settled && (!widest || half->offset > widest->offset))
            widest = half;
    return widest;
}

void nesting_drop_near(const Net *net, Exprs *conditions) {
    size_t count = conditions->count;
    HalfSpace *halves = memory_allocate(count, sizeof *halves);
    for (size_t i = 0; i < count; i++)
        halves[i] = half_space_of(net, conditions->items[i]);
    for (HalfSpace *kept = widest_of(halves, count); kept; kept = widest_of(halves, count)) {
        double least = kept->offset - greatest_rise(net, kept);
        kept->is_settled = true;
        for (HalfSpace *half = halves; half < halves + count; half++)
            if (!half->is_settled && half->offset >= least && are_parallel(net, half, kept))
                half->is_settled = half->is_dropped = true;
    }
    conditions->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!halves[i].is_dropped)
            conditions->items[conditions->count++] = conditions->items[i];
        memory_free(halves[i].slopes);
    }
    memory_free(halves);
}
