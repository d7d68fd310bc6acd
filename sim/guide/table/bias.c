#include "sim/guide/table/bias.h"

#include "sim/tuning/samplers.h"

const Bias BIAS_NONE = {0};

BiasEvaluator bias_evaluator_new(const Problem *problem, const Bias *bias) {
    return (BiasEvaluator){bias,
                           {problem, .navigator = problem_navigator(problem, problem->graph)}};
}

void bias_evaluator_free(BiasEvaluator *evaluator) {
    navigator_free(evaluator->choice.navigator);
}

/* A look-up in an open zone takes long. */
bool choice_distance_after(const Choice *choice, uint32_t edge, int64_t *distance, Error *error) {
    const Problem *problem = choice->problem;
    return ((edge % 64 && zone_graph_summary(problem->graph).complete) ||
            problem_goes_on(problem, error)) &&
           navigator_distance_after(choice->navigator, choice->edges[edge].transition, distance,
                                    error);
}

bool bias_normalise(double *biased, uint32_t count) {
    double total = 0, raised_total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += biased[i];
    if (total == 0)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (biased[i] > 0 && biased[i] < total * BIAS_LEAST_PROBABILITY)
            biased[i] = total * BIAS_LEAST_PROBABILITY;
        raised_total += biased[i];
    }
    for (uint32_t i = 0; i < count; i++)
        biased[i] /= raised_total;
    return true;
}

bool bias_evaluator_weigh(BiasEvaluator *evaluator, const EmbeddedChain *chain, Node node,
                          double *biased, Error *error) {
    Choice *choice = &evaluator->choice;
    choice->edges = chain_edges(chain, node);
    choice->count = chain_facts(chain, node)->edge_count;
    if (!evaluator->bias->weigh || !choice->count) {
        for (uint32_t i = 0; i < choice->count; i++)
            biased[i] = choice->edges[i].probability;
        return true;
    }
    choice->marking = chain_marking(chain, node);
    if (!evaluator->bias->weigh(choice, biased, error))
        return false;
    bias_normalise(biased, choice->count);
    return true;
}
