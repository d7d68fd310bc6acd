#include "sim/problem/reduced.h"

#include "model/reduce/influence.h"
#include "model/reduce/phases.h"

/* Where the start is in the taboo set, any firing counts. What watches for a fault stays. */
static const Net *within_influence(const Net *net, const Expr *taboo, Arena *arena) {
    if (taboo && expr_holds(taboo, net->initial))
        return net;
    Influence influence = influence_new(net);
    influence_add_expr(&influence, net->goal);
    if (taboo)
        influence_add_expr(&influence, taboo);
    if (net->reward)
        influence_add_expr(&influence, net->reward);
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].fault || net->transitions[t].impulse != 0)
            influence_add_transition(&influence, t);
    const Subnet *subnet =
        influence_subnet(&influence, net->goal, taboo ? taboo : expr_number(arena, 0), arena);
    influence_free(&influence);
    return subnet ? &subnet->net : net;
}

void reduced_begin(ReducedProblem *reduced, const Problem *problem) {
    bool has_taboo = measure_has(problem->measure, TRAIT_TABOO);
    *reduced = (ReducedProblem){.problem = *problem};
    const Net *net =
        within_influence(problem->net, has_taboo ? problem->net->taboo : NULL, &reduced->arena);
    const Net *phased = phases_written_out(net, has_taboo ? net->taboo : NULL, &reduced->arena,
                                           &reduced->phased_delays);
    reduced->dropped_transitions = problem->net->transition_count - net->transition_count;
    net = phased ? phased : net;
    if (net == problem->net)
        return;
    Problem *made = &reduced->problem;
    reduced->study = (Study){.net = net, .settings = problem->study->settings};
    made->study = &reduced->study;
    made->net = net;
    made->target = (Target){.goal = net->goal, .taboo = net->taboo};
    made->start = net->initial;
    made->regeneration_state = NULL;
    made->graph = problem->graph ? study_graph(made->study, made->target, made->deadline) : NULL;
}

void reduced_end(ReducedProblem *reduced) {
    study_release(&reduced->study);
    arena_release(&reduced->arena);
}
