/* Gaussian elimination without subtraction (Grassmann, Taksar and Heyman 1985), from the last row
 * to the first. Its work does not depend on how slowly the chain mixes. The caller owns the matrix
 * and the factors. */
#ifndef SIM_NUMBERS_LINEAR_ELIMINATION_H
#define SIM_NUMBERS_LINEAR_ELIMINATION_H

#include "model/base/deadline.h"
#include "model/base/wide.h"
#include "sim/numbers/linear/matrix.h"

/* A unit of work takes about a nanosecond. */
typedef struct {
    double work;
    size_t bytes;
    Deadline deadline;
} Allowance;

typedef struct Factors Factors;

/* For a row of a matrix whose band is so wide. */
double elimination_row_work(double band);

/* For all its rows, as they stand. */
double elimination_work(const Matrix *matrix);

/* Every row must be able to reach an exit. Returns NULL past the allowance. The caller owns the
 * result, which does not borrow the matrix. */
Factors *elimination_factor(const Matrix *matrix, Allowance allowance);
void factors_free(Factors *factors);

/* Replaces b by x. */
void factors_solve(const Factors *factors, Direction direction, Wide *vector);

#endif
