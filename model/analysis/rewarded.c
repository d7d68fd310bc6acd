#include "model/analysis/rewarded.h"

#include "model/analysis/envelope.h"

typedef struct {
    Arena *arena;
    ValueRange *places;
    RewardTerms terms;
} Expander;

/* For what has no range. */
static bool is_never_negative(const Expander *expander, const Expr *expr) {
    bool holds = expr->kind == EXPR_MULTIPLY || expr->kind == EXPR_DIVIDE || expr->kind == EXPR_ADD;
    if (expr->kind == EXPR_POWER)
        return is_never_negative(expander, expr->operands[0]) ||
               (expr->operands[1]->constant && fmod(expr->operands[1]->value, 2) == 0);
    for (uint32_t i = 0; holds && i < expr->count; i++)
        holds = is_never_negative(expander, expr->operands[i]);
    return holds || expr->kind == EXPR_EXP || value_range_over(expander->places, expr).low >= 0;
}

/* `where` is a condition. */
static void add_term(Expander *expander, const Expr *expr, double factor, const Expr *where) {
    Arena *arena = expander->arena;
    ValueRange range = value_range_over(expander->places, expr);
    const Expr *earns = expr_simplified(arena, EXPR_AND, 2,
                                        (const Expr *[]){where, expr_nonzero(arena, expr)}),
               *size = factor == 1
                           ? expr
                           : expr_binary(arena, EXPR_MULTIPLY, expr_number(arena, factor), expr);
    if (factor == 0 || expr_is_zero(earns))
        return;
    size = expr_simplified(arena, EXPR_IF, 3, (const Expr *[]){where, size, expr_number(arena, 0)});
    ARRAY_PUSH(expander->terms, (RewardTerm){size, earns, NO_IMPULSE,
                                             (is_never_negative(expander, expr) ? 1
                                              : range.high <= 0                 ? -1
                                                                                : 0) *
                                                 (factor < 0 ? -1 : 1)});
}

/* The one that is not constant, with the product of the others; NULL if there are several. */
static const Expr *lone_factor(const Expr *product, double *factor) {
    const Expr *lone = NULL;
    for (uint32_t i = 0; i < product->count; i++) {
        if (product->operands[i]->constant)
            *factor *= product->operands[i]->value;
        else if (lone)
            return NULL;
        else
            lone = product->operands[i];
    }
    return lone;
}

static bool is_positive(const Expr *expr) {
    return expr->constant && expr->value > 0;
}

static void expand(Expander *expander, const Expr *expr, double factor, const Expr *where) {
    Arena *arena = expander->arena;
    const Expr *const *operands = expr->operands;
    ExprKind kind = expr->constant ? EXPR_NUMBER : expr->kind;
    double product = factor;
    const Expr *lone = kind == EXPR_MULTIPLY ? lone_factor(expr, &product) : NULL;
    if (lone) {
        expand(expander, lone, product, where);
    } else if (kind == EXPR_DIVIDE && operands[1]->constant) {
        expand(expander, operands[0], factor / operands[1]->value, where);
    } else if (kind == EXPR_ADD || kind == EXPR_SUBTRACT || kind == EXPR_NEGATE) {
        for (uint32_t i = 0; i < expr->count; i++)
            expand(expander, operands[i],
                   kind != EXPR_ADD && i + 1 == expr->count ? -factor : factor, where);
    } else if (kind == EXPR_MAX && expr->count == 2 &&
               (is_positive(operands[0]) || is_positive(operands[1]))) {
        const Expr *least = operands[!is_positive(operands[0])],
                   *excess =
                       expr_binary(arena, EXPR_SUBTRACT, operands[is_positive(operands[0])], least);
        add_term(expander, least, factor, where);
        add_term(expander, expr_binary(arena, EXPR_MAX, excess, expr_number(arena, 0)), factor,
                 where);
    } else if (kind == EXPR_IF) {
        const Expr *holds = expr_nonzero(arena, operands[0]),
                   *ways[] = {holds, expr_unary(arena, EXPR_NOT, holds)};
        /* What both of two positive numbers earn needs no runs. */
        double both = is_positive(operands[1]) && is_positive(operands[2])
                          ? fmin(operands[1]->value, operands[2]->value)
                          : 0;
        add_term(expander, expr_number(arena, both), factor, where);
        for (uint32_t i = 0; i < 2; i++)
            expand(expander,
                   both > 0 ? expr_number(arena, operands[i + 1]->value - both) : operands[i + 1],
                   factor, expr_simplified(arena, EXPR_AND, 2, (const Expr *[]){where, ways[i]}));
    } else {
        add_term(expander, expr, factor, where);
    }
}

