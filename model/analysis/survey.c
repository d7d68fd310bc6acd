#include "model/analysis/survey.h"

/* It takes about 0.1 s, and at most 80 MB of markings. */
enum { BUDGET = 20000000 };

Survey survey_with_chain(const Net *net, SurveyExtent extent, EmbeddedChain *chain) {
    Survey survey = {.fired = memory_allocate(net->transition_count, sizeof(bool))};
    ChainSearch search = {extent == SURVEY_ALL, extent != SURVEY_RUNS, .most_work = BUDGET};
    *chain = chain_new(net, (Target){.goal = net->goal, .taboo = net->taboo});
    chain->least_probability = 0;
    survey.faulty = !chain_search(chain, net->initial, &search, &survey.fault);
    survey.complete = !survey.faulty && !search.is_cut;
    survey.markings = chain->markings.count;
    for (Node node = 0; node < chain->nodes.count; node++)
        survey.goal_seen |= chain_facts(chain, node)->in_goal;
    for (size_t e = 0; e < chain->edges.count; e++)
        survey.fired[chain->edges.items[e].transition] = true;
    return survey;
}

Survey survey_markings(const Net *net, SurveyExtent extent) {
    EmbeddedChain chain;
    Survey survey = survey_with_chain(net, extent, &chain);
    chain_free(&chain);
    return survey;
}
