/* A list of itineraries under construction, no two with the same firings. It owns its arrays, and
 * borrows the legs' transitions. */
#ifndef ZONES_QUERY_ITINERARIES_H
#define ZONES_QUERY_ITINERARIES_H

#include "model/base/memory.h"
#include "zones/query/search.h"

typedef struct {
    size_t first_leg;
    uint32_t same_start; /* the last itinerary before it with its first transition, from 1 */
} ItineraryLink;

typedef struct {
    ARRAY(Itinerary) items;
    ARRAY(ItineraryLink) links;
    ARRAY(Leg) legs;
    size_t first_leg; /* of the itinerary in hand */
    uint32_t *latest; /* for each transition, the last itinerary that starts with it, from 1 */
} Itineraries;

Itineraries itineraries_new(uint32_t transition_count);
void itineraries_free(Itineraries *list);
void itineraries_clear(Itineraries *list);

/* To the itinerary in hand. Neighbours of the same transitions become one. */
void itineraries_add_leg(Itineraries *list, Leg leg);

/* Ends the itinerary in hand, and keeps it if it is `whole` and has legs. If one has them already,
 * that one gets the lower of the two costs. */
void itineraries_end(Itineraries *list, bool whole, int64_t cost, double log_ways);

/* The list, borrowed until it is cleared. Nothing can be added after this. */
const Itinerary *itineraries_finish(Itineraries *list, size_t *count);

#endif
