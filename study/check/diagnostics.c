#include "study/check/diagnostics.h"

#include "model/analysis/envelope.h"
#include "model/analysis/survey.h"
#include "zones/graph.h"

/* Warnings of one kind; the rest are counted in one more. */
enum { MOST_OF_A_KIND = 10 };

typedef struct {
    const Net *net;
    Diagnostics *diagnostics;
    Survey all, runs;
    TokenRange *envelope;
    Deadline deadline;
} Review;

/* The caller fills in the warning. */
static Error *add_diagnostic(Review *review, const char *code) {
    ARRAY_PUSH(review->diagnostics->found, (Diagnostic){.code = code});
    return &review->diagnostics->found.items[review->diagnostics->found.count - 1].warning;
}

static void explain_dead(Review *review, const Transition *transition, Error *warning) {
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        double most = review->envelope[arc.place].high;
        if (most < arc.tokens) {
            error_set(
                warning, transition->where,
                "'%s' can never fire: it takes %d from '%s', which never holds more than %.0f",
                transition->name, arc.tokens, review->net->places[arc.place].name, most);
            return;
        }
    }
    const char *why = "no reachable marking lets it";
    if (!envelope_may_hold(review->envelope, transition->guard))
        why = "its guard never holds";
    else if (transition->rate && transition->rate->constant && transition->rate->value == 0)
        why = transition->timing == TIMING_RATE ? "its rate is 0" : "its weight is 0";
    error_set(warning, transition->where, "'%s' can never fire: %s", transition->name, why);
}

static void find_dead_transitions(Review *review) {
    uint32_t dead = 0;
    for (uint32_t t = 0; t < review->net->transition_count; t++) {
        const Transition *transition = &review->net->transitions[t];
        if (review->all.fired[t] ||
            (!review->all.complete && envelope_may_enable(review->envelope, transition)))
            continue;
        if (++dead <= MOST_OF_A_KIND)
            explain_dead(review, transition, add_diagnostic(review, "dead-transition"));
    }
    if (dead > MOST_OF_A_KIND)
        error_set(add_diagnostic(review, "dead-transition"), NOWHERE, "%u more can never fire",
                  dead - MOST_OF_A_KIND);
}

static void find_rounded_orders(Review *review) {
    uint32_t rounded = 0;
    for (uint32_t t = 0; t < review->net->transition_count; t++) {
        const Transition *transition = &review->net->transitions[t];
        if (transition->order_rounded && ++rounded <= MOST_OF_A_KIND)
            error_set(
                add_diagnostic(review, "rounded-order"), transition->where,
                "the power of eps in '%s' is not whole, and is taken as %d; an 'order' clause "
                "sets it",
                transition->name, transition->order);
    }
    if (rounded > MOST_OF_A_KIND)
        error_set(add_diagnostic(review, "rounded-order"), NOWHERE, "%u more orders were rounded",
                  rounded - MOST_OF_A_KIND);
}

static bool goal_is_out_of_reach(const Review *review, const Survey *survey, const Expr *taboo) {
    if (survey->goal_seen || survey->complete)
        return !survey->goal_seen;
    const Net *net = review->net;
    if (!envelope_may_hold(review->envelope, net->goal))
        return true;
    ZoneGraph *graph = zone_graph_build(net, (Target){.goal = net->goal, .taboo = taboo},
                                        (ZoneOptions){1, .deadline = review->deadline});
    bool out_of_reach = zone_graph_summary(graph).order == INFINITE_DISTANCE;
    zone_graph_free(graph);
    return out_of_reach;
}

static bool taboo_matters(const Net *net) {
    for (uint32_t m = 0; m < net->measure_count; m++)
        if (measure_has(&net->measures[m], TRAIT_TABOO))
            return true;
    return false;
}

static void review_goal(Review *review) {
    const Net *net = review->net;
    Arena arena = {0};
    if (expr_holds(net->goal, net->initial))
        error_set(add_diagnostic(review, "goal-at-start"), net->goal_where,
                  "the initial marking is already a goal marking");
    else if (review->runs.goal_seen)
        return;
    else if (goal_is_out_of_reach(review, &review->all, expr_number(&arena, 0)))
        error_set(add_diagnostic(review, "goal-out-of-reach"), net->goal_where,
                  "the goal is out of reach: no sequence of firings leads to it");
    else if (net->taboo_given && taboo_matters(net) &&
             goal_is_out_of_reach(review, &review->runs, net->taboo))
        error_set(add_diagnostic(review, "goal-out-of-reach"), net->goal_where,
                  "the goal is out of reach: every path to it passes through the taboo set");
    arena_release(&arena);
}

static void review_net(Review *review) {
    const Net *net = review->net;
    review->all = survey_markings(net, SURVEY_ALL);
    review->envelope = envelope_find(net);
    review->diagnostics->markings = review->all.complete ? review->all.markings : 0;
    if (review->all.faulty)
        *add_diagnostic(review, "bad-marking") = review->all.fault;
    if (net->eps >= 1)
        error_set(add_diagnostic(review, "large-eps"), NOWHERE,
                  "eps is %g, so a higher order does not make a firing rarer", net->eps);
    for (uint32_t i = 0; i < net->ambiguity_count; i++)
        error_set(add_diagnostic(review, "ambiguous"), net->ambiguities[i].where, "%s",
                  net->ambiguities[i].message);
    find_dead_transitions(review);
    find_rounded_orders(review);
    if (net_needs_goal(net))
        review_goal(review);
    memory_free(review->all.fired);
    memory_free(review->envelope);
}

bool diagnostics_find(const Net *net, double time_limit, Diagnostics *diagnostics, Error *error) {
    *diagnostics = (Diagnostics){0};
    Review review = {net, diagnostics, .runs = survey_markings(net, SURVEY_RUNS),
                     .deadline = deadline_after(time_limit)};
    if (review.runs.faulty)
        *error = review.runs.fault;
    else
        review_net(&review);
    memory_free(review.runs.fired);
    return !review.runs.faulty;
}
