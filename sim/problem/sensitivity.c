#include "sim/problem/sensitivity.h"

#include "model/base/memory.h"
#include "model/net/compile.h"
#include "model/net/firing.h"

#include <stdio.h>

static const Expr *substitute(Arena *arena, const Expr *expr, uint32_t parameter, double value) {
    if (!expr_mentions(expr, parameter))
        return expr;
    if (expr->kind == EXPR_PARAMETER)
        return expr->index == parameter ? expr_number(arena, value)
                                        : substitute(arena, expr->operands[0], parameter, value);
    const Expr **operands = arena_allocate(arena, expr->count, sizeof *operands);
    for (uint32_t i = 0; i < expr->count; i++)
        operands[i] = substitute(arena, expr->operands[i], parameter, value);
    return expr_apply(arena, expr->kind, expr->count, operands);
}

static Net perturbed(Arena *arena, const Net *net, const Parameter *parameter, double share) {
    Net copy = *net;
    copy.transitions =
        arena_copy(arena, net->transitions, net->transition_count, sizeof(Transition));
    for (Transition *t = copy.transitions; t < copy.transitions + copy.transition_count; t++) {
        t->rate = substitute(arena, t->rate, parameter->value->index,
                             parameter->value->value * (1 + share));
        t->pace = t->rate ? t->rate : t->pace;
        t->compiled = compile_transition(t, arena);
    }
    return copy;
}

/* Tokens are whole, so a whole parameter that is rounded or held against them stands at a jump or
 * at a kink. */
static bool is_at_break(const Expr *expr, const Parameter *parameter) {
    bool jumps = expr_is_comparison(expr) || expr->kind == EXPR_FLOOR || expr->kind == EXPR_CEIL ||
                 expr->kind == EXPR_MODULO,
         bends = !expr->constant &&
                 (expr->kind == EXPR_MIN || expr->kind == EXPR_MAX || expr->kind == EXPR_ABS);
    if (jumps || bends)
        return parameter->value->value == floor(parameter->value->value) &&
               expr_mentions(expr, parameter->value->index);
    for (uint32_t i = 0; i < expr->count; i++)
        if (is_at_break(expr->operands[i], parameter))
            return true;
    return false;
}

/* Why there is no derivative by this parameter, or NULL. */
static const char *why_no_derivative(const Net *net, const Parameter *parameter) {
    uint32_t index = parameter->value->index;
    bool in_rate = false, at_break = false,
         in_condition = expr_mentions(net->goal, index) || expr_mentions(net->taboo, index);
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count;
         t++) {
        in_rate = in_rate || expr_mentions(t->rate, index);
        at_break = at_break || (t->rate && is_at_break(t->rate, parameter));
        in_condition = in_condition || expr_mentions(t->guard, index);
    }
    return in_condition ? "it stands in a guard, the goal or the taboo set"
           : !in_rate   ? "it stands in no rate or weight"
           : parameter->value->fixed
               ? "it also sets a size, a number of tokens, a time bound or a choice in the net"
           : at_break ? "it is whole, and a rate rounds it or holds it against a number of tokens"
           : parameter->value->value == 0 ? "it is 0, which turns firings off"
                                          : NULL;
}

static bool is_called(const char *own, const char *name, size_t length) {
    return own && strlen(own) == length && strncmp(own, name, length) == 0;
}

static bool add(Variations *variations, const Net *net, const Parameter *parameter, Error *error) {
    for (unsigned i = 0; i < variations->count; i++)
        if (variations->items[i].parameter == parameter)
            return true;
    if (variations->count == MAX_SENSITIVITIES)
        return error_set(error, NOWHERE, "--sensitivity takes at most %d parameters",
                         MAX_SENSITIVITIES);
    variations->items[variations->count++] =
        (Variation){parameter, perturbed(&variations->arena, net, parameter, -SENSITIVITY_STEP),
                    perturbed(&variations->arena, net, parameter, SENSITIVITY_STEP)};
    return true;
}

static bool add_named(Variations *variations, const Net *net, const char *name, size_t length,
                      Error *error) {
    bool found = false, is_eps = is_called("ε", name, length);
    for (const Parameter *p = net->parameters; p < net->parameters + net->parameter_count; p++) {
        if (!is_called(p->name, name, length) && !is_called(p->list, name, length) &&
            !(is_eps && p == net->rarity))
            continue;
        if (why_no_derivative(net, p))
            return error_set(error, NOWHERE, "there is no derivative by '%s': %s", p->name,
                             why_no_derivative(net, p));
        if (!add(variations, net, p, error))
            return false;
        found = true;
    }
    for (uint32_t i = 0; !found && is_called("all", name, length) && i < net->parameter_count; i++)
        if (!why_no_derivative(net, &net->parameters[i]) &&
            !add(variations, net, &net->parameters[i], error))
            return false;
    return found || (is_called("all", name, length) && variations->count) ||
           error_set(error, NOWHERE, "--sensitivity: the net has no parameter '%.*s'", (int)length,
                     name);
}

bool variations_make(Variations *variations, const Net *net, const char *names, Error *error) {
    *variations = (Variations){0};
    variations->items = arena_allocate(&variations->arena, MAX_SENSITIVITIES, sizeof(Variation));
    for (const char *at = names; *(at += strspn(at, ", "));) {
        size_t length = strcspn(at, ", ");
        if (!add_named(variations, net, at, length, error))
            return false;
        at += length;
    }
    return true;
}

void variations_free(Variations *variations) {
    arena_release(&variations->arena);
}

double variation_elasticity(const Variation *variation, uint32_t transition,
                            const Tokens *marking) {
    double lower = transition_rate(&variation->lower.transitions[transition], marking);
    double higher = transition_rate(&variation->higher.transitions[transition], marking);
    return (higher - lower) / (SENSITIVITY_STEP * (higher + lower));
}

Sensitivity sensitivity_of(const Variation *variation, Wide answer, Wide derivative, Wide error,
                           double quantile) {
    Wide value = wide(variation->parameter->value->value);
    Sensitivity made = {.estimate = wide_divide(derivative, value),
                        .std_error = wide_abs(wide_divide(error, value)),
                        .elasticity = wide_ratio(derivative, answer),
                        .elasticity_error = wide_ratio(error, answer)};
    Wide half_width = wide_times(made.std_error, quantile);
    made.interval =
        (Interval){wide_subtract(made.estimate, half_width), wide_add(made.estimate, half_width)};
    snprintf(made.parameter, sizeof made.parameter, "%s", variation->parameter->name);
    return made;
}
