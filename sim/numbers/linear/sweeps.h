/* Symmetric Gauss-Seidel iteration on one block, with a proved error. Sweeps own their arrays, and
 * borrow the block and the vector.
 *
 * The gains of a sweep follow from those of the sweep before by a linear map with no negative
 * coefficient. So if each gain is from a to b times what it was, that holds for all later sweeps,
 * and what is still to come lies between two geometric series (Porteus 1971). These close in on
 * each other as fast as the chain mixes, however seldom it leaves the block. Nothing is subtracted.
 */
#ifndef SIM_NUMBERS_LINEAR_SWEEPS_H
#define SIM_NUMBERS_LINEAR_SWEEPS_H

#include "sim/numbers/linear/block.h"
#include "sim/numbers/linear/elimination.h"

typedef struct Sweeps Sweeps;

typedef enum {
    SWEEPS_CONVERGED,
    SWEEPS_UNFINISHED,
    SWEEPS_STUCK, /* the block is so seldom left that rounding hides by how much the gains fall */
} SweepOutcome;

/* `vector` has an element for each state. Those of the block hold b, and are of no use until the
 * sweeps have ended. The digits do not depend on the number of threads. */
Sweeps *sweeps_new(const StateBlock *block, Wide *vector, unsigned threads);

/* What one sweep takes. */
double sweeps_work(const StateBlock *block);

/* Goes on for at most `work`, and adds what it took to `*spent`. If it converges, it sets a bound
 * on the relative error of each value: `tolerance`, or what rounding allows. */
SweepOutcome sweeps_run(Sweeps *sweeps, double tolerance, double work, Deadline deadline,
                        double *spent, double *error_bound);

/* About the work that is still needed, by how the error has fallen so far. */
double sweeps_forecast(const Sweeps *sweeps, double tolerance);

/* The state that is left most often. */
uint32_t sweeps_busiest(const Sweeps *sweeps);

/* Both free the sweeps. The first leaves x in the vector, and adds the part of b that is still to
 * solve for to `residual`, unless that is NULL. The second puts b back. */
void sweeps_end(Sweeps *sweeps, Wide *residual);
void sweeps_cancel(Sweeps *sweeps);

#endif
