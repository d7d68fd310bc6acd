#include "sim/result.h"

#include <stdarg.h>
#include <stdio.h>

void result_warn(Result *result, const char *code, const char *format, ...) {
    for (unsigned i = 0; i < result->warning_count; i++)
        if (strcmp(result->warnings[i].code, code) == 0)
            return;
    if (result->warning_count == MAX_WARNINGS)
        return;
    Warning *warning = &result->warnings[result->warning_count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

void result_set_certain(Result *result, Wide value) {
    result->estimate = value;
    result->std_error = WIDE_ZERO;
    result->interval = (Interval){value, value};
}

static bool is_certain(const Result *result) {
    Interval interval = result->interval;
    return interval.low.mantissa == interval.high.mantissa &&
           interval.low.exponent == interval.high.exponent;
}

double result_relative_error(const Result *result) {
    if (is_certain(result))
        return 0;
    return wide_is_zero(result->estimate) ? NAN : wide_ratio(result->std_error, result->estimate);
}

double result_precision(const Result *result) {
    if (is_certain(result))
        return 0;
    Wide width = wide_subtract(result->interval.high, result->interval.low);
    return wide_ratio(width, result->estimate) / 2;
}
