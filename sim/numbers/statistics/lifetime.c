#include "sim/numbers/statistics/lifetime.h"

#include "model/net/delay.h"
#include "sim/numbers/statistics/gamma.h"
#include "sim/tuning/samplers.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

static unsigned long next_whole(void *random) {
    return (unsigned long)(random_bits(random) >> 32);
}

static double next_uniform(void *random) {
    return random_uniform(random);
}

/* Lets GSL draw from our streams. */
static const gsl_rng_type STREAM = {"stream", UINT32_MAX, 0, 0, NULL, next_whole, next_uniform};

static double gamma_scale(Lifetime lifetime) {
    return lifetime.kind == DELAY_ERLANG ? 1 / lifetime.second : lifetime.second;
}

static double draw_new(Lifetime lifetime, Random *random) {
    gsl_rng stream = {&STREAM, random};
    switch (lifetime.kind) {
    case DELAY_DETERMINISTIC:
        return lifetime.first;
    case DELAY_UNIFORM:
        return lifetime.first + (lifetime.second - lifetime.first) * random_uniform(random);
    case DELAY_WEIBULL:
        return gsl_ran_weibull(&stream, lifetime.second, lifetime.first);
    case DELAY_LOGNORMAL:
        return gsl_ran_lognormal(&stream, lifetime.first, lifetime.second);
    default:
        return gsl_ran_gamma(&stream, lifetime.first, gamma_scale(lifetime));
    }
}

/* The cumulative hazard from 0, computed from the smaller tail. */
static double hazard_until(Lifetime lifetime, double time) {
    double a = lifetime.first, b = lifetime.second, ended = 0;
    switch (lifetime.kind) {
    case DELAY_DETERMINISTIC:
        return time < a ? 0 : INFINITY;
    case DELAY_UNIFORM:
        return time >= b ? INFINITY : time <= a ? 0 : -log1p((a - time) / (b - a));
    case DELAY_WEIBULL:
        return pow(time / b, a);
    case DELAY_LOGNORMAL:
        ended = time > 0 ? gsl_cdf_lognormal_P(time, a, b) : 0;
        return ended < 0.5 ? -log1p(-ended) : -log(gsl_cdf_lognormal_Q(time, a, b));
    default: {
        GammaTails tails = gamma_tails(a, time / gamma_scale(lifetime));
        return tails.below < 0.5 ? -log1p(-tails.below) : -log(tails.above);
    }
    }
}

double lifetime_hazard(Lifetime lifetime, double age, double span) {
    double later = hazard_until(lifetime, age + span);
    return isinf(later) ? INFINITY : fmax(0, later - hazard_until(lifetime, age));
}

double lifetime_span(Lifetime lifetime, double age, double hazard, double most) {
    double wanted = hazard_until(lifetime, age) + hazard, least = 0;
    if (lifetime.kind == DELAY_WEIBULL)
        return fmax(0, fmin(most, lifetime.second * pow(wanted, 1 / lifetime.first) - age));
    for (unsigned halving = 0; halving < 200 && most - least > 1e-10 * most; halving++) {
        double middle = (least + most) / 2;
        *(hazard_until(lifetime, age + middle) < wanted ? &least : &most) = middle;
    }
    return most;
}

double lifetime_draw(Lifetime lifetime, double age, Random *random) {
    /* Rejection is far cheaper than inversion, so it is tried first. */
    for (unsigned tries = 0; tries < LIFETIME_REJECTION_TRIES; tries++) {
        double left = draw_new(lifetime, random) - age;
        if (left >= 0 || lifetime.kind == DELAY_DETERMINISTIC)
            return fmax(0, left);
    }
    double hazard = -log(random_uniform(random)), most = age;
    while (lifetime_hazard(lifetime, age, most) < hazard)
        most *= 2;
    return lifetime_span(lifetime, age, hazard, most);
}

bool lifetime_of(const Net *net, const Transition *transition, const Tokens *marking,
                 Lifetime *lifetime, Error *error) {
    const Delay *delay = &transition->delay;
    const char *fault = delay_fault(delay, marking);
    if (fault)
        return error_set(error, transition->where,
                         "the delay of '%s' is out of range in the marking (%s): %s",
                         transition->name, net_marking_name(net, marking).text, fault);
    *lifetime = (Lifetime){delay->kind, expr_value(delay->arguments[0], marking),
                           delay->arguments[1] ? expr_value(delay->arguments[1], marking) : 0};
    return true;
}

double lifetime_scale(Lifetime lifetime) {
    switch (lifetime.kind) {
    case DELAY_DETERMINISTIC:
        return lifetime.first;
    case DELAY_UNIFORM:
        return (lifetime.first + lifetime.second) / 2;
    case DELAY_WEIBULL:
        return lifetime.second;
    case DELAY_LOGNORMAL:
        return exp(lifetime.first);
    default:
        return lifetime.first * gamma_scale(lifetime);
    }
}

double lifetime_hazard_rate(Lifetime lifetime, double age) {
    double a = lifetime.first, b = lifetime.second;
    switch (lifetime.kind) {
    case DELAY_UNIFORM:
        return age < a ? 0 : age < b ? 1 / (b - age) : INFINITY;
    case DELAY_WEIBULL:
        return a / b * pow(age / b, a - 1);
    case DELAY_LOGNORMAL:
        return age > 0 ? gsl_ran_lognormal_pdf(age, a, b) / gsl_cdf_lognormal_Q(age, a, b) : 0;
    default: {
        double scale = gamma_scale(lifetime);
        return gamma_density(a, age / scale) / scale / gamma_tails(a, age / scale).above;
    }
    }
}
