#include "sim/study.h"

static const ZoneGraph *graph_for(Study *study, Target target, bool side, Deadline deadline) {
    for (size_t i = 0; i < study->graphs.count; i++) {
        const StudiedGraph *known = &study->graphs.items[i];
        if (known->target.goal == target.goal && known->target.taboo == target.taboo &&
            known->target.counts_firings == target.counts_firings && (side || !known->side))
            return known->graph;
    }
    /* Half the time is left for the estimate, which can do with open zones. */
    double began = seconds_now();
    ZoneOptions options = {.budget = study->settings.zone_budget * (side ? 0.1 : 1),
                           .deadline = {(began + deadline.at) / 2}};
    ZoneGraph *graph = zone_graph_build(study->net, target, options);
    ARRAY_PUSH(study->graphs, (StudiedGraph){target, graph, seconds_now() - began, side});
    return graph;
}

const ZoneGraph *study_graph(Study *study, Target target, Deadline deadline) {
    return graph_for(study, target, false, deadline);
}

const ZoneGraph *study_side_graph(Study *study, Target target, Deadline deadline) {
    return graph_for(study, target, true, deadline);
}

void study_release(Study *study) {
    for (size_t i = 0; i < study->graphs.count; i++)
        zone_graph_free(study->graphs.items[i].graph);
    free(study->graphs.items);
    *study = (Study){0};
}
