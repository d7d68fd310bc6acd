#include "sim/guide/importance/approximation.h"

#include "sim/guide/importance/route_approximation.h"

#include <float.h>

struct Approximator {
    const ChangeOfMeasure *change_of_measure;
    RouteApproximator *routes; /* NULL if the level profile and `reader` are used */
    DistanceReader reader;
    ARRAY(Wide) approximations;
    Tokens *marking, *sorted;
};

Approximator *approximator_new(const ChangeOfMeasure *change_of_measure) {
    Approximator *approximator = memory_allocate(1, sizeof *approximator);
    approximator->change_of_measure = change_of_measure;
    if (change_of_measure->profile.points.count)
        approximator->reader =
            distance_reader_new(change_of_measure->problem, &change_of_measure->profile.importance);
    else
        approximator->routes = route_approximator_new(
            change_of_measure->problem, &change_of_measure->modules,
            (RouteTerms){change_of_measure->has_cycles, change_of_measure->horizon_rate,
                         change_of_measure->usual_exit_rate});
    approximator->marking =
        memory_allocate(change_of_measure->problem->net->place_count, sizeof(Tokens));
    approximator->sorted =
        memory_allocate(change_of_measure->problem->net->place_count, sizeof(Tokens));
    return approximator;
}

void approximator_free(Approximator *approximator) {
    if (!approximator)
        return;
    route_approximator_free(approximator->routes);
    distance_reader_free(&approximator->reader);
    memory_free(approximator->approximations.items);
    memory_free(approximator->marking);
    memory_free(approximator->sorted);
    memory_free(approximator);
}

static Wide raised(Wide approximation, double power) {
    return power == 1 || wide_is_zero(approximation) ? approximation
                                                     : wide_exp(power * wide_log(approximation));
}

static Wide core_approximation(Approximator *approximator, const Tokens *marking) {
    const Core *core = approximator->change_of_measure->core;
    uint32_t row = core ? core_row_of(core, marking, approximator->sorted) : NO_NODE;
    return row == NO_NODE ? WIDE_ZERO : approximator->change_of_measure->core_values[row];
}

static Wide profile_approximation(Approximator *approximator, const Tokens *marking) {
    Target target = approximator->change_of_measure->problem->target;
    if (expr_holds(target.goal, marking))
        return WIDE_ONE;
    int64_t distance = expr_holds(target.taboo, marking)
                           ? INFINITE_DISTANCE
                           : distance_reader_read(&approximator->reader, marking);
    const ChangeOfMeasure *change_of_measure = approximator->change_of_measure;
    if (distance == INFINITE_DISTANCE)
        return WIDE_ZERO;
    return wide_exp(change_of_measure->tilt.slopes
                        ? tilt_log_value(&change_of_measure->tilt, marking, distance)
                        : level_profile_log_value(&change_of_measure->profile, distance));
}

bool approximator_value(Approximator *approximator, const Tokens *marking, Wide *approximation,
                        Error *error) {
    *approximation = core_approximation(approximator, marking);
    if (!wide_is_zero(*approximation))
        return true;
    if (!approximator->routes) {
        *approximation = profile_approximation(approximator, marking);
        return true;
    }
    if (!route_approximator_value(approximator->routes, marking, approximation, error))
        return false;
    *approximation = raised(*approximation, approximator->change_of_measure->power);
    return true;
}

static bool value_for_core(void *approximator, const Tokens *marking, Wide *value, Error *error) {
    return approximator_value(approximator, marking, value, error);
}

ValueSource approximator_source(Approximator *approximator) {
    return (ValueSource){approximator ? value_for_core : NULL, approximator};
}

static bool approximate_successors(Approximator *approximator, const EmbeddedChain *chain,
                                   Node node, Wide *approximations, Error *error) {
    Effect effect;
    const Edge *edges = chain_edges(chain, node);
    NodeFacts facts = *chain_facts(chain, node);
    memcpy(approximator->marking, chain_marking(chain, node),
           chain->net->place_count * sizeof(Tokens));
    if (approximator->routes && !approximator->change_of_measure->core && !facts.in_cycle) {
        if (!route_approximator_after(approximator->routes, approximator->marking, edges,
                                      facts.edge_count, approximations, error))
            return false;
        for (uint32_t i = 0; i < facts.edge_count; i++)
            approximations[i] = raised(approximations[i], approximator->change_of_measure->power);
        return true;
    }
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        if (facts.in_cycle) {
            if (!approximator_value(approximator, chain_marking(chain, edges[i].target),
                                    &approximations[i], error))
                return false;
            continue;
        }
        deadline_spend(chain->deadline,
                       50 + 2.0 * chain->target.goal->size + 2.0 * chain->net->place_count);
        if ((i % 64 == 63 && !problem_goes_on(approximator->change_of_measure->problem, error)) ||
            !net_fire_reversibly(chain->net, edges[i].transition, approximator->marking, &effect,
                                 error) ||
            !approximator_value(approximator, approximator->marking, &approximations[i], error))
            return false;
        net_unfire(effect.arcs, approximator->marking);
    }
    return true;
}

bool approximator_edges(Approximator *approximator, const EmbeddedChain *chain, Node node,
                        double *biased, Wide *value, Error *error) {
    uint32_t count = chain_facts(chain, node)->edge_count;
    Wide *approximations = ARRAY_RESERVE(approximator->approximations, count);
    if (!approximate_successors(approximator, chain, node, approximations, error))
        return false;
    *value = WIDE_ZERO;
    for (uint32_t i = 0; i < count; i++) {
        approximations[i] = wide_times(approximations[i], chain_edges(chain, node)[i].probability);
        *value = wide_add(*value, approximations[i]);
    }
    for (uint32_t i = 0; i < count; i++)
        biased[i] = wide_is_zero(approximations[i])
                        ? 0
                        : fmax(wide_ratio(approximations[i], *value), DBL_MIN);
    return true;
}
