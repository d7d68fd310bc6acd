#include "sim/importance.h"

#include "zones/gap.h"

Importance importance_automatic(const Problem *problem) {
    Target in_firings = problem->target;
    in_firings.counts_firings = true;
    const ZoneGraph *graph = study_side_graph(problem->study, in_firings, problem->deadline);
    if (zone_graph_summary(graph).complete)
        return (Importance){"the distance in firings", problem->target, graph};
    return (Importance){"the gap in the goal's condition", problem->target, NULL};
}

Gauge gauge_new(const Importance *importance) {
    return (Gauge){importance, importance->graph ? navigator_new(importance->graph) : NULL};
}

void gauge_free(Gauge *gauge) {
    navigator_free(gauge->navigator);
}

int64_t gauge_read(Gauge *gauge, const Tokens *marking) {
    if (gauge->navigator)
        return navigator_distance(gauge->navigator, marking);
    return (int64_t)fmin(ceil(condition_gap(gauge->importance->target.goal, marking)), 1e15);
}
