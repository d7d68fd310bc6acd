/* The changes of measure of Zone-IS and failure biasing. A bias gives the biased probability of
 * each edge of a marking; the samplers keep the likelihood ratio. Biases are constants, and an
 * evaluator owns its navigator. */
#ifndef SIM_GUIDE_TABLE_BIAS_H
#define SIM_GUIDE_TABLE_BIAS_H

#include "sim/problem/problem.h"
#include "sim/state/chain.h"
#include "zones/query/navigator.h"

/* The marking at which a run must choose. All of it is borrowed. */
typedef struct {
    const Problem *problem;
    Navigator *navigator;
    const Tokens *marking;
    const Edge *edges;
    uint32_t count; /* at least 1 */
} Choice;

/* After navigator_stand_at() for its marking. Fails on an overflow, and at the deadline. */
bool choice_distance_after(const Choice *choice, uint32_t edge, int64_t *distance, Error *error);

typedef struct {

    /* Sets biased[i] in proportion to the biased probability of edge i. Only an edge from whose
     * target the goal is out of reach may get 0. NULL keeps the original probabilities. */
    bool (*weigh)(const Choice *choice, double *biased, Error *error);
} Bias;

extern const Bias BIAS_NONE;

/* Evaluates a bias at one marking after another, for one thread. */
typedef struct {
    const Bias *bias;
    Choice choice;
} BiasEvaluator;

/* Borrows the problem and the bias. */
BiasEvaluator bias_evaluator_new(const Problem *problem, const Bias *bias);
void bias_evaluator_free(BiasEvaluator *evaluator);

/* For the edges of an expanded node. The biased probabilities add up to 1, or are all 0. */
bool bias_evaluator_weigh(BiasEvaluator *evaluator, const EmbeddedChain *chain, Node node,
                          double *biased, Error *error);

/* Scales biased probabilities to add up to 1, with none too small for an alias table. False if they
 * are all 0. */
bool bias_normalise(double *biased, uint32_t count);

#endif
