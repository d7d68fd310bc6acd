#include "zones/direct.h"
#include "model/base/tuning.h"
#include "zones/build/contents.h"

static const char *reason_for(Stop stop) {
    switch (stop) {
    case STOP_BUDGET:
        return "the work budget ended";
    case STOP_DEADLINE:
        return "the time ran out";
    case STOP_RANGE:
        return "the numbers grew too large";
    default:
        return NULL;
    }
}

static void find_routes(ZoneGraph *graph, Oracle *oracle, double budget) {
    Space *space = &graph->space;
    Domain domain = domain_find(oracle, graph->built);
    space_allow(space, ZONE_ROUTE_SHARE * budget, ZONE_LEAST_BUDGET);
    graph->linear = linear_net_build(oracle, graph->built, graph->built_target, &domain);
    if (!space->stop)
        space_allow(space, ZONE_ROUTE_SHARE * budget, 0);
    graph->closure = closure_find(oracle, &graph->linear);
    graph->summary.why_open = graph->linear.obstacle;
    if (!graph->linear.obstacle && !graph->closure.finished)
        graph->summary.why_open = reason_for(space->stop);
    graph->closed = !graph->summary.why_open;
}

static void find_zones(ZoneGraph *graph, Oracle *oracle, double budget) {
    space_allow(&graph->space, budget, ZONE_LEAST_BUDGET);
    graph->zones = partition_by_target(oracle, &graph->linear);
    if (!graph->closed)
        return;
    partition_by_routes(oracle, &graph->closure.routes, &graph->zones);
    graph->summary.why_open = reason_for(graph->space.stop);
}

void graph_count_zones(ZoneGraph *graph) {
    ZoneSummary *summary = &graph->summary;
    summary->zones = graph->zones.count;
    summary->complete = true;
    for (size_t i = 0; i < graph->zones.count; i++) {
        summary->live_zones += graph->zones.items[i].kind == ZONE_LIVE;
        summary->complete &= graph->zones.items[i].kind != ZONE_OPEN;
    }
    if (summary->complete)
        summary->why_open = NULL;
    for (size_t i = 0; i < graph->closure.routes.count; i++)
        summary->routes += graph->closure.routes.items[i]->region != NULL;
}

ZoneGraph *graph_begin(const Net *net, Target target, uint32_t places, ZoneOptions options) {
    ZoneGraph *graph = memory_allocate(1, sizeof *graph);
    graph->net = graph->built = net;
    graph->target = graph->built_target = target;
    graph->space = space_new(places, options.deadline);
    graph->space.most_bytes = options.most_bytes;
    return graph;
}

ZoneGraph *graph_build_directly(const Net *net, Target target, const Reduction *reduction,
                                ZoneOptions options) {
    const Net *built = reduction ? reduction_top(reduction)->net : net;
    ZoneGraph *graph = graph_begin(net, target, built->place_count, options);
    if (reduction) {
        graph->built = built;
        graph->built_target.goal = built->goal;
        graph->built_target.taboo = built->taboo;
    }
    Oracle oracle = oracle_new(&graph->space);
    find_routes(graph, &oracle, options.budget);
    find_zones(graph, &oracle, options.budget);
    graph->summary.integer_programs = oracle.integer_programs;
    graph->summary.budget_spent = (double)graph->space.spent / ZONE_DEFAULT_UNITS;
    oracle_free(&oracle);
    graph_count_zones(graph);
    return graph;
}
