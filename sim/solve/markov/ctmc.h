/* The continuous-time Markov chain (CTMC) of a net. Its states are three absorbing sinks, and then
 * the tangible markings, as a rule breadth first. In a net with delays, a state has a set of clocks
 * too, and the rates are those of the exponential firings. A Ctmc owns its arrays, and does not
 * borrow the net. */
#ifndef SIM_SOLVE_MARKOV_CTMC_H
#define SIM_SOLVE_MARKOV_CTMC_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/linear/sparse.h"
#include "sim/numbers/statistics/lifetime.h"

enum { SINK_GOAL, SINK_TABOO, SINK_OUTSIDE, SINKS };

typedef struct {
    ARRAY(uint32_t) sets;   /* of each state; 0 if no clock runs */
    ARRAY(Lifetime) spans;  /* for each set, the time until its first clock is due */
    Sparse renewals;        /* the rates of the firings after which all clocks are new */
    Sparse expiries;        /* the probabilities of where the first clock leads */
    ARRAY(double) impulses; /* what each expiry earns */
} CtmcClocks;

typedef struct {
    Sparse rates;
    ARRAY(double) start;  /* the distribution at time 0, over the first states */
    ARRAY(bool) down;     /* the states that count as the goal; never a sink that is not reached */
    ARRAY(double) values; /* of each state, if the chain observes a number */
    CtmcClocks clocks;    /* empty if no clock ever runs */
    /* If not NULL, what a unit of time in each state stands for in the long run and in a mean time.
     */
    double *sojourns;
    double first_impulses; /* earned before time passes */
    /* Unless NULL, the solvers count each state by its worth from 0 to 1, and not by whether it is
     * down; and with clocks, each expiry too. Borrowed. */
    const double *worths, *expiry_worths;
    uint32_t size, lumped_parts;
    bool reached[SINKS];
    /* If the observed number must not turn: whether some firing moves it so, and its values in
     * vanishing markings. */
    bool rises, falls;
    ARRAY(double) passed;
} Ctmc;

void ctmc_free(Ctmc *ctmc);

/* Puts the states after the sinks into this order, in which they count from 0. Those of the start
 * must stay. Not for a chain with clocks. */
void ctmc_reorder(Ctmc *ctmc, const uint32_t *order);

bool ctmc_equals(const Ctmc *a, const Ctmc *b);

/* Equal chains have the same. */
uint64_t ctmc_fingerprint(const Ctmc *ctmc);

/* For storing and solving it. */
size_t ctmc_bytes(const Ctmc *ctmc);

static inline double ctmc_value(const Ctmc *ctmc, uint32_t state) {
    return ctmc->values.count ? ctmc->values.items[state] : ctmc->down.items[state];
}

static inline double ctmc_worth(const Ctmc *ctmc, uint32_t state) {
    return ctmc->worths ? ctmc->worths[state] : ctmc->down.items[state];
}

static inline bool ctmc_has_clocks(const Ctmc *ctmc) {
    return ctmc->clocks.spans.count > 1;
}

bool ctmc_can_be_down(const Ctmc *ctmc);

/* The mean of `values` at time 0. */
double ctmc_mean_at_start(const Ctmc *ctmc, const double *values);

/* Over all the states. The caller frees it. */
double *ctmc_start_distribution(const Ctmc *ctmc);

#endif
