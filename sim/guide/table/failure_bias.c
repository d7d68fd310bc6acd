/* Failure biasing (surveyed by Nakayama 1994): failures, however rare, get a fixed share of the
 * probability at each marking, and repairs the rest. The variants differ in how they spread each
 * share. */
#include "model/analysis/horizon.h"
#include "sim/guide/table/table_guide.h"

static bool has_failures(const Net *net, const Measure *measure, Error *error) {
    MissionEnd end = horizon_mission_end(net, measure_horizon(measure));
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (transition_is_failure(&net->transitions[t], end))
            return true;
    return error_refuse(
        error, NOWHERE,
        "failure biasing needs a failure transition, and this net's rates are all of one "
        "order; add 'role failure' to the transitions that lead towards the goal");
}

static const Transition *transition_of(const Choice *choice, uint32_t edge) {
    return &choice->problem->net->transitions[choice->edges[edge].transition];
}

static bool fails(const Choice *choice, uint32_t edge) {
    return transition_is_failure(transition_of(choice, edge), choice->problem->target.end);
}

/* Scales the biased probabilities of each role to its share. */
static bool scale_to_shares(const Choice *choice, double *biased) {
    double share = choice->problem->settings->bias, totals[2] = {0};
    for (uint32_t i = 0; i < choice->count; i++)
        totals[fails(choice, i)] += biased[i];
    for (uint32_t i = 0; i < choice->count; i++)
        if (biased[i] > 0)
            biased[i] *= (fails(choice, i) ? share : 1 - share) / totals[fails(choice, i)];
    return true;
}

/* Both in proportion to the rates (Lewis and Boehm 1984). */
static bool weigh_simply(const Choice *choice, double *biased, Error *error) {
    (void)error;
    for (uint32_t i = 0; i < choice->count; i++)
        biased[i] = choice->edges[i].probability;
    return scale_to_shares(choice, biased);
}

/* Both evenly (Shahabuddin 1994, in the form of Reijsbergen et al. 2013). */
static bool weigh_balanced(const Choice *choice, double *biased, Error *error) {
    (void)error;
    for (uint32_t i = 0; i < choice->count; i++)
        biased[i] = 1;
    return scale_to_shares(choice, biased);
}

/* A failure is secondary if it moves a place further the way that it has already gone from the
 * start: another of its kind has failed. */
static bool is_secondary(const Choice *choice, uint32_t edge) {
    Arcs effect = transition_of(choice, edge)->effect;
    for (uint32_t i = 0; i < effect.count; i++) {
        Arc arc = effect.items[i];
        if (((int64_t)choice->marking[arc.place] - choice->problem->start[arc.place]) * arc.tokens >
            0)
            return true;
    }
    return false;
}

/* On entry, a failure's element of `biased` holds its rank. Those of the lowest rank get the
 * biasing share of the failures' probability, evenly; the next get that share of what is left, and
 * so on. */
static bool spread_by_rank(const Choice *choice, double *biased) {
    double share = choice->problem->settings->bias, left = 1, done = -INFINITY;
    double *ranks = memory_duplicate(biased, choice->count, sizeof *ranks);
    for (uint32_t i = 0; i < choice->count; i++)
        biased[i] = fails(choice, i) ? 0 : choice->edges[i].probability;
    for (;; left = fmax(left * (1 - share), 1e-100)) {
        double lowest = INFINITY, members = 0, higher = 0;
        for (uint32_t i = 0; i < choice->count; i++)
            if (fails(choice, i) && ranks[i] > done)
                lowest = fmin(lowest, ranks[i]);
        if (isinf(lowest))
            break;
        for (uint32_t i = 0; i < choice->count; i++) {
            members += fails(choice, i) && ranks[i] == lowest;
            higher += fails(choice, i) && ranks[i] > lowest && isfinite(ranks[i]);
        }
        for (uint32_t i = 0; i < choice->count; i++)
            if (fails(choice, i) && ranks[i] == lowest)
                biased[i] = left * (higher > 0 ? share : 1) / members;
        done = lowest;
    }
    memory_free(ranks);
    return scale_to_shares(choice, biased);
}

/* Secondary failures first (Rubino 2017). */
static bool weigh_selectively(const Choice *choice, double *biased, Error *error) {
    (void)error;
    for (uint32_t i = 0; i < choice->count; i++)
        biased[i] = !is_secondary(choice, i);
    return spread_by_rank(choice, biased);
}

/* By the order of the likeliest way to the goal through each failure (after Carrasco 1992). */
static bool weigh_by_criticality(const Choice *choice, double *biased, Error *error) {
    navigator_stand_at(choice->navigator, choice->marking);
    for (uint32_t i = 0; i < choice->count; i++) {
        if (!fails(choice, i))
            continue;
        int64_t distance = 0;
        if (!choice_distance_after(choice, i, &distance, error))
            return false;
        biased[i] = distance == INFINITE_DISTANCE
                        ? INFINITY
                        : (double)distance + transition_of(choice, i)->order;
    }
    return spread_by_rank(choice, biased);
}

static const Bias SIMPLE = {weigh_simply}, BALANCED = {weigh_balanced},
                  SELECTIVE = {weigh_selectively}, BY_DISTANCE = {weigh_by_criticality};

const GuideKind GUIDE_SIMPLE_BIAS = GUIDE_BY_BIAS(&SIMPLE, has_failures);
const GuideKind GUIDE_BALANCED_BIAS = GUIDE_BY_BIAS(&BALANCED, has_failures);
const GuideKind GUIDE_SELECTIVE_BIAS = GUIDE_BY_BIAS(&SELECTIVE, has_failures);
const GuideKind GUIDE_DISTANCE_BIAS = GUIDE_BY_BIAS(&BY_DISTANCE, has_failures);
