/* Follows a flow through vanishing markings, loops included, to where it ends (see Ajmone Marsan,
 * Conte and Balbo 1984). A Vanishing owns its arrays, and borrows the rest. */
#ifndef SIM_SOLVE_MARKOV_VANISHING_H
#define SIM_SOLVE_MARKOV_VANISHING_H

#include "model/analysis/successors.h"
#include "sim/numbers/linear/effort.h"

#define GOES_ON UINT32_MAX

/* Fires the transition from the marking into the successors' `next`, and sets the number of the end
 * that it has come to, or GOES_ON if that is vanishing. */
typedef bool (*FireTo)(void *context, uint32_t transition, const Tokens *marking, uint32_t *end);

typedef ARRAY(Entry) Flows;

typedef struct {
    Successors *successors;
    FireTo fire;
    void *context;
    Effort *effort; /* of the flow in hand */
    MarkingSet seen;
    Matrix matrix, ends;
    ARRAY(Wide) visits;
    ARRAY(double) impulses; /* of a firing from each row, on average */
    bool is_ordered;        /* every edge leads to a later row */
} Vanishing;

Vanishing vanishing_new(Successors *successors, FireTo fire, void *context);
void vanishing_free(Vanishing *vanishing);

/* Adds the ends, with their shares of `rate`, to `flows`, and the impulses on the way to `earned`.
 */
bool vanishing_follow(Vanishing *vanishing, const Tokens *marking, double rate, Flows *flows,
                      double *earned, Effort *effort);

#endif
