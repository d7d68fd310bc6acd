#include "sim/guide/importance/route_probability.h"

#include "sim/state/cycles.h"
#include "sim/tuning/samplers.h"

RouteEvaluator route_evaluator_new(const Module *module, RouteTerms terms) {
    return (RouteEvaluator){module, terms, 0, chain_new(&module->net, module->target),
                            memory_allocate(module->net.place_count, sizeof(Tokens))};
}

void route_evaluator_free(RouteEvaluator *evaluator) {
    chain_free(&evaluator->chain);
    memory_free(evaluator->marking);
}

static bool probability_in_race(RouteEvaluator *evaluator, uint32_t transition, double *probability,
                                Error *error) {
    Firing *firings = evaluator->chain.firings;
    uint32_t count = 0;
    if (!net_firings(&evaluator->module->net, evaluator->marking, firings, &count, error))
        return false;
    double own = 0, total = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += firings[i].rate;
        own = firings[i].transition == transition ? firings[i].rate : own;
    }
    /* With rates far below 1 / T, k firings then have the probability that they should: the product
     * of their rates times T^k / k!. */
    if (!firings_are_immediate(&evaluator->module->net, firings, count))
        total += ++evaluator->timed_firings * evaluator->terms.horizon_rate;
    *probability = own > 0 ? own / total : 0;
    return true;
}

/* A cycle is left by each exit with its own probability, and a firing within it is certain to come.
 */
static bool probability_past_cycles(RouteEvaluator *evaluator, uint32_t transition,
                                    double *probability, Error *error) {
    EmbeddedChain *chain = &evaluator->chain;
    Node node = chain_node(chain, evaluator->marking);
    if (!chain_expand_past_cycles(chain, node, error))
        return false;
    *probability = 0;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++)
        if (chain_edges(chain, node)[i].transition == transition)
            *probability += chain_edges(chain, node)[i].probability;
    if (!transition_allowed(&chain->net->transitions[transition], evaluator->marking))
        *probability = 0;
    else if (*probability == 0 && chain_facts(chain, node)->in_cycle)
        *probability = 1;
    return true;
}

static bool take(RouteEvaluator *evaluator, uint32_t transition, Wide *probability, Error *error) {
    double step = 0;
    deadline_spend(evaluator->chain.deadline, 20 + 5.0 * evaluator->module->net.transition_count);
    if (!(evaluator->terms.past_cycles ? probability_past_cycles
                                       : probability_in_race)(evaluator, transition, &step, error))
        return false;
    *probability = wide_times(*probability, step);
    return step == 0 || net_fire(&evaluator->module->net, transition, evaluator->marking, error);
}

double route_evaluator_end_value(RouteEvaluator *evaluator, const Tokens *marking) {
    Firing *firings = evaluator->chain.firings;
    uint32_t count = 0;
    Error ignored;
    if (evaluator->terms.usual_exit_rate == 0 ||
        !net_firings(&evaluator->module->net, marking, firings, &count, &ignored) ||
        firings_are_immediate(&evaluator->module->net, firings, count))
        return 1;
    double total = evaluator->terms.horizon_rate;
    for (uint32_t i = 0; i < count; i++)
        total += firings[i].rate;
    return total > 0 ? fmax(1, fmin(evaluator->terms.usual_exit_rate / total, ROUTE_MOST_END_VALUE))
                     : 1;
}

bool route_evaluator_probability(RouteEvaluator *evaluator, const Tokens *start,
                                 Itinerary itinerary, const uint32_t *numbers, int64_t firings,
                                 Wide *probability, Error *error) {
    memcpy(evaluator->marking, start, evaluator->module->net.place_count * sizeof *start);
    *probability = wide_exp(itinerary.log_ways);
    evaluator->timed_firings = 0;
    for (const Leg *leg = itinerary.legs; leg < itinerary.legs + itinerary.count; leg++)
        for (int64_t turn = 1; turn <= leg->times; turn++) {
            Wide before = *probability;
            for (uint32_t i = 0; i < leg->length; i++) {
                if (!take(evaluator, numbers ? numbers[leg->transitions[i]] : leg->transitions[i],
                          probability, error))
                    return false;
                if (wide_is_zero(*probability))
                    return true;
            }
            if (turn == leg->times)
                break;
            if (itinerary.count > 1 &&
                expr_holds(evaluator->module->target.goal, evaluator->marking))
                return true;
            if (turn * leg->length < firings)
                continue;
            double left = (double)(leg->times - turn);
            *probability = wide_multiply(
                *probability, wide_exp(left * wide_log(wide_divide(*probability, before))));
            return true;
        }
    *probability =
        wide_times(*probability, route_evaluator_end_value(evaluator, evaluator->marking));
    return true;
}
