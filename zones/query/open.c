#include "zones/query/open.h"

#include "model/base/tuning.h"

OpenZones open_zones_new(const Net *net, Target target) {
    return (OpenZones){net,
                       target,
                       search_new(net, target),
                       .deadline = NO_DEADLINE,
                       .cache_bytes = (size_t)ZONE_SPARE_BYTES,
                       .cached = markings_new(net->place_count)};
}

void open_zones_free(OpenZones *open) {
    search_free(open->search);
    markings_free(&open->cached);
    memory_free(open->distances.items);
}

/* A trial from the initial marking sets the effort. More than the least is spent only on a net
 * where Dijkstra's algorithm then ends, with a cheaper path than the greedy search found. */
static void choose_effort(OpenZones *open) {
    uint64_t firings = search_firings_for(open->search, SEARCH_UNITS);
    SearchEffort most = {firings, firings};
    open->effort = (SearchEffort){firings, search_firings_for(open->search, SEARCH_LEAST_UNITS)};
    if (expr_holds(open->target.goal, open->net->initial))
        return;
    SearchResult trial = search_from(open->search, open->net->initial, INFINITE_DISTANCE, most);
    if (trial.exact && !trial.greedy_sufficed)
        open->effort.dijkstra += SEARCH_MARGIN * trial.firings;
}

SearchResult open_zones_search(OpenZones *open, const Tokens *marking, int64_t known) {
    if (!open->effort.greedy)
        choose_effort(open);
    SearchResult found = search_from(open->search, marking, known, open->effort);
    deadline_spend(open->deadline, search_work(open->search, found));
    return found;
}

SearchResult open_zones_search_thoroughly(OpenZones *open, const Tokens *marking, int64_t known) {
    uint64_t firings =
        search_firings_for(open->search, (uint64_t)(ZONE_STEP_SHARE * ZONE_DEFAULT_UNITS));
    return search_from(open->search, marking, known, (SearchEffort){firings, firings});
}

int64_t open_zones_distance(OpenZones *open, const Tokens *marking, int64_t known) {
    if (markings_bytes(&open->cached) > open->cache_bytes) {
        markings_clear(&open->cached);
        open->distances.count = 0;
    }
    uint32_t number = markings_add(&open->cached, marking);
    if (number == open->distances.count)
        ARRAY_PUSH(open->distances, open_zones_search(open, marking, known).distance);
    return open->distances.items[number];
}
