/* Follows a flow through vanishing markings, loops included, to where it ends (see Ajmone Marsan,
 * Conte and Balbo 1984). A Vanishing owns its arrays, and borrows the rest. */
#ifndef SIM_SOLVE_MARKOV_VANISHING_H
#define SIM_SOLVE_MARKOV_VANISHING_H

#include "model/analysis/timelock.h"
#include "sim/numbers/linear/effort.h"
#include "sim/solve/markov/enabled.h"

#define GOES_ON UINT32_MAX

/* Fires the transition in the marking, and sets the number of the end that it has come to, or
 * GOES_ON if that is vanishing. */
typedef bool (*FireTo)(void *context, uint32_t transition, Tokens *marking, uint32_t *end);

typedef ARRAY(Entry) Flows;

typedef struct {
    Enabled immediates;
    FireTo fire;
    void *context;
    Effort *effort;
    Timelocks timelocks;
    MarkingSet seen;
    Matrix matrix, ends;
    ARRAY(Wide) visits;
    ARRAY(double) impulses; /* of a firing from each row, on average */
    Tokens *marking;
} Vanishing;

/* A marking has `width` tokens, which may be more than the net has places. A loop that cannot end
 * is a fault, unless it passes where `stop` holds. */
Vanishing vanishing_new(const Net *net, uint32_t width, const Expr *stop, FireTo fire,
                        void *context, Effort *effort);
void vanishing_free(Vanishing *vanishing);

/* Adds the ends, with their shares of `rate`, to `flows`, and the impulses on the way to `earned`.
 */
bool vanishing_follow(Vanishing *vanishing, const Tokens *marking, double rate, Flows *flows,
                      double *earned);

#endif
