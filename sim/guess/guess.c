#include "sim/guess/guess.h"

#include "sim/guess/routes.h"

#include <float.h>

struct Guesser {
    const Guide *guide;
    RouteGuesser *routes; /* or the gauge */
    Gauge gauge;
    ARRAY(Wide) guesses;
    Tokens *marking;
};

Guesser *guesser_new(const Guide *guide) {
    Guesser *guesser = allocate(1, sizeof *guesser);
    guesser->guide = guide;
    if (guide->ladder.rungs.count)
        guesser->gauge = gauge_new(&guide->ladder.importance);
    else
        guesser->routes =
            route_guesser_new(guide->problem, &guide->modules,
                              (Terms){guide->has_cycles, guide->urgency, guide->usual_rate});
    guesser->marking = allocate(guide->problem->net->place_count, sizeof(Tokens));
    return guesser;
}

void guesser_free(Guesser *guesser) {
    if (!guesser)
        return;
    route_guesser_free(guesser->routes);
    gauge_free(&guesser->gauge);
    free(guesser->guesses.items);
    free(guesser->marking);
    free(guesser);
}

static Wide raised(Wide guess, double power) {
    return power == 1 || wide_is_zero(guess) ? guess : wide_exp(power * wide_log(guess));
}

static Wide core_guess(const Guide *guide, const Tokens *marking) {
    const Core *core = guide->core;
    Node node = core ? markings_find(&core->chain.markings, marking) : NO_NODE;
    if (!core || node >= core->nodes.count || core->nodes.items[node].state != STATE_INSIDE)
        return WIDE_ZERO;
    return guide->core_values[core->nodes.items[node].row];
}

static Wide ladder_guess(Guesser *guesser, const Tokens *marking) {
    Target target = guesser->guide->problem->target;
    if (expr_holds(target.goal, marking))
        return WIDE_ONE;
    int64_t distance = expr_holds(target.taboo, marking) ? INFINITE_DISTANCE
                                                         : gauge_read(&guesser->gauge, marking);
    const Guide *guide = guesser->guide;
    if (distance == INFINITE_DISTANCE)
        return WIDE_ZERO;
    return wide_exp(guide->tilt.slopes ? tilt_log_value(&guide->tilt, marking, distance)
                                       : ladder_log_value(&guide->ladder, distance));
}

bool guess_at(Guesser *guesser, const Tokens *marking, Wide *guess, Error *error) {
    *guess = core_guess(guesser->guide, marking);
    if (!wide_is_zero(*guess))
        return true;
    if (!guesser->routes) {
        *guess = ladder_guess(guesser, marking);
        return true;
    }
    if (!route_guess_at(guesser->routes, marking, guess, error))
        return false;
    *guess = raised(*guess, guesser->guide->power);
    return true;
}

static bool guess_successors(Guesser *guesser, const Chain *chain, Node node, Wide *guesses,
                             Error *error) {
    const Edge *edges = chain_edges(chain, node);
    NodeFacts facts = *chain_facts(chain, node);
    memcpy(guesser->marking, chain_marking(chain, node), chain->net->place_count * sizeof(Tokens));
    if (guesser->routes && !guesser->guide->core && !facts.in_cycle) {
        if (!route_guess_after(guesser->routes, guesser->marking, edges, facts.edge_count, guesses,
                               error))
            return false;
        for (uint32_t i = 0; i < facts.edge_count; i++)
            guesses[i] = raised(guesses[i], guesser->guide->power);
        return true;
    }
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        if (facts.in_cycle) {
            if (!guess_at(guesser, chain_marking(chain, edges[i].target), &guesses[i], error))
                return false;
            continue;
        }
        if (!net_fire(chain->net, edges[i].transition, guesser->marking, error) ||
            !guess_at(guesser, guesser->marking, &guesses[i], error))
            return false;
        net_unfire(chain->net, edges[i].transition, guesser->marking);
    }
    return true;
}

bool guess_edges(Guesser *guesser, const Chain *chain, Node node, double *chances, Wide *value,
                 Error *error) {
    uint32_t count = chain_facts(chain, node)->edge_count;
    Wide *guesses = ARRAY_RESERVE(guesser->guesses, count);
    if (!guess_successors(guesser, chain, node, guesses, error))
        return false;
    *value = WIDE_ZERO;
    for (uint32_t i = 0; i < count; i++) {
        guesses[i] = wide_times(guesses[i], chain_edges(chain, node)[i].probability);
        *value = wide_add(*value, guesses[i]);
    }
    for (uint32_t i = 0; i < count; i++)
        chances[i] = wide_is_zero(guesses[i]) ? 0 : fmax(wide_ratio(guesses[i], *value), DBL_MIN);
    return true;
}
