#include "model/distributions/distribution.h"

static const char *fault(double a, double b) {
    return a < 0 || b <= 0 || b < a ? "it needs 0 <= a <= b and b > 0" : NULL;
}

static double scale(double a, double b) {
    return (a + b) / 2;
}

static double draw(double a, double b, const gsl_rng *stream) {
    return a + (b - a) * gsl_rng_uniform(stream);
}

static double hazard(double a, double b, double time) {
    return time >= b ? INFINITY : time <= a ? 0 : -log1p((a - time) / (b - a));
}

static double hazard_rate(double a, double b, double time) {
    return time < a ? 0 : time < b ? 1 / (b - time) : INFINITY;
}

static DelaySupport support(double a, double b) {
    return (DelaySupport){a, b};
}

static FixedDelay node(double a, double b, double steps) {
    return (FixedDelay){a + (b - a) / (1 + exp(-steps)), 2 / (1 + cosh(steps))};
}

const Distribution UNIFORM_DISTRIBUTION = {"uniform",   "uniform(a, b)",    2,           fault,
                                           scale,       "2 a b + /",        draw,        hazard,
                                           hazard_rate, .support = support, .node = node};
