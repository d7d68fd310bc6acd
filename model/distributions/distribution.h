/* The distributions that a delay can have. Each is one file in this folder and one row of
 * DISTRIBUTION_ROWS; all other code asks its Distribution. All pointers are static. */
#ifndef MODEL_DISTRIBUTIONS_DISTRIBUTION_H
#define MODEL_DISTRIBUTIONS_DISTRIBUTION_H

#include <gsl/gsl_rng.h>
#include <math.h>

/* A row's number is in the fingerprints of saved results, so a new row goes last. */
#define DISTRIBUTION_ROWS(ROW)                                                                     \
    ROW(DELAY_DETERMINISTIC, DETERMINISTIC_DISTRIBUTION)                                           \
    ROW(DELAY_UNIFORM, UNIFORM_DISTRIBUTION)                                                       \
    ROW(DELAY_ERLANG, ERLANG_DISTRIBUTION)                                                         \
    ROW(DELAY_WEIBULL, WEIBULL_DISTRIBUTION)                                                       \
    ROW(DELAY_LOGNORMAL, LOGNORMAL_DISTRIBUTION)                                                   \
    ROW(DELAY_GAMMA, GAMMA_DISTRIBUTION)

typedef struct {
    double shortest, longest;
} DelaySupport;

typedef struct {
    double time, weight;
} FixedDelay;

/* `a` and `b` are the arguments, in the order that the language has them; `b` is 0 if there is only
 * one. A formula is in postfix form, of single characters: a, b, a digit, + - * /, ~ to negate and
 * e for exp. Blanks are ignored. */
typedef struct {
    const char *name;
    const char *usage; /* "uniform(a, b)" */
    unsigned arguments;
    /* What is wrong with them, or NULL. One that is not known is NaN, and must not be at fault. */
    const char *(*fault)(double a, double b);
    double (*scale)(double a, double b); /* a typical length: about the mean */
    const char *nominal_rate;            /* a formula for 1 over that */
    double (*draw)(double a, double b, const gsl_rng *stream);
    double (*hazard)(double a, double b, double time); /* cumulative, from 0 */
    double (*hazard_rate)(double a, double b, double time);

    /* The rest may be NULL. */
    DelaySupport (*support)(double a, double b);                 /* else all positive times */
    double (*time_of_hazard)(double a, double b, double hazard); /* else found by bisection */
    /* If a whole `a` makes it that many exponential phases: a formula for their rate. */
    const char *phase_rate;
    /* For `exact`, which else refuses it: a map of the real line onto the times, rising with
     * `steps`, and the density along that line, which is 1 at 0. That must be smooth, of a width of
     * at least about 1, and fall off at both ends. */
    FixedDelay (*node)(double a, double b, double steps);
} Distribution;

#define DISTRIBUTION_KIND(kind, distribution) kind,
typedef enum { DISTRIBUTION_ROWS(DISTRIBUTION_KIND) DELAY_KINDS } DelayKind;

#define DISTRIBUTION_DECLARATION(kind, distribution) extern const Distribution distribution;
DISTRIBUTION_ROWS(DISTRIBUTION_DECLARATION)

extern const Distribution *const DISTRIBUTIONS[DELAY_KINDS];

typedef struct {
    char text[256];
} DistributionNames;

/* For messages: "deterministic, uniform and gamma". */
DistributionNames distribution_names(void);

#endif
