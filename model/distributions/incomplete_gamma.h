/* The gamma distribution of scale 1. GSL's calls the process's error handler where a series does
 * not converge or a tail underflows, and is wrong below the mean for shapes near a million. */
#ifndef MODEL_DISTRIBUTIONS_INCOMPLETE_GAMMA_H
#define MODEL_DISTRIBUTIONS_INCOMPLETE_GAMMA_H

/* The regularised incomplete gamma functions P and Q. Each is right to about ten digits, however
 * small it is, until it underflows. */
typedef struct {
    double below, above;
} GammaTails;

/* `shape` is positive and finite, and `x` is not negative. */
GammaTails gamma_tails(double shape, double x);
double gamma_density(double shape, double x);

#endif
