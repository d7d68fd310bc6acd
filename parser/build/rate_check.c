#include "parser/build/rate_check.h"

#include "model/analysis/order.h"
#include "model/base/memory.h"
#include "parser/source/errors.h"

#include <math.h>

static const char *noun(const Transition *transition) {
    return transition->timing == TIMING_IMMEDIATE ? "weight" : "rate";
}

static bool constant_factors_underflow(const Expr *product) {
    double value = 1;
    for (uint32_t i = 0; i < product->count; i++) {
        const Expr *factor = product->operands[i];
        if (factor->constant && factor->value == 0)
            return false;
        value *= factor->constant ? factor->value : 1;
    }
    return value == 0;
}

/* A part that vanishes beside a larger constant, as in 1 - eps^2, does no harm. */
bool rate_check_underflows(const Expr *expr) {
    if (expr->constant && expr->value != 0)
        return false;
    if (expr->kind == EXPR_MULTIPLY && constant_factors_underflow(expr))
        return true;
    bool shrinks = expr->kind == EXPR_DIVIDE || expr->kind == EXPR_POWER || expr->kind == EXPR_EXP;
    if (shrinks && expr->constant && expr->operands[0]->value != 0)
        return true;
    for (uint32_t i = 0; i < expr->count; i++)
        if (rate_check_underflows(expr->operands[i]))
            return true;
    return false;
}

static bool constants_are_finite(const Expr *expr) {
    if (expr->constant)
        return isfinite(expr->value);
    for (uint32_t i = 0; i < expr->count; i++)
        if (!constants_are_finite(expr->operands[i]))
            return false;
    return true;
}

/* An element of an array that its index switches off may have any rate. */
bool rate_check_transition(const Transition *transition, Errors *errors) {
    const Expr *rate = transition->rate;
    if (transition->guard->constant && transition->guard->value == 0)
        return true;
    if (!constants_are_finite(rate))
        return errors_add(errors, transition->where, "the %s of '%s' %s not finite",
                          noun(transition), transition->name,
                          rate->constant ? "is" : "has a constant part that is");
    if (rate->constant && rate->value < 0)
        return errors_add(errors, transition->where,
                          "the %s of '%s' is negative (%g) in every marking", noun(transition),
                          transition->name, rate->value);
    if (rate_check_underflows(rate))
        return errors_add(errors, transition->where,
                          "the %s of '%s' underflows to 0: a double ends near 1e-308",
                          noun(transition), transition->name);
    return true;
}

/* A rate such as eps - 100 * eps^2 may truly be 0 at this eps; not if its first term is tiny. */
static bool is_lost(const Net *net, const Expr *rate, const Tokens *marking) {
    int32_t order = 0;
    return expr_value(rate, marking) == 0 && expr_order_at(net, rate, marking, &order) &&
           order > 0 && pow(net->eps, order) < 1e-12;
}

void rate_check_rounding(const Net *net, Errors *errors) {
    Tokens *ones = memory_allocate(net->place_count, sizeof *ones);
    for (uint32_t p = 0; p < net->place_count; p++)
        ones[p] = 1;
    for (uint32_t t = 0; net->rarity && t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        const Expr *rate = transition->rate;
        if (rate && (is_lost(net, rate, net->initial) || is_lost(net, rate, ones)))
            errors_add(errors, transition->where,
                       "the %s of '%s' is rounded to 0 at eps = %g; write it as a product with a "
                       "power of eps, or raise eps",
                       noun(transition), transition->name, net->eps);
    }
    memory_free(ones);
}
