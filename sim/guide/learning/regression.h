/* One refinement of a Poisson regression with a logarithmic link, by Newton's method, shrunk
 * towards no change. */
#ifndef SIM_GUIDE_LEARNING_REGRESSION_H
#define SIM_GUIDE_LEARNING_REGRESSION_H

#include <stddef.h>

/* All of it is borrowed. */
typedef struct {
    size_t rows;
    const double *counts;
    double *expected; /* under the fit so far; a row with 0 is left out */
    double *changes;  /* in the logarithm of each row's factor */
    double work;
    double *slopes; /* if not NULL, gets the change along each direction added */
} Regression;

/* These add to `changes`, update `expected`, and return the deviance that is gained beyond noise.
 * The first moves along `width` directions, whose values for each row lie side by side in
 * `features`. The second moves each row by itself. */
double regression_along(Regression *regression, const double *features, size_t width);
double regression_by_rows(Regression *regression);

/* Moves the rows of each group together, those that are left out too. Groups count from 1; 0 is
 * none. */
double regression_by_groups(Regression *regression, const unsigned *groups, unsigned count);

#endif
