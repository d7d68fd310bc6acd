#include "model/net/compile.h"

#include "model/base/memory.h"

#include <math.h>

typedef struct {
    ARRAY(TokenBound) bounds;
    ARRAY(const Expr *) rest;
} Guard;

static ExprKind mirrored(ExprKind kind) {
    return kind == EXPR_LESS       ? EXPR_GREATER
           : kind == EXPR_GREATER  ? EXPR_LESS
           : kind == EXPR_AT_MOST  ? EXPR_AT_LEAST
           : kind == EXPR_AT_LEAST ? EXPR_AT_MOST
                                   : kind;
}

static Tokens clamped(double tokens) {
    return (Tokens)fmax(-1, fmin(tokens, MAX_TOKENS + 1.0));
}

static bool as_bound(const Expr *condition, TokenBound *bound) {
    if (condition->kind < EXPR_LESS || condition->kind > EXPR_EQUAL)
        return false;
    bool reversed = condition->operands[0]->constant;
    const Expr *place = condition->operands[reversed], *limit = condition->operands[!reversed];
    if (place->kind != EXPR_PLACE || !limit->constant || isnan(limit->value))
        return false;
    ExprKind kind = reversed ? mirrored(condition->kind) : condition->kind;
    double value = limit->value;
    *bound = (TokenBound){place->index, 0, MAX_TOKENS};
    if (kind != EXPR_LESS && kind != EXPR_AT_MOST)
        bound->least = clamped(kind == EXPR_GREATER ? floor(value) + 1 : ceil(value));
    if (kind != EXPR_GREATER && kind != EXPR_AT_LEAST)
        bound->most = clamped(kind == EXPR_LESS ? ceil(value) - 1 : floor(value));
    return true;
}

static void add_condition(Guard *guard, const Expr *condition) {
    TokenBound bound;
    if (condition->constant && condition->value != 0)
        return;
    if (condition->kind == EXPR_AND)
        for (uint32_t i = 0; i < condition->count; i++)
            add_condition(guard, condition->operands[i]);
    else if (as_bound(condition, &bound))
        ARRAY_PUSH(guard->bounds, bound);
    else
        ARRAY_PUSH(guard->rest, condition);
}

/* p, c + p, c - p and p - c. */
static bool as_linear_term(const Expr *term, Compiled *compiled) {
    const Expr *place = term;
    compiled->offset = 0;
    compiled->slope = 1;
    if ((term->kind == EXPR_ADD || term->kind == EXPR_SUBTRACT) && term->count == 2) {
        bool second = term->operands[0]->constant;
        if (!term->operands[!second]->constant)
            return false;
        double sign = term->kind == EXPR_SUBTRACT ? -1 : 1;
        place = term->operands[second];
        compiled->offset = (second ? 1 : sign) * term->operands[!second]->value;
        compiled->slope = second ? sign : 1;
    }
    compiled->place = place->index;
    return place->kind == EXPR_PLACE;
}

static bool compile_rate(const Expr *rate, Compiled *compiled) {
    const Expr *const *factors = rate->kind == EXPR_MULTIPLY ? rate->operands : &rate;
    const Expr *varying = NULL;
    for (uint32_t i = 0; i < (rate->kind == EXPR_MULTIPLY ? rate->count : 1); i++) {
        if (factors[i]->constant)
            compiled->factor *= factors[i]->value;
        else if (varying)
            return false;
        else
            varying = factors[i];
    }
    return !varying || (isnormal(compiled->factor) && as_linear_term(varying, compiled));
}

Compiled compile_transition(const Transition *transition, Arena *arena) {
    Guard guard = {0};
    for (const Arc *arc = transition->inputs.items;
         arc && arc < transition->inputs.items + transition->inputs.count; arc++)
        ARRAY_PUSH(guard.bounds, (TokenBound){arc->place, arc->tokens, MAX_TOKENS});
    add_condition(&guard, transition->guard);
    Compiled compiled = {
        .bounds = arena_copy(arena, guard.bounds.items, guard.bounds.count, sizeof(TokenBound)),
        .bound_count = (uint32_t)guard.bounds.count,
        .factor = 1,
        .offset = 1};
    if (guard.rest.count)
        compiled.guard =
            guard.rest.count == 1
                ? guard.rest.items[0]
                : expr_apply(arena, EXPR_AND, (uint32_t)guard.rest.count, guard.rest.items);
    if (!compile_rate(transition->pace, &compiled))
        compiled.rate = transition->pace;
    memory_free(guard.bounds.items);
    memory_free(guard.rest.items);
    return compiled;
}
