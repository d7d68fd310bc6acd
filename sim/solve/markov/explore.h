/* Builds the CTMC of a net. Vanishing markings are eliminated on the fly, and interchangeable parts
 * are lumped. All pointers are borrowed. */
#ifndef SIM_SOLVE_MARKOV_EXPLORE_H
#define SIM_SOLVE_MARKOV_EXPLORE_H

#include "model/net/net.h"
#include "sim/solve/markov/ctmc.h"

/* Zeroed but for the first two, it asks for the whole chain, with the states in which `goal` holds.
 */
typedef struct {
    const Net *net;
    const Expr *goal;
    bool ends_in_goal;    /* which then is a sink */
    const Expr *taboo;    /* a sink after any firing */
    const Expr *observed; /* NULL, or a number whose values are kept, with what the impulses add in
                             unit time */
    bool must_not_turn;   /* it refuses if `goal`, as a number, both rises and falls */
    bool is_for_steps;    /* a large chain then has its states in the order of their markings */
    uint32_t most;        /* unless 0, the markings after so many are the sink outside */
    /* Whether the goal is out of reach of a marking, which then counts as taboo. */
    bool (*is_dead)(void *context, const Tokens *marking);
    void *context;
} CtmcRequest;

/* Call ctmc_free() either way. */
bool ctmc_build(Ctmc *ctmc, const CtmcRequest *request, Effort *effort);

#endif
