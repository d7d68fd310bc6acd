/* The net's embedded chain (its jump chain), as far as one thread has explored it, with both
 * tangible and vanishing markings. A node is a marking that has been reached; its edges are
 * computed when first asked for, and an edge's target when first followed. A chain owns its
 * arrays. */
#ifndef SIM_STATE_CHAIN_H
#define SIM_STATE_CHAIN_H

#include "model/analysis/symmetry.h"
#include "model/analysis/timelock.h"
#include "model/base/deadline.h"
#include "model/net/net.h"
#include "model/net/target.h"
#include "sim/problem/problem.h"

typedef uint32_t Node;
#define NO_NODE NO_MARKING

#define LEAST_PROBABILITY 1e-300

typedef struct {
    uint32_t transition;
    Node target; /* NO_NODE until followed */
    double probability;
} Edge;

typedef struct {
    size_t first_edge;
    uint32_t edge_count; /* 0 in a deadlock */
    bool in_goal : 1, in_taboo : 1, expanded : 1;
    bool classified : 1, in_cycle : 1; /* see cycles.h */
    double rate;                       /* its exit rate; if vanishing, the total weight */
    double sojourn;                    /* the mean sojourn time; 0 if vanishing */
} NodeFacts;

/* Borrows the net, the target and the symmetry. Pointers into its arrays last until it next grows.
 */
typedef struct {
    const Net *net;
    Target target;
    const Symmetry
        *symmetry; /* NULL at first; else each edge leads to the marking with its parts in order */
    MarkingSet markings;
    ARRAY(NodeFacts) nodes;
    ARRAY(Edge) edges;
    bool cycles_skipped; /* any at all; see cycles.h */
    bool cycles_met;     /* one with an exit of low probability */
    Deadline deadline;   /* whose work it spends; none at first */
    size_t most_bytes; /* SIZE_MAX, as at first, if its owner keeps the limits of time and memory */
    Timelocks timelocks;
    Firing *firings;
    Tokens *scratch;
} EmbeddedChain;

EmbeddedChain chain_new(const Net *net, Target target);

/* For the problem's net and target. It spends the problem's work, and keeps to its limits. */
EmbeddedChain chain_for(const Problem *problem);
void chain_free(EmbeddedChain *chain);

/* Forgets every node. */
void chain_clear(EmbeddedChain *chain);
size_t chain_bytes(const EmbeddedChain *chain);

/* `marking` must not point into the chain. */
Node chain_node(EmbeddedChain *chain, const Tokens *marking);

/* Computes the node's edges, if that is still to do. Fails on a broken rate, and in a loop of
 * immediate transitions that cannot end. */
bool chain_expand(EmbeddedChain *chain, Node node, Error *error);

/* The target of an edge of an expanded node. Fails if a place overflows, and at a limit. */
bool chain_follow(EmbeddedChain *chain, Node node, uint32_t edge, Node *target, Error *error);

/* Expands the first `count` markings that runs from `start` can meet, to find the faults among
 * them.
 */
bool chain_explore(EmbeddedChain *chain, const Tokens *start, uint32_t count, Error *error);

static inline const Tokens *chain_marking(const EmbeddedChain *chain, Node node) {
    return markings_get(&chain->markings, node);
}

static inline const NodeFacts *chain_facts(const EmbeddedChain *chain, Node node) {
    return &chain->nodes.items[node];
}

static inline const Edge *chain_edges(const EmbeddedChain *chain, Node node) {
    return chain->edges.items + chain->nodes.items[node].first_edge;
}

/* The edge that `uniform` picks by the true probabilities. The node must have one. */
static inline uint32_t chain_draw(const EmbeddedChain *chain, Node node, double uniform) {
    const Edge *edges = chain_edges(chain, node);
    uint32_t edge = 0, last = chain_facts(chain, node)->edge_count - 1;
    for (; edge < last && uniform >= edges[edge].probability; edge++)
        uniform -= edges[edge].probability;
    return edge;
}

#endif
