#include "sim/numbers/statistics/interval.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>

/* Past this many hits and misses, the normal limit with its skew term is right to 1e-5 of the
 * interval's width, and summing the terms would be slow. */
static const double NORMAL_LIMIT_FROM = 1e5;

double interval_quantile(double confidence, uint64_t runs) {
    double tail = (1 - confidence) / 2;
    if (runs > 100000)
        return gsl_cdf_ugaussian_Qinv(tail);
    return gsl_cdf_tdist_Qinv(tail, runs > 1 ? (double)(runs - 1) : 1);
}

/* For k <= n/2. At large n, log(n!) - log((n-k)!) would cancel, so Stirling's series takes over. */
static double log_choose(double n, double k) {
    if (n < 1e5)
        return gsl_sf_lngamma(n + 1) - gsl_sf_lngamma(n - k + 1) - gsl_sf_lngamma(k + 1);
    return k * log(n) - (n - k + 0.5) * log1p(-k / n) - k + (1 / n - 1 / (n - k)) / 12 -
           gsl_sf_lngamma(k + 1);
}

/* P(X >= k) for p <= k/n, or P(X <= k) for p >= k/n, with X binomial. The terms fall from k on. */
static double binomial_tail(double k, double n, double p, bool upwards) {
    double term = exp(log_choose(n, k) + k * log(p) + (n - k) * log1p(-p));
    double odds = p / (1 - p), sum = 0;
    while (term > 1e-17 * sum) {
        sum += term;
        term *= upwards ? odds * (n - k) / (k + 1) : k / ((n - k + 1) * odds);
        k += upwards ? 1 : -1;
    }
    return sum;
}

/* The quantile of the beta distribution at z standard deviations, by the expansion of Cornish and
 * Fisher (1937). */
static double beta_quantile(double a, double b, double z) {
    double deviation = sqrt(a * b / (a + b + 1)) / (a + b);
    double skew = 2 * (b - a) * sqrt(a + b + 1) / ((a + b + 2) * sqrt(a * b));
    return a / (a + b) + deviation * (z + skew * (z * z - 1) / 6);
}

/* The p at which k hits or more (for the lower end), or k or fewer, have probability `tail`. GSL's
 * own inverse of the beta distribution does not converge for large n. */
static double binomial_end(double k, double n, double tail, bool lower) {
    if (k == 0)
        return lower ? 0 : -expm1(log(tail) / n);
    if (2 * k > n)
        return 1 - binomial_end(n - k, n, tail, !lower);
    if (k > NORMAL_LIMIT_FROM)
        return lower ? beta_quantile(k, n - k + 1, gsl_cdf_ugaussian_Pinv(tail))
                     : beta_quantile(k + 1, n - k, gsl_cdf_ugaussian_Qinv(tail));
    double inside = k / n, outside = lower ? inside * tail / 4 : 1;
    while (fabs(inside - outside) > 1e-9 * inside) {
        double middle = sqrt(inside * outside);
        *(binomial_tail(k, n, middle, lower) > tail ? &inside : &outside) = middle;
    }
    return outside;
}

Interval interval_binomial(uint64_t hits, uint64_t runs, double confidence) {
    double tail = (1 - confidence) / 2;
    return (Interval){wide(binomial_end((double)hits, (double)runs, tail, true)),
                      wide(binomial_end((double)hits, (double)runs, tail, false))};
}
