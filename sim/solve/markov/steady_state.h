/* The long run of a CTMC without clocks, by regenerative cycles (the renewal-reward theorem; for
 * the MTTF, Heidelberger, Muppala and Trivedi 1996). The chain is cut at a state that it often
 * visits, so that the cycles are short, however rare the goal. All pointers are borrowed. */
#ifndef SIM_SOLVE_MARKOV_STEADY_STATE_H
#define SIM_SOLVE_MARKOV_STEADY_STATE_H

#include "sim/solve/markov/ctmc.h"

/* These are for CTMCs that are not truncated. */
bool steady_state_mttf(const Ctmc *ctmc, Effort *effort, SolvedValue *mttf);

/* The probability of ever coming to the goal's sink. */
bool steady_state_reach(const Ctmc *ctmc, Effort *effort, SolvedValue *reach);

/* The long-run probability of each state, for the caller to free; NULL after a failure. It adds to
 * the bound on their relative error. */
Wide *steady_state_distribution(const Ctmc *ctmc, Effort *effort, double *error_bound);

/* Marks the states of its closed classes, without the sinks that are not reached. The caller frees
 * the flags. */
bool *steady_state_recurrent(const Ctmc *ctmc);

/* The means over a run from a marking until it is back there, or in a sink. */
typedef struct {
    Wide time, downtime;
    Wide ends[SINKS]; /* the probability of each */
    double error_bound;
} RegenerativeCycle;

/* Every marking must have a way out, and reach `regeneration_state` or a sink. */
bool steady_state_cycle(const Ctmc *ctmc, uint32_t regeneration_state, Effort *effort,
                        RegenerativeCycle *cycle);

#endif
