/* A distribution of delays with its arguments: sampling at any age, and cumulative hazards. The
 * random stream is borrowed. */
#ifndef SIM_NUMBERS_STATISTICS_LIFETIME_H
#define SIM_NUMBERS_STATISTICS_LIFETIME_H

#include "model/net/net.h"
#include "sim/numbers/statistics/random.h"

/* With valid arguments, in the order that the language has them. */
typedef struct {
    DelayKind kind;
    double first, second;
} Lifetime;

static inline Lifetime lifetime_fixed(double length) {
    return (Lifetime){DELAY_DETERMINISTIC, length, 0};
}

static inline Lifetime lifetime_erlang(double phases, double rate) {
    return (Lifetime){DELAY_ERLANG, phases, rate};
}

/* It always lasts `first`, and has no hazard rate. */
static inline bool lifetime_is_fixed(Lifetime lifetime) {
    return lifetime.kind == DELAY_DETERMINISTIC;
}

DelaySupport lifetime_support(Lifetime lifetime);

/* The end of that, which may be infinite. */
static inline double lifetime_longest(Lifetime lifetime) {
    return lifetime_support(lifetime).longest;
}

/* That of a transition's delay, if its clock starts in `marking`. Fails if an argument is out of
 * range. */
bool lifetime_of(const Net *net, const Transition *transition, const Tokens *marking,
                 Lifetime *lifetime, Error *error);

/* A typical length: about its mean. */
double lifetime_scale(Lifetime lifetime);

/* The hazard rate at this age, of one that is not deterministic. */
double lifetime_hazard_rate(Lifetime lifetime, double age);

/* Draws the residual lifetime at `age`. */
double lifetime_draw(Lifetime lifetime, double age, Random *random);

/* The cumulative hazard from `age` over `span`: -log of the probability of lasting that much
 * longer. */
double lifetime_hazard(Lifetime lifetime, double age, double span);

/* Its inverse: the span with the cumulative hazard `hazard`, given that it is at most `most`. */
double lifetime_span(Lifetime lifetime, double age, double hazard, double most);

/* It allows for the rounding of an age that is a difference of times near `now`. */
static inline bool age_has_reached(double age, double end, double now) {
    return age + 1e-14 * now >= end * (1 - 1e-9);
}

#endif
