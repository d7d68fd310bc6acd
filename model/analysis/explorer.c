#include "model/analysis/explorer.h"

EmbeddedChain chain_new(const Net *net, Target target) {
    EmbeddedChain chain = {.net = net,
                           .target = target,
                           .deadline = NO_DEADLINE,
                           .most_bytes = SIZE_MAX,
                           .markings = markings_new(net->place_count),
                           .least_probability = LEAST_PROBABILITY,
                           .successors = successors_new(net, target.goal, false)};
    chain.firings = chain.successors.timed.firings;
    ARRAY_RESERVE(chain.nodes, 1);
    ARRAY_RESERVE(chain.edges, 1);
    return chain;
}

void chain_free(EmbeddedChain *chain) {
    markings_free(&chain->markings);
    memory_free(chain->nodes.items);
    memory_free(chain->edges.items);
    successors_free(&chain->successors);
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
    return !deadline_passed(chain->deadline) ||
           error_out_of_time(error, "while markings were being explored");
}

bool chain_expand(EmbeddedChain *chain, Node node, Error *error) {
    NodeFacts *facts = &chain->nodes.items[node];
    if (facts->expanded)
        return true;
    Firings firings;
    if (!successors_list(&chain->successors, chain_marking(chain, node), &firings, error))
        return false;
    deadline_spend(chain->deadline, 100 + 10.0 * chain->net->transition_count);
    double total = firings_total(firings);
    Edge *edges =
        ARRAY_RESERVE(chain->edges, chain->edges.count + firings.count) + chain->edges.count;
    for (uint32_t i = 0; i < firings.count; i++) {
        edges[i] = (Edge){firings.items[i].transition, NO_NODE, firings.items[i].rate / total};
        if (edges[i].probability < chain->least_probability)
            return reject_spread(chain, node, edges[i].transition, error);
    }
    facts->first_edge = chain->edges.count;
    facts->edge_count = firings.count;
    facts->rate = total;
    facts->sojourn = firings.are_immediate ? 0 : 1 / total;
    facts->expanded = true;
    chain->edges.count += firings.count;
    return true;
}

bool chain_follow(EmbeddedChain *chain, Node node, uint32_t edge, Node *target, Error *error) {
    Edge *followed = &chain->edges.items[chain->nodes.items[node].first_edge + edge];
    if (followed->target == NO_NODE) {
        if (!may_grow(chain, error) ||
            !successors_fire(&chain->successors, chain_marking(chain, node), followed->transition,
                             error))
            return false;
        if (chain->symmetry)
            symmetry_sort(chain->symmetry, chain->successors.next);
        followed->target = chain_node(chain, chain->successors.next);
    }
    *target = followed->target;
    return true;
}

bool chain_follow_all(EmbeddedChain *chain, Node node, Error *error) {
    Node target = NO_NODE;
    bool sound = chain_expand(chain, node, error);
    for (uint32_t i = 0; sound && i < chain_facts(chain, node)->edge_count; i++)
        sound = chain_follow(chain, node, i, &target, error);
    return sound;
}

typedef struct {
    EmbeddedChain *chain;
    ChainSearch *search;
    Node start;
    uint64_t work, node_work, edge_work;
    Error *error;
    bool is_spent;
} Searcher;

static uint64_t work_of_a_node(const EmbeddedChain *chain) {
    const Net *net = chain->net;
    uint64_t work =
        (uint64_t)chain->target.goal->size + chain->target.taboo->size + net->place_count;
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        work += (uint64_t)transition->inputs.count + transition->guard->size +
                (transition->rate && !transition->rate->constant ? transition->rate->size : 0);
    }
    return work;
}

static bool has_work_left(Searcher *searcher) {
    searcher->is_spent =
        searcher->search->most_work && searcher->work > searcher->search->most_work;
    return !searcher->is_spent;
}

static bool visit(void *context, Node node) {
    Searcher *searcher = context;
    EmbeddedChain *chain = searcher->chain;
    ChainSearch *search = searcher->search;
    const NodeFacts *facts = chain_facts(chain, node);
    Node target = NO_NODE;
    if (!has_work_left(searcher))
        return false;
    searcher->work += searcher->node_work;
    if (facts->in_goal ? !search->past_goal
                       : facts->in_taboo && !search->past_taboo && node != searcher->start)
        return true;
    if (!chain_expand(chain, node, searcher->error))
        return false;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
        if (search->most_nodes && chain->nodes.count >= search->most_nodes)
            return search->is_cut = true;
        searcher->work += searcher->edge_work;
        if (!has_work_left(searcher) || !chain_follow(chain, node, i, &target, searcher->error))
            return false;
    }
    return true;
}

bool chain_search(EmbeddedChain *chain, const Tokens *start, ChainSearch *search, Error *error) {
    Node next = chain_node(chain, start);
    Searcher searcher = {chain,
                         search,
                         next,
                         .node_work = work_of_a_node(chain),
                         .edge_work = 32 + (uint64_t)chain->net->place_count,
                         .error = error};
    bool sound = markings_search(&chain->markings, &next, visit, &searcher) || searcher.is_spent;
    search->is_cut |= searcher.is_spent;
    return sound;
}
