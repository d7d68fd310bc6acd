#include "model/distributions/distribution.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

static const char *fault(double a, double b) {
    (void)a;
    return b <= 0 ? "sigma must be positive" : NULL;
}

static double scale(double a, double b) {
    (void)b;
    return exp(a);
}

static double draw(double a, double b, const gsl_rng *stream) {
    return gsl_ran_lognormal(stream, a, b);
}

static double hazard(double a, double b, double time) {
    double ended = time > 0 ? gsl_cdf_lognormal_P(time, a, b) : 0;
    return ended < 0.5 ? -log1p(-ended) : -log(gsl_cdf_lognormal_Q(time, a, b));
}

static double hazard_rate(double a, double b, double time) {
    return time > 0 ? gsl_ran_lognormal_pdf(time, a, b) / gsl_cdf_lognormal_Q(time, a, b) : 0;
}

static FixedDelay node(double a, double b, double steps) {
    steps /= fmax(1, b);
    return (FixedDelay){exp(a + b * steps), exp(-steps * steps / 2)};
}

const Distribution LOGNORMAL_DISTRIBUTION = {
    "lognormal", "lognormal(mu, sigma)", 2, fault, scale, "a ~ e", draw, hazard, hazard_rate,
    .node = node};
