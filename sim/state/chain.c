#include "sim/state/chain.h"

#include "sim/tuning/samplers.h"

#include <string.h>

EmbeddedChain chain_new(const Net *net, Target target) {
    EmbeddedChain chain = {.net = net,
                           .target = target,
                           .deadline = NO_DEADLINE,
                           .most_bytes = SIZE_MAX,
                           .markings = markings_new(net->place_count),
                           .timelocks = timelocks_new(net, target.goal),
                           .firings = memory_allocate(net->transition_count, sizeof(Firing)),
                           .scratch = memory_allocate(net->place_count, sizeof(Tokens))};
    ARRAY_RESERVE(chain.nodes, 1);
    ARRAY_RESERVE(chain.edges, 1);
    return chain;
}

EmbeddedChain chain_for(const Problem *problem) {
    EmbeddedChain chain = chain_new(problem->net, problem->target);
    size_t share = (size_t)(CHAIN_MEMORY_SHARE * (double)problem->settings->memory);
    chain.deadline = problem->deadline;
    chain.most_bytes = share > CHAIN_LEAST_BYTES ? share : CHAIN_LEAST_BYTES;
    return chain;
}

void chain_free(EmbeddedChain *chain) {
    markings_free(&chain->markings);
    memory_free(chain->nodes.items);
    memory_free(chain->edges.items);
    timelocks_free(&chain->timelocks);
    memory_free(chain->firings);
    memory_free(chain->scratch);
}

void chain_clear(EmbeddedChain *chain) {
    markings_clear(&chain->markings);
    chain->nodes.count = chain->edges.count = 0;
}

size_t chain_bytes(const EmbeddedChain *chain) {
    return markings_bytes(&chain->markings) + chain->nodes.count * sizeof(NodeFacts) +
           chain->edges.count * sizeof(Edge);
}

Node chain_node(EmbeddedChain *chain, const Tokens *marking) {
    Node node = markings_add(&chain->markings, marking);
    deadline_spend(chain->deadline, 30 + 2.0 * chain->net->place_count);
    if (node == chain->nodes.count) {
        deadline_spend(chain->deadline, 2.0 * chain->target.goal->size);
        bool in_goal = expr_holds(chain->target.goal, marking);
        ARRAY_PUSH(chain->nodes,
                   (NodeFacts){.in_goal = in_goal,
                               .in_taboo = !in_goal && expr_holds(chain->target.taboo, marking)});
    }
    return node;
}

static bool reject_spread(const EmbeddedChain *chain, Node node, uint32_t transition,
                          Error *error) {
    const Transition *slow = &chain->net->transitions[transition];
    return error_set(
        error, slow->where,
        "the rates in the marking (%s) are too large or too far apart: '%s' has less than "
        "1e-300 of their sum",
        net_marking_name(chain->net, chain_marking(chain, node)).text, slow->name);
}

/* On a large net one step may add many markings, so the limits are kept here. */
static bool may_grow(const EmbeddedChain *chain, Error *error) {
    if (chain->most_bytes == SIZE_MAX)
        return true;
    if (chain_bytes(chain) > chain->most_bytes)
        return error_refuse(error, NOWHERE,
                            "trial runs meet more markings than fit in %.0f MB; raise --memory, or "
                            "use --method ce, which stores none",
                            (double)chain->most_bytes / 1e6);
    return chain->nodes.count % CHAIN_WATCH_NODES || !deadline_passed(chain->deadline) ||
           error_out_of_time(error, "while markings were being explored");
}

bool chain_expand(EmbeddedChain *chain, Node node, Error *error) {
    NodeFacts *facts = &chain->nodes.items[node];
    if (facts->expanded)
        return true;
    uint32_t count = 0;
    if (!net_firings(chain->net, chain_marking(chain, node), chain->firings, &count, error))
        return false;
    if (firings_are_immediate(chain->net, chain->firings, count) &&
        !timelocks_check(&chain->timelocks, chain_marking(chain, node), error))
        return false;
    deadline_spend(chain->deadline, 100 + 10.0 * chain->net->transition_count);
    double total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += chain->firings[i].rate;
    ARRAY_RESERVE(chain->edges, chain->edges.count + count);
    Edge *edges = chain->edges.items + chain->edges.count;
    for (uint32_t i = 0; i < count; i++) {
        edges[i] = (Edge){chain->firings[i].transition, NO_NODE, chain->firings[i].rate / total};
        if (edges[i].probability < LEAST_PROBABILITY)
            return reject_spread(chain, node, edges[i].transition, error);
    }
    facts->first_edge = chain->edges.count;
    facts->edge_count = count;
    facts->rate = total;
    facts->sojourn = firings_are_immediate(chain->net, chain->firings, count) ? 0 : 1 / total;
    facts->expanded = true;
    chain->edges.count += count;
    return true;
}

bool chain_follow(EmbeddedChain *chain, Node node, uint32_t edge, Node *target, Error *error) {
    Edge *followed = &chain->edges.items[chain->nodes.items[node].first_edge + edge];
    if (followed->target == NO_NODE) {
        memcpy(chain->scratch, chain_marking(chain, node),
               chain->net->place_count * sizeof(Tokens));
        if (!may_grow(chain, error) ||
            !net_fire(chain->net, followed->transition, chain->scratch, error))
            return false;
        if (chain->symmetry)
            symmetry_sort(chain->symmetry, chain->scratch);
        followed->target = chain_node(chain, chain->scratch);
    }
    *target = followed->target;
    return true;
}

bool chain_explore(EmbeddedChain *chain, const Tokens *start, uint32_t count, Error *error) {
    Node first = chain_node(chain, start), target = NO_NODE;
    for (Node node = first; node < chain->nodes.count; node++) {
        const NodeFacts *facts = chain_facts(chain, node);
        if (facts->in_goal || (facts->in_taboo && node != first))
            continue;
        if (!chain_expand(chain, node, error))
            return false;
        for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count && chain->nodes.count < count;
             i++)
            if (!chain_follow(chain, node, i, &target, error))
                return false;
    }
    return true;
}
