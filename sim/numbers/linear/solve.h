/* Solves the linear system of a chain, one communicating class after another, each by iteration or
 * by elimination, whichever is cheaper. The chain is borrowed, and the caller owns the Solution. */
#ifndef SIM_NUMBERS_LINEAR_SOLVE_H
#define SIM_NUMBERS_LINEAR_SOLVE_H

#include "sim/numbers/linear/elimination.h"
#include "sim/numbers/linear/sparse.h"

/* Release it with solution_free(). */
typedef struct {
    Wide *values;
    /* NULL if the solver converged. Else the part of b that is still to solve for: the true x is
     * `values` plus the solution for that. */
    Wide *residual;
    double error_bound; /* without a residual: relative, for each value, with rounding */
    double work;
} Solution;

/* Every row must be able to reach an exit. Takes over `b`. Iteration ends at a relative error of
 * `tolerance`, which it proves. */
Solution linear_solve(const Matrix *matrix, Direction direction, Wide *b, double tolerance,
                      Allowance allowance);
/* FORWARD gives the time in each state from the initial distribution b, until a state is entered
 * that is `cut`, or absorbing; an absorbing one gets no time. BACKWARD gives the total of the
 * reward rate b until then. */
typedef struct {
    const Sparse *rates;
    const bool *cut; /* may be NULL */
    Direction direction;
    double tolerance;
    Allowance allowance;
    unsigned threads;
} LinearSystem;

/* Every state must be able to reach such a state. Takes over `b`. The error may pass the tolerance
 * where rounding allows no better. */
Solution linear_solve_system(LinearSystem system, Wide *b);

void solution_free(Solution *solution);

#endif
