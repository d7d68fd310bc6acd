#include "sim/problem/study.h"

#include "model/analysis/likeness.h"
#include "model/base/tuning.h"
#include "sim/tuning/samplers.h"

static bool same_costs(Target a, Target b) {
    return a.counts_firings == b.counts_firings && a.end.competes == b.end.competes &&
           a.end.order == b.end.order;
}

/* A complete graph has no more use for its net's rates, unless it chooses among alike parts. */
static const StudiedGraph *graph_to_borrow(const Study *lender, Target target, bool side) {
    for (size_t i = 0; lender && i < lender->graphs.count; i++) {
        const StudiedGraph *known = &lender->graphs.items[i];
        if (known->side == side && same_costs(known->target, target) &&
            zone_summary_is_direct(zone_graph_summary(known->graph)) &&
            likeness_of_exprs(known->target.goal, target.goal) &&
            likeness_of_exprs(known->target.taboo, target.taboo))
            return known;
    }
    return NULL;
}

static const ZoneGraph *graph_for(Study *study, Target target, bool side, Deadline deadline) {
    double asked = study->settings.zone_budget * (side ? STUDY_SIDE_GRAPH_SHARE : 1);
    double budget = deadline.work_left
                        ? fmin(asked, fmax(0, *deadline.work_left) / 2 / ZONE_BUDGET_WORK)
                        : asked;
    for (size_t i = 0; i < study->graphs.count; i++) {
        const StudiedGraph *known = &study->graphs.items[i];
        if (known->target.goal == target.goal && known->target.taboo == target.taboo &&
            same_costs(known->target, target) &&
            (zone_graph_summary(known->graph).complete ? side || !known->side
                                                       : known->budget >= budget))
            return known->graph;
    }
    const StudiedGraph *lent = graph_to_borrow(study->lender, target, side);
    if (lent) {
        ARRAY_PUSH(study->graphs, (StudiedGraph){target, lent->graph, 0, budget, side, true});
        return lent->graph;
    }
    /* Half the time is left for the estimate, which can do with open zones. */
    double began = seconds_now();
    settings_trace(&study->settings, "building a zone graph");
    ZoneOptions options = {budget, {(began + deadline.at) / 2, NULL}, study->settings.memory / 2};
    ZoneGraph *graph = zone_graph_build(study->net, target, options);
    ZoneSummary summary = zone_graph_summary(graph);
    settings_trace(&study->settings, "zone graph by %s: %zu zones, %zu routes, %s",
                   target.counts_firings ? "firings" : "orders", summary.zones, summary.routes,
                   summary.complete ? "complete" : "some open");
    deadline_spend(deadline, summary.budget_spent * ZONE_BUDGET_WORK);
    /* The user is not told of one that a pilot could not finish. */
    side = side || (budget < asked && !summary.complete);
    ARRAY_PUSH(study->graphs,
               (StudiedGraph){target, graph, seconds_now() - began, budget, side, false});
    return graph;
}

const ZoneGraph *study_graph(Study *study, Target target, Deadline deadline) {
    return graph_for(study, target, false, deadline);
}

const ZoneGraph *study_side_graph(Study *study, Target target, Deadline deadline) {
    return graph_for(study, target, true, deadline);
}

const Expr *study_taboo(Study *study, const Tokens *regeneration_state, const Expr *other) {
    const Net *net = study->net;
    other = other && other->constant && other->value == 0 ? NULL : other;
    if (regeneration_state == net->initial && !other && !net->taboo_given)
        return net->taboo;
    for (size_t i = 0; i < study->taboos.count; i++)
        if (study->taboos.items[i].regeneration_state == regeneration_state &&
            study->taboos.items[i].other == other)
            return study->taboos.items[i].both;
    const Expr *both = regeneration_state
                           ? net_marking_condition(net, regeneration_state, &study->arena)
                           : expr_number(&study->arena, 0);
    if (other)
        both = expr_binary(&study->arena, EXPR_OR, both, other);
    ARRAY_PUSH(study->taboos, (StudiedTaboo){regeneration_state, other, both});
    return both;
}

const Tokens *study_keep_marking(Study *study, const Tokens *marking) {
    size_t bytes = study->net->place_count * sizeof *marking;
    for (size_t i = 0; i <= study->taboos.count; i++) {
        const Tokens *known =
            i ? study->taboos.items[i - 1].regeneration_state : study->net->initial;
        if (known && memcmp(known, marking, bytes) == 0)
            return known;
    }
    return arena_copy(&study->arena, marking, 1, bytes);
}

size_t study_graphs_built(const Study *study) {
    size_t count = 0;
    for (size_t i = 0; i < study->graphs.count; i++)
        count += !study->graphs.items[i].borrowed && !study->graphs.items[i].side;
    return count;
}

void study_release(Study *study) {
    for (size_t i = 0; i < study->graphs.count; i++)
        if (!study->graphs.items[i].borrowed)
            zone_graph_free(study->graphs.items[i].graph);
    memory_free(study->graphs.items);
    memory_free(study->taboos.items);
    variations_free(&study->variations);
    arena_release(&study->arena);
    *study = (Study){0};
}
