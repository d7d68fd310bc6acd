#include "sim/numbers/statistics/result.h"

#include "sim/tuning/samplers.h"

#include <stdarg.h>
#include <stdio.h>

const char *const CLOCK_METHOD_NAMES[CLOCK_METHODS] = {"", "regenerative", "calendar"};

bool result_has_warning(const Result *result, WarningCode code) {
    for (unsigned i = 0; i < result->warning_count; i++)
        if (result->warnings[i].code == code)
            return true;
    return false;
}

void result_warn(Result *result, WarningCode code, const char *format, ...) {
    if (result_has_warning(result, code) || result->warning_count == MAX_WARNINGS)
        return;
    Warning *warning = &result->warnings[result->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

void result_forget_warnings(Result *result, WarningKind kind) {
    unsigned kept = 0;
    for (unsigned i = 0; i < result->warning_count; i++)
        if (WARNING_FORMS[result->warnings[i].code].kind != kind)
            result->warnings[kept++] = result->warnings[i];
    result->warning_count = kept;
}

bool result_can_tell(const Result *result) {
    return result_precision(result) < CHECK_ROUGHEST;
}

bool result_has_warning_of(const Result *result, WarningKind kind) {
    for (unsigned i = 0; i < result->warning_count; i++)
        if (WARNING_FORMS[result->warnings[i].code].kind == kind)
            return true;
    return false;
}

static bool has_sound_error(const Result *result) {
    return result->hits && wide_is_finite(result->std_error) && wide_is_finite(result->estimate);
}

/* Where the value lies by one result alone. */
static Interval range_of(const Result *result, Wide margin) {
    Interval range = result->has_bounds ? result->bounds : (Interval){WIDE_ZERO, WIDE_INFINITY};
    if (!has_sound_error(result))
        return result->runs ? range : result->interval;
    Interval own = {wide_subtract(result->estimate, margin), wide_add(result->estimate, margin)};
    /* It is the rate of failing that runs measure, and a mean time is its reciprocal. */
    double share = wide_ratio(margin, result->estimate);
    if (measure_has(&result->measure, TRAIT_MEAN_TIME))
        own = (Interval){wide_times(result->estimate, 1 / (1 + share)),
                         share < 1 ? wide_times(result->estimate, 1 / (1 - share)) : WIDE_INFINITY};
    return (Interval){wide_max(range.low, own.low), wide_min(range.high, own.high)};
}

/* The margins are shared so that they add up to some standard errors of the difference. */
bool result_falls_short(const Result *result, const Result *other) {
    const Result *pair[] = {result, other};
    Wide squares[2], sum = WIDE_ZERO;
    Interval ranges[2];
    for (unsigned i = 0; i < 2; i++) {
        squares[i] = has_sound_error(pair[i])
                         ? wide_multiply(pair[i]->std_error, pair[i]->std_error)
                         : WIDE_ZERO;
        sum = wide_add(sum, squares[i]);
    }
    for (unsigned i = 0; i < 2; i++) {
        Wide error = wide_is_zero(sum) ? WIDE_ZERO : wide_divide(squares[i], wide_sqrt(sum));
        ranges[i] = range_of(pair[i], wide_add(wide_times(error, SIGNIFICANT_ERRORS),
                                               wide_times(pair[i]->estimate, DISAGREEMENT_SHARE)));
    }
    return measure_has(&result->measure, TRAIT_MEAN_TIME)
               ? wide_less(ranges[1].high, ranges[0].low)
               : wide_less(ranges[0].high, ranges[1].low);
}

void result_cover(Result *result, const Result *other) {
    result->interval = (Interval){wide_min(result->interval.low, other->interval.low),
                                  wide_max(result->interval.high, other->interval.high)};
    result->std_error =
        wide_max(result->std_error,
                 wide_times(wide_abs(wide_subtract(result->estimate, other->estimate)), 0.5));
}

void result_keep_within(Result *result, Interval bounds) {
    if (result->has_bounds)
        bounds = (Interval){interval_clamp(result->bounds, bounds.low),
                            interval_clamp(result->bounds, bounds.high)};
    result->has_bounds = true;
    result->bounds = bounds;
    result->estimate = interval_clamp(bounds, result->estimate);
    result->interval = (Interval){interval_clamp(bounds, result->interval.low),
                                  interval_clamp(bounds, result->interval.high)};
    if (!wide_less(result->interval.low, result->interval.high))
        result->interval = bounds;
}

void result_set_certain(Result *result, Wide value) {
    result_set_bounds(result, (Interval){value, value});
    result->std_error = WIDE_ZERO;
    result->exact = true;
}

void result_set_bounds(Result *result, Interval bounds) {
    result->has_bounds = true;
    result->interval = result->bounds = bounds;
    result->estimate = wide_times(wide_add(bounds.low, bounds.high), 0.5);
    result->std_error = wide_times(wide_subtract(bounds.high, bounds.low), 0.5);
    result->runs = result->hits = result->steps = result->sensitivity_count = 0;
    result->earlier_runs = 0;
}

static bool is_certain(const Result *result) {
    Interval interval = result->interval;
    return interval.low.mantissa == interval.high.mantissa &&
           interval.low.exponent == interval.high.exponent;
}

double result_relative_error(const Result *result) {
    if (is_certain(result))
        return 0;
    return wide_is_zero(result->estimate)
               ? NAN
               : wide_ratio(result->std_error, wide_abs(result->estimate));
}

double result_precision(const Result *result) {
    if (is_certain(result))
        return 0;
    Wide width = wide_subtract(result->interval.high, result->interval.low);
    return wide_ratio(width, wide_abs(result->estimate)) / 2;
}

Verdict result_verdict(const Result *result) {
    Threshold threshold = result->measure.threshold;
    Wide bound = wide(threshold.bound);
    double low = wide_subtract(result->interval.low, bound).mantissa,
           high = wide_subtract(result->interval.high, bound).mantissa;
    bool at_low = expr_operate(threshold.relation, low, 0) != 0,
         at_high = expr_operate(threshold.relation, high, 0) != 0;
    return at_low != at_high || !(low >= 0 || high <= 0) ? VERDICT_OPEN
           : at_low                                      ? VERDICT_TRUE
                                                         : VERDICT_FALSE;
}
