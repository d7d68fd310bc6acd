#include "sim/guess/follow.h"

#include "sim/cycles.h"

Follower follower_new(const Module *module, Terms terms) {
    return (Follower){module, terms, 0, chain_new(&module->net, module->target),
                      allocate(module->net.place_count, sizeof(Tokens))};
}

void follower_free(Follower *follower) {
    chain_free(&follower->chain);
    free(follower->marking);
}

static bool chance_in_race(Follower *follower, uint32_t transition, double *chance, Error *error) {
    Firing *firings = follower->chain.firings;
    uint32_t count = 0;
    if (!net_firings(&follower->module->net, follower->marking, firings, &count, error))
        return false;
    double own = 0, total = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += firings[i].rate;
        own = firings[i].transition == transition ? firings[i].rate : own;
    }
    /* With rates far below 1 / T, k firings then have the probability that they should: the product
     * of their rates times T^k / k!. */
    if (!firings_are_immediate(&follower->module->net, firings, count))
        total += ++follower->timed_firings * follower->terms.urgency;
    *chance = own > 0 ? own / total : 0;
    return true;
}

/* A cycle is left by each exit with its own probability, and a firing within it is certain to come.
 */
static bool chance_past_cycles(Follower *follower, uint32_t transition, double *chance,
                               Error *error) {
    Chain *chain = &follower->chain;
    Node node = chain_node(chain, follower->marking);
    if (!chain_expand_past_cycles(chain, node, error))
        return false;
    *chance = 0;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++)
        if (chain_edges(chain, node)[i].transition == transition)
            *chance += chain_edges(chain, node)[i].probability;
    if (!transition_allowed(&chain->net->transitions[transition], follower->marking))
        *chance = 0;
    else if (*chance == 0 && chain_facts(chain, node)->in_cycle)
        *chance = 1;
    return true;
}

static bool take(Follower *follower, uint32_t transition, Wide *chance, Error *error) {
    double step = 0;
    if (!(follower->terms.past_cycles ? chance_past_cycles : chance_in_race)(follower, transition,
                                                                             &step, error))
        return false;
    *chance = wide_times(*chance, step);
    return step == 0 || net_fire(&follower->module->net, transition, follower->marking, error);
}

double follower_end_worth(Follower *follower, const Tokens *marking) {
    Firing *firings = follower->chain.firings;
    uint32_t count = 0;
    Error ignored;
    if (follower->terms.usual_rate == 0 ||
        !net_firings(&follower->module->net, marking, firings, &count, &ignored) ||
        firings_are_immediate(&follower->module->net, firings, count))
        return 1;
    double total = follower->terms.urgency;
    for (uint32_t i = 0; i < count; i++)
        total += firings[i].rate;
    return total > 0 ? fmax(1, fmin(follower->terms.usual_rate / total, 1e12)) : 1;
}

bool follow_itinerary(Follower *follower, const Tokens *start, Itinerary itinerary,
                      const uint32_t *numbers, int64_t firings, Wide *chance, Error *error) {
    memcpy(follower->marking, start, follower->module->net.place_count * sizeof *start);
    *chance = WIDE_ONE;
    follower->timed_firings = 0;
    for (const Leg *leg = itinerary.legs; leg < itinerary.legs + itinerary.count; leg++)
        for (int64_t turn = 1; turn <= leg->times; turn++) {
            Wide before = *chance;
            for (uint32_t i = 0; i < leg->length; i++) {
                if (!take(follower, numbers ? numbers[leg->transitions[i]] : leg->transitions[i],
                          chance, error))
                    return false;
                if (wide_is_zero(*chance))
                    return true;
            }
            if (turn == leg->times)
                break;
            if (itinerary.count > 1 && expr_holds(follower->module->target.goal, follower->marking))
                return true;
            if (turn * leg->length < firings)
                continue;
            double left = (double)(leg->times - turn);
            *chance =
                wide_multiply(*chance, wide_exp(left * wide_log(wide_divide(*chance, before))));
            return true;
        }
    *chance = wide_times(*chance, follower_end_worth(follower, follower->marking));
    return true;
}
