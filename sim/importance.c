#include "sim/importance.h"

#include "zones/gap.h"

/* The user's importance is subtracted from this, after rounding down. */
static const double HIGHEST = 1e12;

int64_t importance_shown(const Importance *importance, int64_t distance) {
    return importance->own ? (int64_t)HIGHEST - distance : distance;
}

Importance importance_automatic(const Problem *problem) {
    Target in_firings = problem->target;
    in_firings.counts_firings = true;
    const ZoneGraph *graph = study_side_graph(problem->study, in_firings, problem->deadline);
    if (zone_graph_summary(graph).complete)
        return (Importance){"the distance in firings", problem->target, .graph = graph};
    return (Importance){"the gap in the goal's condition", problem->target, .graph = NULL};
}

Gauge gauge_new(const Importance *importance) {
    return (Gauge){importance, importance->graph ? navigator_new(importance->graph) : NULL};
}

void gauge_free(Gauge *gauge) {
    navigator_free(gauge->navigator);
}

int64_t gauge_read(Gauge *gauge, const Tokens *marking) {
    const Importance *importance = gauge->importance;
    if (importance->own) {
        if (zone_graph_summary(importance->graph).complete &&
            navigator_distance(gauge->navigator, marking) == INFINITE_DISTANCE)
            return INFINITE_DISTANCE;
        return (int64_t)(HIGHEST - fmin(HIGHEST, fmax(-HIGHEST, floor(expr_value(importance->own,
                                                                                 marking)))));
    }
    if (gauge->navigator)
        return navigator_distance(gauge->navigator, marking);
    return (int64_t)fmin(ceil(condition_gap(gauge->importance->target.goal, marking)), 1e15);
}