RewardTerms reward_terms(const Net *net, const Reward *reward, Arena *arena) {
    Expander expander = {arena, .places = envelope_find(net)};
    expand(&expander, reward->rate, 1, expr_number(arena, 1));
    for (uint32_t i = 0; i < reward->impulse_count; i++) {
        Impulse impulse = reward->impulses[i];
        const Transition *transition = &net->transitions[impulse.transition];
        const Expr *enabled = transition_enabling(transition, arena);
        if (transition->timing != TIMING_RATE && !expr_is_zero(impulse.amount))
            ARRAY_PUSH(expander.terms, (RewardTerm){impulse.amount, enabled, impulse.transition,
                                                    impulse.amount->value < 0 ? -1 : 1});
        if (transition->timing != TIMING_RATE)
            continue;
        size_t first = expander.terms.count;
        expand(&expander, impulse.amount, 1, enabled);
        for (RewardTerm *term = expander.terms.items + first;
             term < expander.terms.items + expander.terms.count; term++)
            term->size = expr_simplified(
                arena, EXPR_IF, 3,
                (const Expr *[]){enabled,
                                 expr_binary(arena, EXPR_MULTIPLY, term->size, transition->rate),
                                 expr_number(arena, 0)});
    }
    memory_free(expander.places);
    return expander.terms;
}

RewardTerms reward_terms_by_sign(const RewardTerms *terms, Arena *arena) {
    RewardTerms split = {0};
    for (size_t i = 0; i < terms->count; i++) {
        RewardTerm term = terms->items[i];
        if (term.sign)
            ARRAY_PUSH(split, term);
        for (int sign = -1; !term.sign && sign <= 1; sign += 2)
            ARRAY_PUSH(split, (RewardTerm){expr_binary(arena, sign < 0 ? EXPR_MIN : EXPR_MAX,
                                                       term.size, expr_number(arena, 0)),
                                           expr_compared(arena, term.size,
                                                         sign < 0 ? EXPR_LESS : EXPR_GREATER, 0),
                                           NO_IMPULSE, sign});
    }
    return split;
}

const Net *rewarded_net(const Net *net, const RewardTerms *terms, int sign, bool keeps_goal,
                        Arena *arena) {
    Net *made = arena_copy(arena, net, 1, sizeof *made);
    Exprs rates = {0}, ways = {0};
    made->transitions =
        arena_copy(arena, net->transitions, net->transition_count, sizeof(Transition));
    for (const RewardTerm *term = terms->items; term && term < terms->items + terms->count;
         term++) {
        if (term->transition != NO_IMPULSE)
            made->transitions[term->transition].impulse += sign * term->size->value;
        else
            ARRAY_PUSH(rates, sign < 0 ? expr_unary(arena, EXPR_NEGATE, term->size) : term->size);
        ARRAY_PUSH(ways, term->earns);
    }
    const Expr *earns = expr_joined(arena, EXPR_OR, &ways);
    made->reward = expr_joined(arena, EXPR_ADD, &rates);
    made->goal = keeps_goal ? net->goal : earns;
    made->importance = NULL;
    return made;
}
