#include "model/analysis/order.h"

#include "model/analysis/series.h"
#include "model/analysis/sizes.h"
#include "model/base/memory.h"

#include <math.h>

static Series expand(const Net *net, const Expr *expr, const Tokens *marking);

static Series expand_sum(const Net *net, const Expr *expr, const Tokens *marking) {
    Series sum = series_monomial(0, 0);
    for (uint32_t i = 0; i < expr->count; i++) {
        bool negated = expr->kind == EXPR_NEGATE || (expr->kind == EXPR_SUBTRACT && i == 1) ||
                       (expr->kind == EXPR_ABS && expr_value(expr->operands[i], marking) < 0);
        Series term = expand(net, expr->operands[i], marking);
        series_add(&sum, negated ? -1 : 1, &term);
    }
    return sum;
}

static Series expand_product(const Net *net, const Expr *expr, const Tokens *marking) {
    Series product = expand(net, expr->operands[0], marking);
    for (uint32_t i = 1; i < expr->count; i++) {
        Series factor = expand(net, expr->operands[i], marking);
        if (expr->kind == EXPR_DIVIDE)
            factor = series_power(&factor, -1);
        product = series_product(&product, &factor);
    }
    return product;
}

static bool is_number(const Series *series) {
    return series->count == 0 ||
           (series->count == 1 && series_same_power(series->terms[0].power, 0));
}

static Series expand_power(const Net *net, const Expr *expr, const Tokens *marking) {
    Series base = expand(net, expr->operands[0], marking);
    Series exponent = expand(net, expr->operands[1], marking);
    if (is_number(&exponent) || base.count == 0)
        return series_power(&base, expr_value(expr->operands[1], marking));
    base = series_log(&base, net->eps);
    exponent = series_product(&exponent, &base);
    return series_exp(&exponent, net->eps);
}

static Series expand_function(const Net *net, const Expr *expr, const Tokens *marking) {
    Series argument = expand(net, expr->operands[0], marking);
    if (expr->kind == EXPR_SQRT)
        return series_power(&argument, 0.5);
    return (expr->kind == EXPR_EXP ? series_exp : series_log)(&argument, net->eps);
}

/* The operand whose value an `if`, `min` or `max` takes. */
static const Expr *chosen_operand(const Expr *expr, const Tokens *marking) {
    if (expr->kind == EXPR_IF)
        return expr->operands[expr_holds(expr->operands[0], marking) ? 1 : 2];
    double value = expr_value(expr, marking);
    uint32_t i = 0;
    while (i + 1 < expr->count && expr_value(expr->operands[i], marking) != value)
        i++;
    return expr->operands[i];
}

static Series expand(const Net *net, const Expr *expr, const Tokens *marking) {
    switch (expr->kind) {
    case EXPR_PARAMETER:
        if (net->rarity && expr->index == net->rarity->value->index)
            return series_monomial(1, 1);
        return expand(net, expr->operands[0], marking);
    case EXPR_NEGATE:
    case EXPR_ABS:
    case EXPR_SUBTRACT:
    case EXPR_ADD:
        return expand_sum(net, expr, marking);
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
        return expand_product(net, expr, marking);
    case EXPR_POWER:
        return expand_power(net, expr, marking);
    case EXPR_EXP:
    case EXPR_LOG:
    case EXPR_SQRT:
        return expand_function(net, expr, marking);
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_IF:
        return expand(net, chosen_operand(expr, marking), marking);
    default:
        return series_monomial(expr_value(expr, marking), 0);
    }
}

bool expr_power_at(const Net *net, const Expr *expr, const Tokens *marking, double *power) {
    Series series = expand(net, expr, marking);
    *power = series.terms[0].power;
    return series.count && !isnan(series.terms[0].coefficient) && !isnan(*power);
}

static int32_t rounded(double power) {
    return (int32_t)lround(fmax(-MAX_ORDER, fmin(MAX_ORDER, power)));
}

bool expr_order_at(const Net *net, const Expr *expr, const Tokens *marking, int32_t *order) {
    double power = 0;
    if (!expr_power_at(net, expr, marking, &power))
        return false;
    *order = rounded(power);
    return true;
}

