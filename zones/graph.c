#include "zones/graph.h"

#include "model/base/tuning.h"
#include "zones/compose.h"
#include "zones/direct.h"
#include "zones/query/departure.h"
#include "zones/unfolding.h"

#include <assert.h>

/* The ways to build a graph are tried in turn, until one leaves no zone open. */
typedef struct {
    const Net *net;
    Target target;
    ZoneOptions options;
    Reduction reduction;
    double spent;
    ZoneGraph *graph; /* of the last try */
} Tries;

static void find_order(ZoneGraph *graph) {
    const Net *net = graph->net;
    ZoneSummary *summary = &graph->summary;
    if (expr_holds(graph->target.goal, net->initial)) {
        summary->order_exact = true;
        return;
    }
    Navigator *navigator = navigator_new(graph);
    if (!graph->closed) {
        SearchResult searched = navigator_search(navigator, net->initial);
        summary->order = searched.distance;
        summary->order_exact = searched.exact;
    } else if (expr_holds(graph->target.taboo, net->initial)) {
        Departure departure = departure_from(net, graph->target, navigator, net->initial);
        summary->order = departure.distance;
        summary->order_exact = departure.exhaustive;
    } else {
        summary->order = navigator_distance(navigator, net->initial);
        summary->order_exact = true;
    }
    navigator_free(navigator);
}

static bool keep(Tries *tries, ZoneGraph *graph) {
    if (!graph)
        return false;
    zone_graph_free(tries->graph);
    tries->graph = graph;
    tries->spent += graph->summary.budget_spent;
    return graph->summary.complete;
}

static bool try_plainly(Tries *tries, double share) {
    ZoneOptions options = tries->options;
    options.budget *= share;
    return keep(tries, graph_build_directly(tries->net, tries->target, NULL, options));
}

static bool try_reduced(Tries *tries) {
    Reduction *reduction = &tries->reduction;
    if (!reduction->levels.count ||
        !keep(tries, graph_build_directly(tries->net, tries->target, reduction, tries->options)))
        return false;
    tries->graph->summary.counted_parts = reduction->largest_class;
    tries->graph->summary.left_out = reduction->left_out;
    tries->graph->reduction = *reduction;
    *reduction = (Reduction){0};
    return true;
}

/* Derived places come last, since a program that reads the zones must work them out. The routes to
 * an `or` of independent parts are few, and `path` needs those of each part. */
static void try_all(Tries *tries) {
    const Reduction *reduction = &tries->reduction;
    Decomposition parts = decomposition_of(tries->net, tries->target.goal);
    bool is_series = decomposition_is_or(&parts), composes = parts.parts.count > 1,
         reduces_first =
             !reduction->has_derived_places && !is_series &&
             (!reduction->largest_class || reduction->largest_class >= COUNTING_LEAST_PARTS),
         has_rival = composes || (reduction->levels.count && !reduces_first),
         has_trial = has_rival && !is_series;
    bool complete = (reduces_first && try_reduced(tries)) ||
                    try_plainly(tries, has_trial ? ZONE_STEP_SHARE : 1);
    if (!complete) {
        ZoneGraph *plain = tries->graph;
        tries->graph = NULL;
        complete = (!reduces_first && try_reduced(tries)) ||
                   (composes &&
                    keep(tries, compose_graph(tries->net, tries->target, &parts, tries->options)));
        zone_graph_free(complete ? plain : tries->graph);
        tries->graph = complete ? tries->graph : plain;
    }
    if (!complete && has_trial)
        try_plainly(tries, 1);
    decomposition_free(&parts);
}

ZoneGraph *zone_graph_build(const Net *net, Target target, ZoneOptions options) {
    double allowed = options.budget * ZONE_BUDGET_WORK, left = allowed;
    Arena arena = {0};
    const Subnet *unfolded = net_first_variable_arc(net) ? unfolding_of(net, &arena) : NULL;
    Tries tries = {
        net, target, options,
        .reduction = reduction_find(net, unfolded, target, (Deadline){options.deadline.at, &left})};
    try_all(&tries);
    assert(tries.graph);
    tries.graph->unfolding = arena;
    reduction_free(&tries.reduction);
    find_order(tries.graph);
    tries.graph->summary.budget_spent = tries.spent + (allowed - left) / ZONE_BUDGET_WORK;
    return tries.graph;
}

void zone_graph_free(ZoneGraph *graph) {
    if (!graph)
        return;
    for (size_t i = 0; i < graph->composition.parts.count; i++)
        zone_graph_free(graph->composition.parts.items[i].graph);
    memory_free(graph->composition.parts.items);
    arena_release(&graph->composition.arena);
    memory_free(graph->zones.items);
    closure_free(&graph->closure);
    space_free(&graph->space);
    reduction_free(&graph->reduction);
    arena_release(&graph->unfolding);
    memory_free(graph);
}

ZoneSummary zone_graph_summary(const ZoneGraph *graph) {
    return graph->summary;
}
