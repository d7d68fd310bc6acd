#include "sim/measures/aggregation.h"

#include "sim/long_run/plain.h"
#include "sim/measures/long_run_ends.h"

/* Rates are told apart if they differ by such a ratio: the finest that leaves few aggregates. */
static const double RATIOS[] = {1.6, 10};

static uint32_t count_classes(const Problem *problem, const Aim *aim, double ratio) {
    Arena arena = {0};
    uint32_t count =
        classes_find(problem->net, problem->target, &aim->gap, ratio, &arena).transitions.count;
    arena_release(&arena);
    return count;
}

static bool find_aggregates(Aggregation *aggregation, const Aim *aim, Error *error) {
    const Problem *problem = &aggregation->problem;
    uint32_t fewest = count_classes(problem, aim, INFINITY);
    for (size_t i = 0; i < LENGTH(RATIOS) && count_classes(problem, aim, RATIOS[i]) > fewest; i++) {
        if (aggregates_find(&aggregation->aggregates, problem, aim, RATIOS[i], AGGREGATES_FEW,
                            error))
            return true;
        if (error->kind != ERROR_REFUSED)
            return false;
        aggregates_free(&aggregation->aggregates);
    }
    return aggregates_find(&aggregation->aggregates, problem, aim, INFINITY, AGGREGATES_MOST,
                           error);
}

/* Leaves a warm-up of 0 if runs are to go from the start. */
static bool find_warm_up(Aggregation *aggregation, const Aim *aim, Error *error) {
    const Problem *problem = &aggregation->problem;
    bool long_run = measure_has(problem->measure, TRAIT_LONG_RUN);
    aggregation->plan.steps =
        measure_has(problem->measure, TRAIT_HORIZON) ? plain_runs_length(problem) : 0;
    if (!long_run && !window_may_serve(problem, aggregation->plan.steps))
        return true;
    WarmUp *warm_up = &aggregation->warm_up;
    if (!warm_up_measure(warm_up, problem, aim, 1,
                         measure_horizon(problem->measure) / CE_FAR_WARM_UPS, INFINITY,
                         &aggregation->arena, error))
        return false;
    bool rare = warm_up->kind == WARM_UP_SETTLES && warm_up->goal_share < CE_COMMON_SHARE;
    aggregation->is_plain = long_run && !rare;
    if (!long_run && !rare)
        *warm_up = (WarmUp){0};
    return true;
}

static bool prepare(Aggregation *aggregation, Error *error) {
    const Problem *problem = &aggregation->problem;
    size_t count = 0;
    const Aim *aim = stratum_aims(problem, false, &count, &aggregation->arena);
    if (!find_aggregates(aggregation, aim, error) || !find_warm_up(aggregation, aim, error))
        return false;
    if (aggregation->is_plain)
        return true;
    double warm_up = aggregation->warm_up.time;
    if ((warm_up > 0 && !guided_choose_base(&aggregation->aggregates, problem, warm_up, error)) ||
        !values_solve(&aggregation->values, &aggregation->aggregates, problem,
                      warm_up > 0 ? INFINITY : measure_horizon(problem->measure), error))
        return false;
    settings_trace(problem->settings, "aggregate: %zu aggregates, %u states and %u bands of time",
                   aggregation->aggregates.items.count, aggregation->values.state_count,
                   aggregation->values.period_count);
    aggregation->plan.values = &aggregation->values;
    aggregation->plan.long_run = (LongRun){problem, .warm_up = warm_up};
    if (warm_up > 0)
        return guided_plan_excursions(&aggregation->plan, error);
    return aggregation->values.table[0] > AGGREGATES_LEAST_VALUE ||
           error_refuse(error, NOWHERE,
                        "the aggregated chain has no way to the goal, or a value below %g; use "
                        "--method auto",
                        AGGREGATES_LEAST_VALUE);
}

static StopReason make_runs(const Aggregation *aggregation, Result *result, Error *error) {
    if (aggregation->is_plain)
        return plain_runs_answer(&aggregation->problem, aggregation->warm_up.time, result, error);
    Experiment experiment = guided_experiment(&aggregation->plan);
    return experiment_run(&experiment, result, error);
}

bool aggregation_answer(Aggregation *aggregation, const Problem *problem, Result *result,
                        Error *error) {
    if (long_run_is_infinite(problem, result))
        return true;
    if (!aggregation->prepared)
        aggregation_free(aggregation);
    aggregation->problem = *problem;
    aggregation->prepared = aggregation->prepared || prepare(aggregation, error);
    if (!aggregation->prepared)
        return false;
    if (!long_run_ends(problem, make_runs(aggregation, result, error), result, error))
        return false;
    warm_up_warn(&aggregation->warm_up, result);
    return true;
}

Wide aggregation_check(const Aggregation *aggregation, Result *result) {
    if (!aggregation->prepared || !measure_has(&result->measure, TRAIT_UNTIMED) || !result->runs)
        return WIDE_ZERO;
    Wide value = wide(aggregation->values.table[0]);
    if (result->has_bounds)
        value = wide_min(value, result->bounds.high);
    if (wide_ratio(value, result->interval.high) <
        (aggregation->aggregates.stratum.program.clock_count ? AGGREGATES_ERROR_WITH_CLOCKS
                                                             : AGGREGATES_ERROR))
        return WIDE_ZERO;
    result_warn(result, WARNING_CONTRADICTED,
                "a chain that counts alike parts gives about %s, by ways that are too long for "
                "runs to follow; try --method exact",
                wide_text(value, 3, ROUND_NEAREST).text);
    return value;
}

void aggregation_free(Aggregation *aggregation) {
    values_free(&aggregation->values);
    aggregates_free(&aggregation->aggregates);
    arena_release(&aggregation->arena);
    *aggregation = (Aggregation){0};
}
