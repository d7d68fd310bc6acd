#include "zones/query/itineraries.h"

#include <string.h>

Itineraries itineraries_new(uint32_t transition_count) {
    return (Itineraries){.latest = memory_allocate(transition_count, sizeof(uint32_t))};
}

void itineraries_free(Itineraries *list) {
    memory_free(list->items.items);
    memory_free(list->links.items);
    memory_free(list->legs.items);
    memory_free(list->latest);
}

void itineraries_clear(Itineraries *list) {
    list->items.count = list->links.count = list->legs.count = list->first_leg = 0;
}

static bool same_transitions(Leg left, Leg right) {
    return left.length == right.length &&
           (left.transitions == right.transitions ||
            memcmp(left.transitions, right.transitions, left.length * sizeof(uint32_t)) == 0);
}

void itineraries_add_leg(Itineraries *list, Leg leg) {
    if (list->legs.count > list->first_leg &&
        same_transitions(list->legs.items[list->legs.count - 1], leg))
        list->legs.items[list->legs.count - 1].times += leg.times;
    else
        ARRAY_PUSH(list->legs, leg);
}

static bool same_legs(const Leg *left, const Leg *right, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (left[i].times != right[i].times || !same_transitions(left[i], right[i]))
            return false;
    return true;
}

static bool add(Itineraries *list, Itinerary made) {
    const Leg *legs = list->legs.items;
    uint32_t *latest = &list->latest[legs[list->first_leg].transitions[0]];
    for (uint32_t i = *latest; i > 0; i = list->links.items[i - 1].same_start) {
        Itinerary *known = &list->items.items[i - 1];
        if (known->count == made.count && same_legs(legs + list->links.items[i - 1].first_leg,
                                                    legs + list->first_leg, made.count)) {
            known->cost = made.cost < known->cost ? made.cost : known->cost;
            return false;
        }
    }
    ARRAY_PUSH(list->items, made);
    ARRAY_PUSH(list->links, (ItineraryLink){list->first_leg, *latest});
    *latest = (uint32_t)list->links.count;
    return true;
}

void itineraries_end(Itineraries *list, bool whole, int64_t cost, double log_ways) {
    uint32_t count = (uint32_t)(list->legs.count - list->first_leg);
    if (whole && count && add(list, (Itinerary){NULL, count, cost, log_ways}))
        list->first_leg = list->legs.count;
    list->legs.count = list->first_leg;
}

const Itinerary *itineraries_finish(Itineraries *list, size_t *count) {
    for (size_t i = 0; i < list->items.count; i++) {
        const Leg *legs = list->legs.items + list->links.items[i].first_leg;
        list->items.items[i].legs = legs;
        list->latest[legs->transitions[0]] = 0;
    }
    *count = list->items.count;
    return list->items.items;
}
