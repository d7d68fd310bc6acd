#include "sim/numbers/statistics/lifetime.h"

#include "model/net/delay.h"
#include "sim/tuning/samplers.h"

static unsigned long next_whole(void *random) {
    return (unsigned long)(random_bits(random) >> 32);
}

static double next_uniform(void *random) {
    return random_uniform(random);
}

/* Lets GSL draw from our streams. */
static const gsl_rng_type STREAM = {"stream", UINT32_MAX, 0, 0, NULL, next_whole, next_uniform};

static double hazard_until(Lifetime lifetime, double time) {
    return DISTRIBUTIONS[lifetime.kind]->hazard(lifetime.first, lifetime.second, time);
}

double lifetime_hazard(Lifetime lifetime, double age, double span) {
    double later = hazard_until(lifetime, age + span);
    return isinf(later) ? INFINITY : fmax(0, later - hazard_until(lifetime, age));
}

double lifetime_span(Lifetime lifetime, double age, double hazard, double most) {
    double wanted = hazard_until(lifetime, age) + hazard, least = 0;
    const Distribution *distribution = DISTRIBUTIONS[lifetime.kind];
    if (distribution->time_of_hazard)
        return fmax(
            0, fmin(most,
                    distribution->time_of_hazard(lifetime.first, lifetime.second, wanted) - age));
    for (unsigned halving = 0; halving < 200 && most - least > 1e-10 * most; halving++) {
        double middle = (least + most) / 2;
        *(hazard_until(lifetime, age + middle) < wanted ? &least : &most) = middle;
    }
    return most;
}

double lifetime_draw(Lifetime lifetime, double age, Random *random) {
    gsl_rng stream = {&STREAM, random};
    /* Rejection is far cheaper than inversion, so it is tried first. */
    for (unsigned tries = 0; tries < LIFETIME_REJECTION_TRIES; tries++) {
        double left =
            DISTRIBUTIONS[lifetime.kind]->draw(lifetime.first, lifetime.second, &stream) - age;
        if (left >= 0 || lifetime_is_fixed(lifetime))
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
    return DISTRIBUTIONS[lifetime.kind]->scale(lifetime.first, lifetime.second);
}

double lifetime_hazard_rate(Lifetime lifetime, double age) {
    return DISTRIBUTIONS[lifetime.kind]->hazard_rate(lifetime.first, lifetime.second, age);
}

DelaySupport lifetime_support(Lifetime lifetime) {
    const Distribution *distribution = DISTRIBUTIONS[lifetime.kind];
    return distribution->support ? distribution->support(lifetime.first, lifetime.second)
                                 : (DelaySupport){0, INFINITY};
}
