#include "model/analysis/value_range.h"

#include <math.h>

typedef struct {
    const ValueRange *places; /* or NULL, and then the bounds are two markings */
    const Tokens *low, *high;
    uint64_t work;
} Evaluator;

static const ValueRange ANY = {-INFINITY, INFINITY};

static ValueRange evaluate(Evaluator *evaluator, const Expr *expr);

static ValueRange truth(bool may_fail, bool may_hold) {
    return (ValueRange){may_fail ? 0 : 1, may_hold ? 1 : 0};
}

static ValueRange hull(ValueRange a, ValueRange b) {
    return (ValueRange){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static ValueRange between(double a, double b) {
    return (ValueRange){fmin(a, b), fmax(a, b)};
}

static bool is_bounded(ValueRange range) {
    return isfinite(range.high - range.low);
}

/* Rounding is monotone, so the ends computed in doubles hold every value computed in doubles. */
static ValueRange combine(ExprKind kind, ValueRange a, ValueRange b) {
    bool may_meet = a.low <= b.high && b.low <= a.high;
    bool may_differ = a.low != b.high || a.high != b.low;
    switch (kind) {
    case EXPR_ADD:
        return (ValueRange){a.low + b.low, a.high + b.high};
    case EXPR_SUBTRACT:
        return (ValueRange){a.low - b.high, a.high - b.low};
    case EXPR_MULTIPLY:
        return hull(between(a.low * b.low, a.low * b.high),
                    between(a.high * b.low, a.high * b.high));
    case EXPR_DIVIDE:
        return b.low > 0 || b.high < 0 ? hull(between(a.low / b.low, a.low / b.high),
                                              between(a.high / b.low, a.high / b.high))
                                       : ANY;
    case EXPR_MODULO:
        return b.low > 0 ? (ValueRange){0, b.high} : ANY;
    case EXPR_MIN:
        return (ValueRange){fmin(a.low, b.low), fmin(a.high, b.high)};
    case EXPR_MAX:
        return (ValueRange){fmax(a.low, b.low), fmax(a.high, b.high)};
    case EXPR_LESS:
        return truth(a.high >= b.low, a.low < b.high);
    case EXPR_AT_MOST:
        return truth(a.high > b.low, a.low <= b.high);
    case EXPR_GREATER:
        return combine(EXPR_LESS, b, a);
    case EXPR_AT_LEAST:
        return combine(EXPR_AT_MOST, b, a);
    case EXPR_EQUAL:
        return truth(may_differ, may_meet);
    case EXPR_UNEQUAL:
        return truth(may_meet, may_differ);
    default:
        return ANY;
    }
}

static ValueRange fold(Evaluator *evaluator, const Expr *expr) {
    ValueRange range = evaluate(evaluator, expr->operands[0]);
    for (uint32_t i = 1; i < expr->count; i++) {
        ValueRange next = evaluate(evaluator, expr->operands[i]);
        if (evaluator->places && !(is_bounded(range) && is_bounded(next)))
            range = expr_is_comparison(expr) ? truth(true, true) : ANY;
        else
            range = combine(expr->kind, range, next);
    }
    return range;
}

/* `and` and `or` stop at the first operand that decides them. */
static ValueRange junction(Evaluator *evaluator, const Expr *expr) {
    bool is_or = expr->kind == EXPR_OR, open = false;
    for (uint32_t i = 0; i < expr->count; i++) {
        ValueRange part = evaluate(evaluator, expr->operands[i]);
        bool may_fail = value_range_may_be_false(part), may_hold = value_range_may_be_true(part);
        if (is_or ? !may_fail : !may_hold)
            return truth(may_fail, may_hold);
        open = open || (may_fail && may_hold);
    }
    return truth(open || is_or, open || !is_or);
}

static ValueRange choice(Evaluator *evaluator, const Expr *expr) {
    ValueRange test = evaluate(evaluator, expr->operands[0]);
    if (!value_range_may_be_true(test))
        return evaluate(evaluator, expr->operands[2]);
    ValueRange then = evaluate(evaluator, expr->operands[1]);
    return value_range_may_be_false(test) ? hull(then, evaluate(evaluator, expr->operands[2]))
                                          : then;
}

static ValueRange point_or_any(Evaluator *evaluator, const Expr *expr) {
    for (uint32_t i = 0; i < expr->count; i++)
        if (!value_range_is_point(evaluate(evaluator, expr->operands[i])))
            return ANY;
    evaluator->work += expr->size;
    double value = expr_value(expr, evaluator->low);
    return (ValueRange){value, value};
}

static ValueRange function_of(ExprKind kind, ValueRange range) {
    if (!is_bounded(range) || (kind == EXPR_SQRT && range.low < 0) || kind == EXPR_EXP ||
        kind == EXPR_LOG)
        return ANY;
    ValueRange ends = between(expr_operate(kind, range.low, 0), expr_operate(kind, range.high, 0));
    return kind == EXPR_ABS && value_range_may_be_false(range) ? (ValueRange){0, ends.high} : ends;
}

static ValueRange by_kind(Evaluator *evaluator, const Expr *expr) {
    ExprKind kind = expr->kind;
    if (kind == EXPR_PLACE)
        return evaluator->places
                   ? evaluator->places[expr->index]
                   : (ValueRange){evaluator->low[expr->index], evaluator->high[expr->index]};
    if (kind == EXPR_IF)
        return choice(evaluator, expr);
    if (kind == EXPR_NOT || (kind == EXPR_NEGATE && evaluator->places)) {
        ValueRange range = evaluate(evaluator, expr->operands[0]);
        return kind == EXPR_NOT
                   ? truth(value_range_may_be_true(range), value_range_may_be_false(range))
                   : (ValueRange){-range.high, -range.low};
    }
    if (evaluator->places && expr->count == 1 && kind < EXPR_ADD)
        return function_of(kind, evaluate(evaluator, expr->operands[0]));
    if (evaluator->places && expr->count == 1)
        return ANY;
    if (kind == EXPR_AND || kind == EXPR_OR)
        return junction(evaluator, expr);
    if (evaluator->places || kind == EXPR_ADD || kind == EXPR_SUBTRACT || expr_is_comparison(expr))
        return fold(evaluator, expr);
    return point_or_any(evaluator, expr);
}

static ValueRange evaluate(Evaluator *evaluator, const Expr *expr) {
    evaluator->work++;
    if (expr->constant && evaluator->places && !isfinite(expr->value))
        return ANY;
    ValueRange range =
        expr->constant ? (ValueRange){expr->value, expr->value} : by_kind(evaluator, expr);
    return isnan(range.low) || isnan(range.high) ? ANY : range;
}

ValueRange value_range_over(const ValueRange *places, const Expr *expr) {
    return evaluate(&(Evaluator){.places = places}, expr);
}

ValueRange value_range_between(const Tokens *low, const Tokens *high, const Expr *expr,
                               uint64_t *work) {
    Evaluator evaluator = {.low = low, .high = high};
    ValueRange range = evaluate(&evaluator, expr);
    *work += evaluator.work;
    return range;
}
