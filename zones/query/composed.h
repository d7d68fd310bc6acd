/* Looks up markings in the graphs of a composition's parts, for one thread. A ComposedNavigator
 * owns their navigators, and borrows the composition. */
#ifndef ZONES_QUERY_COMPOSED_H
#define ZONES_QUERY_COMPOSED_H

#include "zones/build/composition.h"
#include "zones/query/itineraries.h"

typedef struct ComposedNavigator ComposedNavigator;

ComposedNavigator *composed_new(const Composition *composition);
void composed_free(ComposedNavigator *composed);

uint64_t composed_effort(const ComposedNavigator *composed);

/* For a marking that is neither goal nor taboo. */
int64_t composed_distance(ComposedNavigator *composed, const Tokens *marking);

/* Adds one itinerary of least cost, if there is one: those of the nearest parts, one after another.
 */
void composed_list(ComposedNavigator *composed, const Tokens *marking, Itineraries *list);

#endif
