#include "sim/sampling/bias.h"

/* A weight uses the chance that was given, so raising one to this leaves the estimate unbiased. */
static const double LEAST_CHANCE = 0x1p-40;

const Bias BIAS_NONE = {0};

Chooser chooser_new(const Problem *problem, const Bias *bias) {
    return (Chooser){bias,
                     {problem, navigator_new(problem->graph),
                      .marking = allocate(problem->net->place_count, sizeof(Tokens))}};
}

void chooser_free(Chooser *chooser) {
    navigator_free(chooser->choice.navigator);
    free(chooser->choice.marking);
}

bool chances_normalise(double *chances, uint32_t count) {
    double total = 0, raised_total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += chances[i];
    if (total == 0)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (chances[i] > 0 && chances[i] < total * LEAST_CHANCE)
            chances[i] = total * LEAST_CHANCE;
        raised_total += chances[i];
    }
    for (uint32_t i = 0; i < count; i++)
        chances[i] /= raised_total;
    return true;
}

bool chooser_weigh(Chooser *chooser, const Chain *chain, Node node, double *chances, Error *error) {
    Choice *choice = &chooser->choice;
    choice->edges = chain_edges(chain, node);
    choice->count = chain_facts(chain, node)->edge_count;
    if (!chooser->bias->weigh || !choice->count) {
        for (uint32_t i = 0; i < choice->count; i++)
            chances[i] = choice->edges[i].probability;
        return true;
    }
    memcpy(choice->marking, chain_marking(chain, node), chain->net->place_count * sizeof(Tokens));
    if (!chooser->bias->weigh(choice, chances, error))
        return false;
    chances_normalise(chances, choice->count);
    return true;
}
