/* The value approximation by routes: the sum, over the routes that hold a marking, of the
 * probability of following each under the original measure. This is the sum over dominant paths of
 * Path-IS (Reijsbergen, de Boer, Scheinhardt and Haverkort 2010) and Path-ZVA (Reijsbergen, de
 * Boer, Scheinhardt and Juneja 2018), with the paths taken from the zone graph. A RouteApproximator
 * serves one thread and owns its caches.
 *
 * In a net of several modules a route races only the transitions of its own. The others do not
 * affect it while its module is away from the regeneration state, so this is more accurate; and a
 * firing changes one term of the sum, which makes a row cheap. */
#ifndef SIM_GUIDE_IMPORTANCE_ROUTE_APPROXIMATION_H
#define SIM_GUIDE_IMPORTANCE_ROUTE_APPROXIMATION_H

#include "sim/guide/importance/route_probability.h"
#include "sim/problem/problem.h"

typedef struct RouteApproximator RouteApproximator;

/* Borrows the problem and the modules. */
RouteApproximator *route_approximator_new(const Problem *problem, const Modules *modules,
                                          RouteTerms terms);
void route_approximator_free(RouteApproximator *approximator);

/* The approximation is 0 only where the goal is out of reach. These fail on a fault of the net. */
bool route_approximator_value(RouteApproximator *approximator, const Tokens *marking,
                              Wide *approximation, Error *error);

/* The approximation after each edge's transition. `marking` is changed and put back. */
bool route_approximator_after(RouteApproximator *approximator, Tokens *marking, const Edge *edges,
                              uint32_t count, Wide *approximations, Error *error);

#endif
