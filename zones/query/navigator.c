#include "zones/query/navigator.h"

#include "model/base/tuning.h"
#include "model/net/firing.h"
#include "zones/build/contents.h"
#include "zones/query/composed.h"
#include "zones/query/lifting.h"
#include "zones/query/open.h"
#include "zones/query/route_table.h"

#include <string.h>

struct Navigator {
    const ZoneGraph *graph;
    RouteTable *routes;
    OpenZones open;              /* unless the graph is closed */
    Projection projection;       /* if it has a reduction */
    ComposedNavigator *composed; /* if it has a composition */
    Deadline deadline;
    Itineraries list, reduced_list;
    Tokens *position, *origin;
};

Navigator *navigator_new(const ZoneGraph *graph) {
    Navigator *navigator = memory_allocate(1, sizeof *navigator);
    *navigator = (Navigator){graph,
                             route_table_new(graph),
                             .deadline = NO_DEADLINE,
                             .list = itineraries_new(graph->net->transition_count),
                             .position = memory_allocate(graph->space.place_count, sizeof(Tokens)),
                             .origin = memory_allocate(graph->net->place_count, sizeof(Tokens))};
    if (!graph->closed)
        navigator->open = open_zones_new(graph->net, graph->target);
    if (graph->reduction.levels.count) {
        navigator->projection = projection_new(&graph->reduction);
        navigator->reduced_list = itineraries_new(graph->built->transition_count);
    }
    if (graph->composition.parts.count)
        navigator->composed = composed_new(&graph->composition);
    return navigator;
}

void navigator_free(Navigator *navigator) {
    if (!navigator)
        return;
    route_table_free(navigator->routes);
    open_zones_free(&navigator->open);
    projection_free(&navigator->projection);
    composed_free(navigator->composed);
    itineraries_free(&navigator->list);
    itineraries_free(&navigator->reduced_list);
    memory_free(navigator->position);
    memory_free(navigator->origin);
    memory_free(navigator);
}

uint64_t navigator_effort(const Navigator *navigator) {
    return navigator->composed ? composed_effort(navigator->composed)
                               : route_table_effort(navigator->routes);
}

void navigator_limit(Navigator *navigator, Deadline deadline, size_t bytes) {
    navigator->deadline = navigator->open.deadline = deadline;
    navigator->open.cache_bytes = (size_t)fmin((double)bytes, ZONE_SPARE_BYTES);
}

/* The marking in the net that the routes are for. */
static const Tokens *reduced(Navigator *navigator, const Tokens *marking) {
    if (!navigator->projection.reduction)
        return marking;
    deadline_spend(navigator->deadline, 4.0 * navigator->graph->net->place_count);
    projection_place(&navigator->projection, marking);
    return projection_reduced(&navigator->projection);
}

/* Routes made without a part that is not linear do not prove that a path exists. */
static int64_t known_cost(Navigator *navigator, const Tokens *position) {
    if (navigator->graph->linear.obstacle)
        return INFINITE_DISTANCE;
    deadline_spend(navigator->deadline, (double)navigator_effort(navigator));
    return route_table_cost(navigator->routes, position);
}

int64_t navigator_distance(Navigator *navigator, const Tokens *marking) {
    const ZoneGraph *graph = navigator->graph;
    if (graph->closed && !navigator->composed)
        return known_cost(navigator, reduced(navigator, marking));
    if (expr_holds(graph->target.goal, marking))
        return 0;
    if (expr_holds(graph->target.taboo, marking))
        return INFINITE_DISTANCE;
    if (!navigator->composed)
        return open_zones_distance(&navigator->open, marking, known_cost(navigator, marking));
    deadline_spend(navigator->deadline,
                   4.0 * (double)(navigator_effort(navigator) + graph->target.goal->size));
    return composed_distance(navigator->composed, marking);
}