int32_t transition_order_at(const Net *net, const Transition *transition, const Tokens *marking) {
    int32_t order = transition->order;
    if (transition->order_varies)
        expr_order_at(net, transition->pace, marking, &order);
    return order;
}

int32_t firings_base_order(const Net *net, const Target *target, const Tokens *marking,
                           const Firing *firings, uint32_t count) {
    int32_t lowest = INT32_MAX;
    for (uint32_t i = 0; i < count; i++) {
        int32_t order = transition_order_at(net, &net->transitions[firings[i].transition], marking);
        lowest = order < lowest ? order : lowest;
    }
    bool timed = count && net->transitions[firings->transition].timing != TIMING_IMMEDIATE;
    return timed ? target_base_order(target, lowest) : lowest;
}

/* What the form of an expression says of its order, for all markings x at once. Each kind is a case
 * of the next. */
typedef enum {
    SHAPE_ZERO,
    SHAPE_MONOMIAL, /* g(x) eps^power */
    SHAPE_FIXED,    /* of this lowest power wherever it is not 0 */
    SHAPE_ANY,
} ShapeKind;

typedef struct {
    ShapeKind kind;
    double power;
} Shape;

static Shape shape_of(const Net *net, const Expr *expr);

static ShapeKind wider(ShapeKind a, ShapeKind b) {
    return a > b ? a : b;
}

static Shape constant_shape(const Net *net, const Expr *expr) {
    Series series = expand(net, expr, NULL);
    if (series.count == 0 || isnan(series.terms[0].power))
        return (Shape){expr->value == 0 ? SHAPE_ZERO : SHAPE_FIXED, 0};
    bool monomial = series.count == 1 && isinf(series.horizon);
    return (Shape){monomial ? SHAPE_MONOMIAL : SHAPE_FIXED, series.terms[0].power};
}

/* Of a sum or a choice. Only monomials can be added: other first terms may cancel, and leave a
 * higher power. */
static Shape common_shape(const Net *net, const Expr *expr) {
    bool choice = expr->kind == EXPR_IF || expr->kind == EXPR_MIN || expr->kind == EXPR_MAX;
    Shape common = {SHAPE_ZERO, 0};
    for (uint32_t i = expr->kind == EXPR_IF; i < expr->count; i++) {
        Shape next = shape_of(net, expr->operands[i]);
        if (common.kind == SHAPE_ZERO) {
            common = next;
        } else if (next.kind != SHAPE_ZERO) {
            common.kind = wider(common.kind, next.kind);
            if (!series_same_power(common.power, next.power) ||
                (!choice && common.kind == SHAPE_FIXED))
                common.kind = SHAPE_ANY;
        }
    }
    return common;
}

static Shape product_shape(const Net *net, const Expr *expr) {
    Shape product = {SHAPE_MONOMIAL, 0};
    for (uint32_t i = 0; i < expr->count; i++) {
        Shape factor = shape_of(net, expr->operands[i]);
        if (factor.kind == SHAPE_ZERO)
            return factor;
        product.kind = wider(product.kind, factor.kind);
        product.power += expr->kind == EXPR_DIVIDE && i == 1 ? -factor.power : factor.power;
    }
    return product;
}

static bool is_free_of_eps(Shape shape) {
    return shape.kind <= SHAPE_MONOMIAL && series_same_power(shape.power, 0);
}

static Shape function_shape(const Net *net, const Expr *expr) {
    Shape first = shape_of(net, expr->operands[0]);
    if (expr->kind == EXPR_SQRT)
        return (Shape){first.kind, first.power / 2};
    if (expr->kind == EXPR_POWER) {
        const Expr *exponent = expr->operands[1];
        if (!is_free_of_eps(shape_of(net, exponent)))
            return (Shape){SHAPE_ANY, 0};
        if (exponent->constant)
            return (Shape){wider(first.kind, SHAPE_MONOMIAL), first.power * exponent->value};
    }
    return (Shape){is_free_of_eps(first) ? SHAPE_MONOMIAL : SHAPE_ANY, 0};
}

