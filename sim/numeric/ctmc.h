/* The continuous-time Markov chain (CTMC) of a net. Its states are three absorbing sinks, and then
 * the tangible markings, breadth first. Vanishing markings are eliminated on the fly (see Ajmone
 * Marsan, Conte and Balbo 1984 for the reduction). Interchangeable parts are lumped. A Ctmc owns
 * its arrays, and does not borrow the net. */
#ifndef SIM_NUMERIC_CTMC_H
#define SIM_NUMERIC_CTMC_H

#include "sim/linear/effort.h"
#include "sim/states/chain.h"

enum { SINK_GOAL, SINK_TABOO, SINK_OUTSIDE, SINKS };

/* It owns its arrays. */
typedef struct {
    Matrix rates;  /* the entries are rates, and no row has an exit */
    double *start; /* the distribution at time 0 */
    bool *down;    /* the states that count as the goal; never a sink that is not reached */
    uint32_t size, lumped_parts;
    bool reached[SINKS];
    size_t bytes; /* for storing and solving it */
} Ctmc;

#define ALL_MARKINGS UINT32_MAX

/* The goal and the taboo set become sinks if the measure ends there, and so do the markings after
 * the first `most`. Call ctmc_free() either way. */
bool ctmc_build(Ctmc *ctmc, const Net *net, Target target, const Measure *measure, uint32_t most,
                Effort *effort);
void ctmc_free(Ctmc *ctmc);

bool ctmc_equals(const Ctmc *a, const Ctmc *b);

/* Gives `label` to `from`, and to each state without one (0) that the matrix leads to from there.
 */
void matrix_label_reachable(const Matrix *matrix, uint32_t from, uint32_t *labels, uint32_t label);

/* Whether some marking can reach neither the goal's sink nor the outside. */
bool ctmc_may_never_fail(const Ctmc *ctmc);

#endif
