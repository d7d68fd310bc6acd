#include "model/distributions/incomplete_gamma.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <math.h>

/* From these shapes on, Stirling's series and the uniform expansion are right to ten digits with
 * the terms that are written here. */
static const double STIRLING_FROM = 15, UNIFORM_FROM = 1e4;

/* r - 1 - log(r) for r = x / a. Near r = 1 its terms cancel, so it is summed as in Loader (2000).
 */
static double deviance(double a, double x) {
    double excess = (x - a) / a, v = excess / (2 + excess);
    if (fabs(v) > 0.1)
        return excess - log(x / a);
    double sum = 0;
    for (unsigned odd = 19; odd > 1; odd -= 2)
        sum = (sum + 1.0 / odd) * v * v;
    return v * (excess - 2 * sum);
}

/* x^a exp(-x) / Gamma(a + 1) */
static double leading_term(double a, double x) {
    if (a < STIRLING_FROM)
        return exp(a * log(x) - x) / tgamma(a + 1);
    double s = 1 / (a * a);
    double correction = (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s / 1680))) / a;
    return exp(-a * deviance(a, x) - correction) / sqrt(2 * M_PI * a);
}

/* P, for x < a + 1. */
static double series(double a, double x) {
    double term = 1, sum = 1;
    for (unsigned n = 1; term > DBL_EPSILON * sum; n++) {
        term *= x / (a + n);
        sum += term;
    }
    return leading_term(a, x) * sum;
}

/* Q, for x >= a + 1: Legendre's continued fraction, by Lentz's method. */
static double continued_fraction(double a, double x) {
    double b = x + 1 - a, c = INFINITY, d = 1 / b, value = d, factor = 0;
    for (unsigned n = 1; fabs(factor - 1) > 4 * DBL_EPSILON; n++) {
        double numerator = n * (a - n);
        b += 2;
        d = 1 / (b + numerator * d);
        c = b + numerator / c;
        factor = c * d;
        value *= factor;
    }
    return a * leading_term(a, x) * value;
}

/* Q, for x < a + 1 and a so small that 1 - P would cancel: the Taylor series in x. */
static double above_for_small_shape(double a, double x) {
    double exponent = a * (log(x) + M_EULER - a * M_PI * M_PI / 12), term = -1, sum = 0;
    for (unsigned n = 1; fabs(term) > DBL_EPSILON; n++) {
        term *= -x / n;
        sum += term / (a + n);
    }
    return a * exp(exponent) * sum - expm1(exponent);
}

/* The first two terms of Temme's (1979) expansion, which holds uniformly in x. */
static GammaTails uniform_expansion(double a, double x) {
    double mu = (x - a) / a, half_square = deviance(a, x);
    double eta = copysign(sqrt(2 * half_square), mu), first = 0, second = 0;
    if (fabs(eta) < 0.01) {
        first = -1.0 / 3 + eta * (1.0 / 12 - eta * (2.0 / 135 - eta / 864));
        second = -1.0 / 540 - eta * (1.0 / 288 - eta / 378);
    } else {
        first = 1 / mu - 1 / eta;
        second = pow(eta, -3) - (1.0 / 12 + (1 + 1 / mu) / mu) / mu;
    }
    double rest = exp(-a * half_square) / sqrt(2 * M_PI * a) * (first + second / a);
    double z = eta * sqrt(a / 2);
    return (GammaTails){fmax(0, erfc(-z) / 2 - rest), fmax(0, erfc(z) / 2 + rest)};
}

GammaTails gamma_tails(double shape, double x) {
    if (x == 0 || isinf(x))
        return (GammaTails){x > 0, x == 0};
    if (shape >= UNIFORM_FROM)
        return uniform_expansion(shape, x);
    if (x >= shape + 1) {
        double above = leading_term(shape, x) > 0 ? continued_fraction(shape, x) : 0;
        return (GammaTails){1 - above, above};
    }
    double below = fmin(1, series(shape, x));
    return (GammaTails){below, shape < 1e-5 ? above_for_small_shape(shape, x) : 1 - below};
}

double gamma_density(double shape, double x) {
    if (x == 0)
        return shape < 1 ? INFINITY : shape == 1 ? 1.0 : 0.0;
    return isinf(x) ? 0 : leading_term(shape, x) * shape / x;
}
