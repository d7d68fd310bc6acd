#include "study/writing/figures.h"

#include <inttypes.h>
#include <stdio.h>

enum { LEAST_DIGITS = 3, MOST_DIGITS = 10 };

Figure figure_count(uint64_t count) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    Figure figure = {""};
    for (int i = 0, at = 0; i < length; i++) {
        if (i && (length - i) % 3 == 0)
            figure.text[at++] = ',';
        figure.text[at++] = digits[i];
    }
    return figure;
}

Figure figure_ratio(double ratio) {
    Figure figure = {"-"};
    if (ratio >= 9.95 && ratio < 1e6) {
        double unit = pow(10, fmax(0, floor(log10(ratio)) - 1));
        return figure_count((uint64_t)(round(ratio / unit) * unit));
    }
    if (ratio >= 1e-4 && ratio < 9.95)
        snprintf(figure.text, sizeof figure.text, "%.2g", ratio);
    else if (isfinite(ratio))
        snprintf(figure.text, sizeof figure.text, "%s",
                 wide_text(wide(ratio), 2, ROUND_NEAREST).text);
    return figure;
}

Figure figure_percent(double share) {
    Figure figure = {"-"};
    if (isfinite(share))
        snprintf(figure.text, sizeof figure.text, "%s%%", figure_ratio(100 * share).text);
    return figure;
}

Figure figure_seconds(double seconds) {
    Figure figure;
    if (seconds < 0.9995)
        snprintf(figure.text, sizeof figure.text, "%.*f ms", seconds < 0.01, 1000 * seconds);
    else
        snprintf(figure.text, sizeof figure.text, "%.1f s", seconds);
    return figure;
}

/* The digits of the interval's upper end, down to the first that its half-width changes. */
static int sure_digits(Interval interval) {
    Wide half_width = wide_abs(wide_times(wide_subtract(interval.high, interval.low), 0.5));
    double digits = floor(wide_log10(wide_abs(interval.high))) - floor(wide_log10(half_width)) + 1;
    return isnan(digits) ? LEAST_DIGITS : (int)fmax(LEAST_DIGITS, fmin(digits, MOST_DIGITS));
}

/* Zeros at the end of the most digits that are ever shown say nothing. */
static void trim_zeros(char *text) {
    char *end = text + strcspn(text, "e"), *kept = end;
    if (!strchr(text, '.'))
        return;
    while (kept[-1] == '0')
        kept--;
    memmove(kept - (kept[-1] == '.'), end, strlen(end) + 1);
}

Figure figure_estimate(const Result *result) {
    int digits = sure_digits(result->interval);
    Figure figure;
    snprintf(figure.text, sizeof figure.text, "%s",
             wide_text(result->estimate, digits, ROUND_NEAREST).text);
    if (digits == MOST_DIGITS)
        trim_zeros(figure.text);
    return figure;
}

Figure figure_verdict(const Result *result) {
    static const char *const VERDICTS[] = {"false", "true", "undecided"}, *const RELATIONS[] = {
                                                                              "<",  "<=", ">",
                                                                              ">=", "==", "!="};
    Threshold threshold = result->measure.threshold;
    Figure figure;
    snprintf(figure.text, sizeof figure.text, "%s %.15g is %s",
             RELATIONS[threshold.relation - EXPR_LESS], threshold.bound,
             VERDICTS[result_verdict(result)]);
    return figure;
}

Figure figure_interval(Interval interval) {
    int digits = sure_digits(interval);
    digits += digits < MOST_DIGITS && !wide_is_zero(interval.low);
    Figure figure;
    snprintf(figure.text, sizeof figure.text, "[%s, %s]",
             wide_text(interval.low, digits, ROUND_DOWN).text,
             wide_text(interval.high, digits, ROUND_UP).text);
    return figure;
}

const char *figure_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}
