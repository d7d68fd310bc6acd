/* Small dense systems whose matrix is symmetric and positive definite. GSL's own factorisation
 * calls the process's error handler where the matrix is not. */
#ifndef SIM_NUMBERS_LINEAR_CHOLESKY_H
#define SIM_NUMBERS_LINEAR_CHOLESKY_H

#include <stdbool.h>
#include <stddef.h>

/* Solves `matrix` x = `right` in place. `matrix` has `width` rows, one after another. Only its
 * lower triangle is read, which becomes the factor L of L L'. Returns false, with `right` as it
 * was, unless the matrix is positive definite. Both pointers are borrowed. */
bool cholesky_solve(double *matrix, double *right, size_t width);

#endif