static Shape shape_of(const Net *net, const Expr *expr) {
    if (expr->constant)
        return constant_shape(net, expr);
    switch (expr->kind) {
    case EXPR_NEGATE:
    case EXPR_ABS:
    case EXPR_SUBTRACT:
    case EXPR_ADD:
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_IF:
        return common_shape(net, expr);
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
        return product_shape(net, expr);
    case EXPR_POWER:
    case EXPR_EXP:
    case EXPR_LOG:
    case EXPR_SQRT:
        return function_shape(net, expr);
    default:
        return (Shape){SHAPE_MONOMIAL, 0};
    }
}

/* A trial marking holds `base` tokens in each place, and fewer than `spread` more, by its number.
 * Without a spread it is the initial marking. */
typedef struct {
    Tokens base;
    uint32_t spread;
} Trial;

static const Trial TRIALS[] = {{0, 0}, {0, 1}, {1, 1}, {2, 1}, {0, 2}, {1, 3}, {3, 7}, {1000, 7}};

typedef struct {
    const Net *net;
    Trial trial;
    Tokens *marking;
} Filling;

static void fill_place(void *context, uint32_t place) {
    Filling *filling = context;
    Trial trial = filling->trial;
    filling->marking[place] =
        trial.spread ? trial.base + (Tokens)(place % trial.spread) : filling->net->initial[place];
}

/* The lowest power in the trial markings that enable the transition, or failing those in any. */
static double typical_power(const Net *net, const Transition *transition, Tokens *marking) {
    double enabled = INFINITY, any = INFINITY;
    for (size_t i = 0; i < LENGTH(TRIALS); i++) {
        double power = 0;
        transition_fill_trial(transition, fill_place, &(Filling){net, TRIALS[i], marking}, marking);
        if (!expr_power_at(net, transition->pace, marking, &power))
            continue;
        any = fmin(any, power);
        if (expr_holds(transition->guard, marking) && expr_value(transition->pace, marking) > 0)
            enabled = fmin(enabled, power);
    }
    return isfinite(enabled) ? enabled : isfinite(any) ? any : 0;
}

/* Returns false if the rate is always 0, so that its order means nothing. */
static bool infer_order(const Net *net, Transition *transition, Tokens *scratch) {
    if (transition->order_given || !net->rarity)
        return true;
    Shape shape = shape_of(net, transition->pace);
    transition->order_varies = shape.kind == SHAPE_ANY;
    double power = transition->order_varies ? typical_power(net, transition, scratch) : shape.power;
    transition->order_varies = transition->order_varies && transition->timing != TIMING_DELAY;
    transition->order = rounded(power);
    transition->order_rounded = !series_same_power(power, transition->order);
    return shape.kind != SHAPE_ZERO;
}

static void settle_eps(Net *net) {
    for (uint32_t t = 0; net->rarity && t < net->transition_count; t++) {
        if (expr_mentions(net->transitions[t].pace, net->rarity->value->index)) {
            net->eps = net->rarity->value->value;
            return;
        }
    }
    net->rarity = NULL;
    net_orders_from_sizes(net);
}

void net_infer_orders(Net *net) {
    settle_eps(net);
    int32_t lowest_timed = INT32_MAX, lowest_immediate = INT32_MAX;
    Tokens *scratch = memory_allocate(net->place_count, sizeof *scratch);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        Transition *transition = &net->transitions[t];
        int32_t *lowest =
            transition->timing == TIMING_IMMEDIATE ? &lowest_immediate : &lowest_timed;
        /* A rate that is always 0 repairs nothing, but setting a repair rate to 0 must not turn the
         * failures into repairs. */
        bool counts =
            infer_order(net, transition, scratch) || transition->timing != TIMING_IMMEDIATE;
        if (counts && transition->order < *lowest)
            *lowest = transition->order;
    }
    memory_free(scratch);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        Transition *transition = &net->transitions[t];
        int32_t lowest = transition->timing == TIMING_IMMEDIATE ? lowest_immediate : lowest_timed;
        if (!transition->role_given)
            transition->role = transition->order > lowest ? ROLE_FAILURE : ROLE_REPAIR;
    }
}
