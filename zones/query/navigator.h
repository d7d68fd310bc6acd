/* Looks up markings in a zone graph, for one thread. Each answer is a function of the marking
 * alone, whatever was asked before: the same seed must give the same digits on any thread. A
 * Navigator borrows the graph, and owns the itineraries that it returns. */
#ifndef ZONES_QUERY_NAVIGATOR_H
#define ZONES_QUERY_NAVIGATOR_H

#include "zones/query/search.h"

typedef struct Navigator Navigator;

/* Borrows the graph. */
Navigator *navigator_new(const ZoneGraph *graph);
void navigator_free(Navigator *navigator);

/* Look-ups then spend the deadline's work, and its cache takes no more than these bytes. */
void navigator_limit(Navigator *navigator, Deadline deadline, size_t bytes);

/* 0 in the goal; INFINITE_DISTANCE in the taboo set, and where the goal is proved out of reach. In
 * an open zone it may be inexact. */
int64_t navigator_distance(Navigator *navigator, const Tokens *marking);

/* The distances after the firings of one marking, with no other look-up between. The second fails
 * if a place would overflow. */
void navigator_stand_at(Navigator *navigator, const Tokens *marking);
bool navigator_distance_after(Navigator *navigator, uint32_t transition, int64_t *distance,
                              Error *error);

/* The marking in the places that the graph's cells speak of, borrowed until the next call. */
const Tokens *navigator_position(Navigator *navigator, const Tokens *marking);

/* For a graph whose routes are not closed: a thorough search from `marking`, as in search_from().
 */
SearchResult navigator_search(Navigator *navigator, const Tokens *marking);

/* What looking through the routes takes at most, in the units of the zone budget. */
uint64_t navigator_effort(const Navigator *navigator);

/* The routes whose cell holds `marking`, which is neither goal nor taboo, no two with the same
 * firings. The result is borrowed until the next call. In an open zone there may be none, even
 * though the distance is finite. */
const Itinerary *navigator_itineraries(Navigator *navigator, const Tokens *marking, size_t *count);

/* The firings of the shortest of those; 0 if there is none. */
double navigator_least_firings(Navigator *navigator, const Tokens *marking);

#endif
