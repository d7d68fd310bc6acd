/* The explorer of markings: the net's embedded chain (its jump chain), as far as one thread has
 * explored it, with both tangible and vanishing markings. A node is a marking that has been
 * reached; its edges are computed when first asked for, and an edge's target when first followed. A
 * chain owns its arrays. */
#ifndef MODEL_ANALYSIS_EXPLORER_H
#define MODEL_ANALYSIS_EXPLORER_H

#include "model/analysis/successors.h"
#include "model/analysis/symmetry.h"
#include "model/base/deadline.h"
#include "model/net/target.h"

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
    bool classified : 1, in_cycle : 1; /* see sim/state/cycles.h */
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
    double least_probability; /* of an edge; a smaller one is a fault. LEAST_PROBABILITY at first */
    Successors successors;
    Firing *firings; /* room for the owner, until the next expansion */
} EmbeddedChain;

EmbeddedChain chain_new(const Net *net, Target target);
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

/* Expands the node, and follows all its edges. */
bool chain_follow_all(EmbeddedChain *chain, Node node, Error *error);

/* Zeroed, it is a search without limit of where runs go: not past the goal, nor past the taboo set
 * once something has fired. */
typedef struct {
    bool past_goal, past_taboo;
    size_t most_nodes;  /* unless 0, no edge is followed once the chain has so many */
    uint64_t most_work; /* unless 0, it ends after evaluating or copying so many terms and tokens */
    bool is_cut;        /* set if a limit has left something out */
} ChainSearch;

/* Expands the markings that can be reached from `start`, breadth first. */
bool chain_search(EmbeddedChain *chain, const Tokens *start, ChainSearch *search, Error *error);

/* Expands the first `count` markings that runs can meet, to find the faults among them. */
static inline bool chain_explore(EmbeddedChain *chain, const Tokens *start, uint32_t count,
                                 Error *error) {
    return chain_search(chain, start, &(ChainSearch){.most_nodes = count ? count : 1}, error);
}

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
