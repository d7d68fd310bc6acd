/* The probability, under the original measure, of following an itinerary within one module. A
 * RouteEvaluator serves one thread, borrows the module and owns the rest. */
#ifndef SIM_GUIDE_IMPORTANCE_ROUTE_PROBABILITY_H
#define SIM_GUIDE_IMPORTANCE_ROUTE_PROBABILITY_H

#include "model/base/wide.h"
#include "sim/problem/modules.h"
#include "sim/state/chain.h"
#include "zones/query/search.h"

/* What a route must allow for; see ChangeOfMeasure. */
typedef struct {
    bool past_cycles;
    double horizon_rate, usual_exit_rate;
} RouteTerms;

typedef struct {
    const Module *module;
    RouteTerms terms;
    double timed_firings; /* so far */
    EmbeddedChain chain;  /* stores markings only to find cycles; its scratch serves either way */
    Tokens *marking;
} RouteEvaluator;

/* Borrows the module. */
RouteEvaluator route_evaluator_new(const Module *module, RouteTerms terms);
void route_evaluator_free(RouteEvaluator *evaluator);

/* `numbers` turns the itinerary's transitions into the module's, or is NULL. Each leg is followed
 * for `firings` at most, and the rest of it taken to go like its last turn. Fails on a fault of the
 * net. */
bool route_evaluator_probability(RouteEvaluator *evaluator, const Tokens *start,
                                 Itinerary itinerary, const uint32_t *numbers, int64_t firings,
                                 Wide *probability, Error *error);

/* What a goal marking counts for: 1, or more if it is slow to be left. */
double route_evaluator_end_value(RouteEvaluator *evaluator, const Tokens *marking);

#endif
