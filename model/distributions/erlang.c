#include "model/distributions/distribution.h"

static const char *fault(double a, double b) {
    if (a < 1 || a > floor(a))
        return "k must be a whole number, at least 1";
    return b <= 0 ? "the rate must be positive" : NULL;
}

static double scale(double a, double b) {
    return GAMMA_DISTRIBUTION.scale(a, 1 / b);
}

static double draw(double a, double b, const gsl_rng *stream) {
    return GAMMA_DISTRIBUTION.draw(a, 1 / b, stream);
}

static double hazard(double a, double b, double time) {
    return GAMMA_DISTRIBUTION.hazard(a, 1 / b, time);
}

static double hazard_rate(double a, double b, double time) {
    return GAMMA_DISTRIBUTION.hazard_rate(a, 1 / b, time);
}

static FixedDelay node(double a, double b, double steps) {
    return GAMMA_DISTRIBUTION.node(a, 1 / b, steps);
}

const Distribution ERLANG_DISTRIBUTION = {
    "erlang",     "erlang(k, rate)", 2, fault, scale, "b a /", draw, hazard, hazard_rate,
    .node = node, .phase_rate = "b"};
