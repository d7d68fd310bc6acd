/* Turns an itinerary of a reduced net into firings of the net itself. All pointers are borrowed. */
#ifndef ZONES_QUERY_LIFTING_H
#define ZONES_QUERY_LIFTING_H

#include "zones/query/itineraries.h"
#include "zones/reduce/projection.h"

/* Adds it to the list, from the projection's marking, which it moves. Of the parts that could make
 * a firing, it takes the one with the highest rate. Returns the work done, as in a Deadline. */
double lifting_add(const Net *net, Projection *projection, Itinerary reduced, Itineraries *list);

#endif
