#include "model/distributions/distribution.h"

#include "model/distributions/incomplete_gamma.h"

#include <gsl/gsl_randist.h>

static const char *fault(double a, double b) {
    return a <= 0 || b <= 0 ? "the shape and the scale must be positive" : NULL;
}

static double scale(double a, double b) {
    return a * b;
}

static double draw(double a, double b, const gsl_rng *stream) {
    return gsl_ran_gamma(stream, a, b);
}

static double hazard(double a, double b, double time) {
    GammaTails tails = gamma_tails(a, time / b);
    return tails.below < 0.5 ? -log1p(-tails.below) : -log(tails.above);
}

static double hazard_rate(double a, double b, double time) {
    return gamma_density(a, time / b) / b / gamma_tails(a, time / b).above;
}

static FixedDelay node(double a, double b, double steps) {
    steps /= fmax(1, sqrt(a));
    return (FixedDelay){a * b * exp(steps), exp(a * (steps - expm1(steps)))};
}

const Distribution GAMMA_DISTRIBUTION = {
    "gamma",      "gamma(shape, scale)", 2, fault, scale, "1 a b * /", draw, hazard, hazard_rate,
    .node = node, .phase_rate = "1 b /"};