void navigator_stand_at(Navigator *navigator, const Tokens *marking) {
    memcpy(navigator->origin, marking, navigator->graph->net->place_count * sizeof *marking);
    reduced(navigator, marking);
}

bool navigator_distance_after(Navigator *navigator, uint32_t transition, int64_t *distance,
                              Error *error) {
    Effect effect;
    const Net *net = navigator->graph->net;
    Projection *projection = &navigator->projection;
    if (!net_fire_reversibly(net, transition, navigator->origin, &effect, error))
        return false;
    if (projection->reduction) {
        const Changes *changes = projection_effect(projection, effect.arcs);
        changes_apply(changes, 1, projection_reduced(projection));
        *distance = known_cost(navigator, projection_reduced(projection));
        changes_apply(changes, -1, projection_reduced(projection));
    } else {
        *distance = navigator_distance(navigator, navigator->origin);
    }
    net_unfire(effect.arcs, navigator->origin);
    return true;
}

const Tokens *navigator_position(Navigator *navigator, const Tokens *marking) {
    if (!navigator->composed)
        return reduced(navigator, marking);
    int64_t distance = navigator_distance(navigator, marking);
    navigator->position[COMPOSED_IN_GOAL] = expr_holds(navigator->graph->target.goal, marking);
    navigator->position[COMPOSED_IN_TABOO] = expr_holds(navigator->graph->target.taboo, marking);
    navigator->position[COMPOSED_DISTANCE] = distance < MAX_TOKENS ? (Tokens)distance : MAX_TOKENS;
    return navigator->position;
}

SearchResult navigator_search(Navigator *navigator, const Tokens *marking) {
    return open_zones_search_thoroughly(&navigator->open, marking, known_cost(navigator, marking));
}

static void list_searched(Navigator *navigator, const Tokens *marking) {
    Itinerary found =
        open_zones_search(&navigator->open, marking, known_cost(navigator, marking)).itinerary;
    for (uint32_t i = 0; i < found.count; i++)
        itineraries_add_leg(&navigator->list, found.legs[i]);
    itineraries_end(&navigator->list, true, found.cost, 0);
}

static const Itinerary *reduced_itineraries(Navigator *navigator, const Tokens *marking,
                                            size_t *count) {
    itineraries_clear(&navigator->reduced_list);
    route_table_list(navigator->routes, reduced(navigator, marking), &navigator->reduced_list);
    return itineraries_finish(&navigator->reduced_list, count);
}

static void list_lifted(Navigator *navigator, const Tokens *marking) {
    size_t count = 0;
    const Itinerary *found = reduced_itineraries(navigator, marking, &count);
    for (size_t i = 0; i < count; i++) {
        if (i)
            reduced(navigator, marking);
        deadline_spend(
            navigator->deadline,
            lifting_add(navigator->graph->net, &navigator->projection, found[i], &navigator->list));
    }
}

const Itinerary *navigator_itineraries(Navigator *navigator, const Tokens *marking, size_t *count) {
    itineraries_clear(&navigator->list);
    deadline_spend(navigator->deadline, (double)navigator_effort(navigator));
    if (navigator->composed)
        composed_list(navigator->composed, marking, &navigator->list);
    else if (navigator->projection.reduction)
        list_lifted(navigator, marking);
    else
        route_table_list(navigator->routes, marking, &navigator->list);
    if (!navigator->graph->closed)
        list_searched(navigator, marking);
    return itineraries_finish(&navigator->list, count);
}

double navigator_least_firings(Navigator *navigator, const Tokens *marking) {
    size_t count = 0;
    const Itinerary *found =
        (navigator->projection.reduction ? reduced_itineraries
                                         : navigator_itineraries)(navigator, marking, &count);
    double least = 0;
    for (size_t i = 0; i < count; i++) {
        double firings = 0;
        for (uint32_t l = 0; l < found[i].count; l++)
            firings += (double)found[i].legs[l].times * found[i].legs[l].length;
        least = i && least < firings ? least : firings;
    }
    return least;
}
