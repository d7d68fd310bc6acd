#include "model/distributions/distribution.h"

static const char *fault(double a, double b) {
    (void)b;
    return a <= 0 ? "t must be positive" : NULL;
}

static double scale(double a, double b) {
    (void)b;
    return a;
}

static double draw(double a, double b, const gsl_rng *stream) {
    (void)b;
    (void)stream;
    return a;
}

static double hazard(double a, double b, double time) {
    (void)b;
    return time < a ? 0 : INFINITY;
}

static DelaySupport support(double a, double b) {
    (void)b;
    return (DelaySupport){a, a};
}

static FixedDelay node(double a, double b, double steps) {
    (void)b;
    return (FixedDelay){a, steps == 0};
}

/* Its hazard rate is its hazard: both are 0 until it ends, and then infinite. */
const Distribution DETERMINISTIC_DISTRIBUTION = {
    "deterministic", "deterministic(t)", 1,           fault, scale, "1 a /", draw, hazard,
    hazard,          .support = support, .node = node};
