#include "zones/inspect/explain.h"

#include "model/base/tuning.h"
#include "model/net/firing.h"
#include "zones/build/contents.h"

typedef struct {
    const Net *net;
    Tokens *marking;
    Firing *firings;
} Walk;

/* Fires `transition`, and gives the probability that it was the one to fire. */
static double take_step(Walk *walk, uint32_t transition) {
    uint32_t count = 0;
    Error error;
    if (!net_firings(walk->net, walk->marking, walk->firings, &count, &error) ||
        !net_fire(walk->net, transition, walk->marking, &error))
        return 0;
    double own = 0, total = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += walk->firings[i].rate;
        own += walk->firings[i].transition == transition ? walk->firings[i].rate : 0;
    }
    return own > 0 ? own / total : 0;
}

static double log_probability(const Net *net, const Tokens *marking, Itinerary itinerary,
                              size_t steps_left) {
    Walk walk = {net, memory_duplicate(marking, net->place_count, sizeof *marking),
                 memory_allocate(net->transition_count, sizeof(Firing))};
    double sum = 0;
    for (uint32_t i = 0; i < itinerary.count; i++) {
        Leg leg = itinerary.legs[i];
        for (int64_t n = 0; n < leg.times * leg.length && steps_left > 0 && isfinite(sum); n++) {
            sum += log(take_step(&walk, leg.transitions[n % leg.length]));
            steps_left--;
        }
    }
    memory_free(walk.marking);
    memory_free(walk.firings);
    return sum;
}

static void append_leg(Explanation *explanation, Leg leg) {
    leg.transitions =
        arena_copy(&explanation->arena, leg.transitions, leg.length, sizeof(uint32_t));
    ARRAY_PUSH(explanation->route, leg);
}

static void choose_route(const Net *net, Navigator *navigator, const Tokens *marking,
                         Explanation *explanation) {
    size_t count = 0;
    const Itinerary *itineraries = navigator_itineraries(navigator, marking, &count), *best = NULL;
    double best_score = 0;
    for (size_t i = 0; i < count; i++) {
        if (itineraries[i].cost > explanation->distance)
            continue;
        double score = log_probability(net, marking, itineraries[i],
                                       (size_t)(ZONE_STEP_SHARE * ZONE_DEFAULT_UNITS) / count /
                                           net->transition_count);
        if (!best || score > best_score) {
            best = &itineraries[i];
            best_score = score;
        }
    }
    for (uint32_t i = 0; best && i < best->count; i++)
        append_leg(explanation, best->legs[i]);
}

static void search_route(Navigator *navigator, const Tokens *marking, Explanation *explanation) {
    SearchResult searched = navigator_search(navigator, marking);
    explanation->distance = searched.distance;
    explanation->exact = searched.exact;
    for (uint32_t i = 0; i < searched.itinerary.count; i++)
        append_leg(explanation, searched.itinerary.legs[i]);
}

Explanation explain_marking(const ZoneGraph *graph, const Tokens *marking) {
    const Zones *zones = &graph->zones;
    Navigator *navigator = navigator_new(graph);
    bool at_end =
        expr_holds(graph->target.goal, marking) || expr_holds(graph->target.taboo, marking);
    Explanation explanation = {.distance = navigator_distance(navigator, marking),
                               .exact = graph->closed || at_end};
    const Tokens *position = navigator_position(navigator, marking);
    while (explanation.zone + 1 < zones->count &&
           !cell_holds(zones->items[explanation.zone].cell, position))
        explanation.zone++;
    explanation.kind = zones->items[explanation.zone].kind;
    if (!at_end && !graph->closed)
        search_route(navigator, marking, &explanation);
    if (!at_end && !explanation.route.count)
        choose_route(graph->net, navigator, marking, &explanation);
    navigator_free(navigator);
    return explanation;
}

void explanation_free(Explanation *explanation) {
    memory_free(explanation->route.items);
    arena_release(&explanation->arena);
}
