#include "model/base/wide.h"

#include <float.h>
#include <stdio.h>

static const long double LOG10_OF_2 = 0.301029995663981195213738894724493027L;

Wide wide_from_unusual(double value, int64_t exponent) {
    if (!isfinite(value))
        return (Wide){value, 0};
    int own = 0;
    double fraction = frexp(value, &own);
    return (Wide){2 * fraction, exponent + own - 1};
}

Wide wide_sqrt(Wide a) {
    int64_t odd = a.exponent & 1;
    return wide_scaled(sqrt(a.mantissa * (double)(1 + odd)), (a.exponent - odd) / 2);
}

double wide_log(Wide a) {
    return log(a.mantissa) + (double)a.exponent * M_LN2;
}

double wide_log10(Wide a) {
    return (double)(log10l(a.mantissa) + (long double)a.exponent * LOG10_OF_2);
}

Wide wide_exp(double power) {
    if (fabs(power) < 700 || !(fabs(power) < 1e18))
        return wide(exp(power));
    double twos = floor(power / M_LN2);
    return wide_scaled(exp2(power / M_LN2 - twos), (int64_t)twos);
}

bool wide_fits_double(Wide a) {
    return wide_is_finite(a) && a.exponent >= DBL_MIN_EXP - 1 && a.exponent < DBL_MAX_EXP;
}

/* |a| = *leading * 10^result, with *leading between 1 and 10. */
static long long decimal_exponent(Wide a, long double *leading) {
    long double logarithm = log10l(fabs(a.mantissa)) + (long double)a.exponent * LOG10_OF_2;
    long double tens = floorl(logarithm);
    *leading =
        wide_fits_double(a) ? fabs(wide_double(a)) / powl(10, tens) : powl(10, logarithm - tens);
    return (long long)tens;
}

WideText wide_text(Wide a, int digits, Rounding rounding) {
    WideText out = {"0"};
    if (!wide_is_finite(a))
        snprintf(out.text, sizeof out.text, "%s",
                 isnan(a.mantissa) ? "unknown"
                 : a.mantissa < 0  ? "-infinite"
                                   : "infinite");
    if (!wide_is_finite(a) || wide_is_zero(a))
        return out;
    long double leading = 0, unit = powl(10, digits - 1);
    long long tens = decimal_exponent(a, &leading);
    long double scaled = leading * unit, whole = roundl(scaled);
    /* The double nearest to 0.1 is 0.1 in either direction. */
    if (rounding != ROUND_NEAREST && fabsl(scaled - whole) > scaled * DBL_EPSILON)
        whole = (rounding == ROUND_UP) == (a.mantissa > 0) ? ceill(scaled) : floorl(scaled);
    if (whole >= 10 * unit) {
        whole = unit;
        tens++;
    }
    leading = copysignl(whole / unit, a.mantissa);
    if (tens >= -2 && tens < digits && tens < 6)
        snprintf(out.text, sizeof out.text, "%.*Lf", digits - 1 - (int)tens,
                 leading * powl(10, (long double)tens));
    else
        snprintf(out.text, sizeof out.text, "%.*Lfe%lld", digits - 1, leading, tens);
    return out;
}
