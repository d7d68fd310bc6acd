/* `hybrid`, on the reduced net. */
#include "sim/guide/table/hidden_variance.h"
#include "sim/guide/table/table_guide.h"
#include "sim/plan/engines/engine.h"
#include "sim/problem/reduced.h"
#include "sim/tuning/samplers.h"
#include "zones/graph.h"

typedef struct {
    bool has_begun;
    ReducedProblem reduced;
    Hybrid hybrid;
} HybridEngine;

/* A core of a net whose zones are known seldom fails, so it need not start small. Delays are left
 * to `exact`. */
static double promise(const Problem *problem) {
    return net_first_delay(problem->net)                                ? -1
           : zone_summary_is_direct(zone_graph_summary(problem->graph)) ? PLANNER_PROMISE
                                                                        : 1;
}

/* A bias weighs the firings of the whole net, so its check needs them all. */
static bool advance(void *self, const Turn *turn, TurnOutcome *outcome, Result *result,
                    Error *error) {
    HybridEngine *engine = self;
    if (!engine->has_begun && table_guide_bias(turn->checked))
        engine->reduced.problem = *turn->problem;
    else if (!engine->has_begun)
        reduced_begin(&engine->reduced, turn->problem);
    engine->has_begun = true;
    problem_take_limits(&engine->reduced.problem, turn->problem);
    outcome->has_result = hybrid_run(&engine->hybrid, &engine->reduced.problem, result, error);
    result->dropped_transitions = engine->reduced.dropped_transitions;
    result->phased_delays = engine->reduced.phased_delays;
    return outcome->has_result;
}

static Wide inspect(const void *self, const Turn *turn, const Result *own, Result *result) {
    const Bias *bias = table_guide_bias(turn->checked);
    if (own && bias)
        hidden_variance_warn(&((const HybridEngine *)self)->hybrid, bias, own->interval.high,
                             &turn->problem->study->settings, result);
    return WIDE_ZERO;
}

static void release(void *self) {
    HybridEngine *engine = self;
    hybrid_free(&engine->hybrid);
    reduced_end(&engine->reduced);
}

const Engine ENGINE_HYBRID = {sizeof(HybridEngine), promise, advance, inspect, release};
