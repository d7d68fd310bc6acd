#include "sim/guide/splitting/splitting.h"

#include "sim/guide/importance/change_of_measure.h"
#include "sim/tuning/samplers.h"
#include "zones/graph.h"

/* The user's expression; the zone distance where orders differ; else the distance in firings, or a
 * tilt if that approximates the value better. Runs that store no markings have no zone graph, and
 * take the gap. */
static bool choose_importance(Splitting *splitting, const Problem *problem, double horizon,
                              Error *error) {
    const Net *net = problem->net;
    bool by_orders = problem->graph && zone_graph_summary(problem->graph).order > 0;
    GoalDistance importance =
        net->importance
            ? (GoalDistance){"the expression given", problem->graph, net->importance, true}
        : by_orders      ? (GoalDistance){"the zone distance", .graph = problem->graph}
        : problem->graph ? goal_distance_automatic(problem)
                         : goal_distance_by_gap(problem);
    if (!net->importance && !by_orders && problem->graph && !net_first_delay(net) &&
        isinf(horizon) &&
        !change_of_measure_by_profile(&splitting->change_of_measure, problem, error))
        return false;
    bool has_tilt = splitting->change_of_measure.tilt.slopes != NULL;
    importance.name = has_tilt ? "a tilt fitted to the distance in firings" : importance.name;
    splitting->function = importance_function_new(
        problem, importance, has_tilt ? &splitting->change_of_measure : NULL, horizon);
    return true;
}

bool splitting_prepare(void *self, Layout *layout, Error *error) {
    Splitting *splitting = self;
    const Settings *settings = &layout->problem.study->settings;
    if (!choose_importance(splitting, &layout->problem, layout->course.horizon, error))
        return false;
    size_t bytes = splitting->function.program.state_bytes;
    double states = 2 * fmax(2 * LEVELS_STAGE_RUNS, settings->threads * (double)settings->effort);
    if (states * (double)bytes > fmax((double)settings->memory, CHAIN_LEAST_BYTES))
        return error_refuse(error, NOWHERE,
                            "splitting keeps %.0f states of %zu bytes, which is too much for the "
                            "memory; raise --memory, or use --method ce",
                            states, bytes);
    if (!thresholds_find(&splitting->thresholds, &splitting->function, error))
        return false;
    splitting->guide = *(const Guide *)layout->kind->variant;
    splitting->guide.program = &splitting->function.program;
    splitting->guide.plan = splitting;
    layout->guides = &splitting->guide;
    layout->guide_count = 1;
    layout->rate = exp(splitting->thresholds.profile.log_start) / layout->course.horizon;
    return true;
}

void splitting_report(const void *self, Result *result) {
    const Splitting *splitting = self;
    const GoalDistance *importance = &splitting->function.importance;
    SET_TEXT(result->importance, importance->name);
    result->level_count = (unsigned)splitting->thresholds.levels.count - 1;
    for (unsigned i = 0; i < result->level_count && i < MAX_SHOWN_LEVELS; i++) {
        Level level = splitting->thresholds.levels.items[i + 1];
        result->levels[i] =
            (ShownLevel){goal_distance_shown(importance, level.distance), level.factor};
    }
}

void splitting_release(void *self) {
    Splitting *splitting = self;
    importance_function_free(&splitting->function);
    thresholds_free(&splitting->thresholds);
    change_of_measure_free(&splitting->change_of_measure);
}
