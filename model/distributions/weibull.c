#include "model/distributions/distribution.h"

#include <gsl/gsl_randist.h>

static const char *fault(double a, double b) {
    return a <= 0 || b <= 0 ? "the shape and the scale must be positive" : NULL;
}

static double scale(double a, double b) {
    (void)a;
    return b;
}

static double draw(double a, double b, const gsl_rng *stream) {
    return gsl_ran_weibull(stream, b, a);
}

static double hazard(double a, double b, double time) {
    return pow(time / b, a);
}

static double hazard_rate(double a, double b, double time) {
    return a / b * pow(time / b, a - 1);
}

static double time_of_hazard(double a, double b, double sum) {
    return b * pow(sum, 1 / a);
}

static FixedDelay node(double a, double b, double steps) {
    steps *= fmin(1, a);
    return (FixedDelay){b * exp(steps / a), exp(steps - expm1(steps))};
}

const Distribution WEIBULL_DISTRIBUTION = {
    "weibull",   "weibull(shape, scale)",          2,           fault, scale, "1 b /", draw, hazard,
    hazard_rate, .time_of_hazard = time_of_hazard, .node = node};
