#include "model/analysis/confluence.h"

#include "model/analysis/survey.h"

/* Where the firings from a marking end: twice the number of a tangible marking, plus 1 if they meet
 * the goal. */
static const uint64_t END_UNKNOWN = UINT64_MAX, END_VARIES = UINT64_MAX - 1;

typedef struct {
    bool vanishes, is_choice;
    uint64_t end;
} Junction;

typedef struct {
    EmbeddedChain chain;
    bool *is_open;
    bool stops_at_goal, has_taboo;
    Junction *junctions; /* one for each node */
} Confluence;

static Junction junction_at(const Confluence *search, Node node) {
    const EmbeddedChain *chain = &search->chain;
    const NodeFacts *facts = chain_facts(chain, node);
    Junction junction = {.end = END_UNKNOWN};
    for (uint32_t i = 0; i < facts->edge_count; i++) {
        uint32_t transition = chain_edges(chain, node)[i].transition;
        junction.vanishes = chain->net->transitions[transition].timing == TIMING_IMMEDIATE;
        junction.is_choice |= facts->edge_count > 1 && search->is_open[transition];
    }
    if (!junction.vanishes)
        junction.end = (facts->expanded ? 2 * (uint64_t)node : 0) + facts->in_goal;
    else if (search->has_taboo && expr_holds(chain->net->taboo, chain_marking(chain, node)))
        junction.end = END_VARIES;
    return junction;
}

/* Returns whether its end has changed. */
static bool join_ends(const Confluence *search, Node node) {
    const NodeFacts *facts = chain_facts(&search->chain, node);
    Junction *junction = &search->junctions[node];
    uint64_t before = junction->end;
    for (uint32_t i = 0; junction->vanishes && i < facts->edge_count; i++) {
        uint64_t end = search->junctions[chain_edges(&search->chain, node)[i].target].end;
        end |= end < END_VARIES && facts->in_goal;
        if (end != END_UNKNOWN)
            junction->end = junction->end == END_UNKNOWN || junction->end == end ? end : END_VARIES;
    }
    return junction->end != before;
}

static bool ends_agree(Confluence *search) {
    enum { MOST_SWEEPS = 100 };
    bool changed = true;
    for (Node node = 0; node < search->chain.nodes.count; node++)
        search->junctions[node] = junction_at(search, node);
    for (unsigned sweep = 0; changed && sweep < MOST_SWEEPS; sweep++) {
        changed = false;
        for (Node node = search->chain.markings.count; node-- > 0;)
            changed |= join_ends(search, node);
    }
    for (Node node = 0; !changed && node < search->chain.nodes.count; node++)
        if (search->junctions[node].is_choice && search->junctions[node].end >= END_VARIES)
            return false;
    return !changed;
}

bool net_is_confluent(const Net *net, const uint32_t *transitions, size_t count) {
    Confluence search = {.stops_at_goal = true};
    for (const Measure *measure = net->measures; measure < net->measures + net->measure_count;
         measure++) {
        if (measure->reward && measure->reward->impulse_count)
            return false;
        search.stops_at_goal &=
            measure_has(measure, TRAIT_FIRST_PASSAGE) && !measure_has(measure, TRAIT_WINDOW);
        search.has_taboo |= measure_has(measure, TRAIT_TABOO);
    }
    if (net_first_delay(net))
        return false;
    Survey survey =
        survey_with_chain(net, search.stops_at_goal ? SURVEY_TO_GOAL : SURVEY_ALL, &search.chain);
    search.is_open = memory_allocate(net->transition_count, sizeof(bool));
    search.junctions = memory_allocate(survey.markings, sizeof(Junction));
    for (size_t i = 0; i < count; i++)
        search.is_open[transitions[i]] = true;
    bool agree = survey.complete && ends_agree(&search);
    memory_free(survey.fired);
    memory_free(search.is_open);
    memory_free(search.junctions);
    chain_free(&search.chain);
    return agree;
}
