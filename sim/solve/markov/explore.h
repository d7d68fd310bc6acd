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

/* A chain that is built over several turns. Zeroed, it is empty. It owns both parts. */
typedef struct CtmcBuilder CtmcBuilder;
typedef struct {
    Ctmc ctmc;            /* complete once its size is not 0 */
    CtmcBuilder *builder; /* NULL unless it is under way */
} CtmcDraft;

/* Goes on from the rows that earlier calls have made, and returns whether the chain is complete.
 * Requests may differ only in `is_dead` and its context. */
bool ctmc_draft_advance(CtmcDraft *draft, const CtmcRequest *request, Effort *effort);
void ctmc_draft_free(CtmcDraft *draft);

/* In one turn. Call ctmc_free() either way. */
bool ctmc_build(Ctmc *ctmc, const CtmcRequest *request, Effort *effort);

#endif
