#include "sim/explain/likeliest.h"

#include "sim/guide/importance/route_probability.h"
#include "sim/tuning/samplers.h"
#include "zones/query/navigator.h"

/* The route that fires `first` and then goes on as `rest`. */
static void add(LikelyRoutes *routes, RouteEvaluator *evaluator, uint32_t first, Itinerary rest) {
    Leg *legs = arena_allocate(&routes->arena, rest.count + 1, sizeof *legs);
    uint32_t count = 1;
    legs[0] = (Leg){arena_copy(&routes->arena, &first, 1, sizeof first), 1, 1};
    for (const Leg *leg = rest.legs; leg && leg < rest.legs + rest.count; leg++) {
        if (count == 1 && leg->length == 1 && *leg->transitions == first)
            legs[0].times += leg->times;
        else
            legs[count++] =
                (Leg){arena_copy(&routes->arena, leg->transitions, leg->length, sizeof first),
                      leg->length, leg->times};
    }
    LikelyRoute route = {{legs, count, 0, rest.log_ways}, WIDE_ZERO};
    Error ignored;
    if (!route_evaluator_probability(evaluator, evaluator->module->net.initial, route.itinerary,
                                     NULL, ROUTE_LEG_FIRINGS, &route.probability, &ignored) ||
        wide_is_zero(route.probability))
        return;
    ARRAY_PUSH(routes->items, route);
    routes->total = wide_add(routes->total, route.probability);
}

static int likelier_first(const void *left, const void *right) {
    const LikelyRoute *a = left, *b = right;
    int order =
        wide_less(a->probability, b->probability) - wide_less(b->probability, a->probability);
    uint32_t first = *a->itinerary.legs->transitions, second = *b->itinerary.legs->transitions;
    return order ? order : (first > second) - (first < second);
}

LikelyRoutes likeliest_routes(const Net *net, const ZoneGraph *graph, double horizon,
                              Deadline deadline) {
    Effect effect;
    LikelyRoutes routes = {0};
    Module whole = {.net = *net, .target = {.goal = net->goal, .taboo = net->taboo}};
    RouteEvaluator evaluator =
        route_evaluator_new(&whole, (RouteTerms){.horizon_rate = 1 / horizon});
    Navigator *navigator = navigator_new(graph);
    Tokens *marking = memory_duplicate(net->initial, net->place_count, sizeof *marking);
    Error ignored;
    for (uint32_t t = 0; t < net->transition_count && routes.items.count < ROUTE_MOST_LISTED &&
                         !deadline_passed(deadline);
         t++) {
        if (!transition_allowed(&net->transitions[t], marking) ||
            !net_fire_reversibly(net, t, marking, &effect, &ignored))
            continue;
        size_t count = 0;
        const Itinerary *itineraries = NULL;
        if (expr_holds(net->goal, marking))
            add(&routes, &evaluator, t, (Itinerary){0});
        else if (!expr_holds(net->taboo, marking))
            itineraries = navigator_itineraries(navigator, marking, &count);
        for (size_t i = 0; i < count; i++)
            add(&routes, &evaluator, t, itineraries[i]);
        net_unfire(effect.arcs, marking);
    }
    if (routes.items.count)
        qsort(routes.items.items, routes.items.count, sizeof(LikelyRoute), likelier_first);
    memory_free(marking);
    navigator_free(navigator);
    route_evaluator_free(&evaluator);
    return routes;
}

void likely_routes_free(LikelyRoutes *routes) {
    memory_free(routes->items.items);
    arena_release(&routes->arena);
}
