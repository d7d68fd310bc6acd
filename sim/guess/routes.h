/* The guess of `path`: the sum, over the routes that hold a marking, of the true probability of
 * following each. For one thread.
 *
 * In a net of several modules a route races only the transitions of its own. The others can neither
 * help nor hinder it while its module is away from home, so this is nearer the truth; and a firing
 * changes one term of the sum, which makes a row cheap. */
#ifndef SIM_GUESS_ROUTES_H
#define SIM_GUESS_ROUTES_H

#include "sim/guess/follow.h"
#include "sim/problem.h"

typedef struct RouteGuesser RouteGuesser;

/* Borrows the problem and the modules. */
RouteGuesser *route_guesser_new(const Problem *problem, const Modules *modules, Terms terms);
void route_guesser_free(RouteGuesser *guesser);

/* The guess is 0 only where the goal is out of reach. These fail on a fault of the net. */
bool route_guess_at(RouteGuesser *guesser, const Tokens *marking, Wide *guess, Error *error);

/* The guess after each edge's transition. `marking` is changed and put back. */
bool route_guess_after(RouteGuesser *guesser, Tokens *marking, const Edge *edges, uint32_t count,
                       Wide *guesses, Error *error);

#endif
