#include "sim/guide/table/hybrid.h"

#include "sim/guide/table/rows.h"
#include "sim/guide/table/walk.h"
#include "sim/sample/experiment/stopping.h"
#include "sim/solve/numeric/answers.h"
#include "sim/solve/numeric/growth.h"
#include "sim/tuning/samplers.h"

static bool can_grow(const Core *core) {
    return core->outside && core->outside < MAX_ROW_EDGES / (2 * PLANNER_GROWTH) &&
           !core_is_full(core) && !deadline_passed(core->problem->deadline);
}

/* By mass alone, unless `guided` by the value approximation. */
static bool grow(Hybrid *hybrid, double work, bool guided, Error *error) {
    Core *core = &hybrid->core;
    change_of_measure_forget_core(&hybrid->change_of_measure);
    if (!core_grow(core, work, approximator_source(guided ? hybrid->approximator : NULL), error))
        return false;
    core_solve_in_proportion(core);
    settings_trace(core->problem->settings,
                   "core of %zu markings: the value lies in [%s, %s], after %.2g units of work",
                   core->size, wide_text(core_bounds(core).low, 4, ROUND_DOWN).text,
                   wide_text(core_bounds(core).high, 4, ROUND_UP).text,
                   core->growth_work + core->solving_work);
    return !hybrid->approximator ||
           core_approximate_exits(core, approximator_source(hybrid->approximator), error);
}

static bool is_settled(const Core *core, double share_of_precision) {
    const Settings *settings = core->problem->settings;
    return !core->exits.count ||
           (!settings->runs && core_is_within(core, share_of_precision * settings->precision));
}

static bool start_approximating(Hybrid *hybrid, const Problem *problem, Error *error) {
    if (hybrid->approximator)
        return true;
    /* A trial that the deadline has cut short would not show it. */
    change_of_measure_free(&hybrid->change_of_measure);
    if (!change_of_measure_prepare(&hybrid->change_of_measure, problem, error) ||
        !problem_goes_on(problem, error))
        return false;
    hybrid->approximator = approximator_new(&hybrid->change_of_measure);
    return true;
}

static bool grow_by_mass(Hybrid *hybrid, double work, Error *error) {
    Core *core = &hybrid->core;
    do {
        if (!grow(hybrid, fmax(PLANNER_LOOK_WORK, 2 * PLANNER_GROWTH * core->growth_work), true,
                  error))
            return false;
    } while (core->growth_work < work / (2 * PLANNER_GROWTH) && can_grow(core) &&
             !is_settled(core, HYBRID_TIGHT_SHARE));
    return true;
}

/* Runs would be wasted while most of the answer lies outside the core; while the core gains far
 * more by growing than the value approximation predicted, since they follow that approximation; and
 * where the bounds are so near that a larger core may well close them. */
static bool grow_before_sampling(Hybrid *hybrid, Error *error) {
    Core *core = &hybrid->core;
    if (!core_approximate_exits(core, approximator_source(hybrid->approximator), error))
        return false;
    for (bool underestimated = false; can_grow(core) && !is_settled(core, HYBRID_TIGHT_SHARE);) {
        Wide before = core->hit, predicted = core_exit_value(core);
        bool near = wide_ratio(core->exit_mass, before) < HYBRID_NEAR_BOUNDS &&
                    !is_settled(core, 1) && core->growth_work < PLANNER_FIRST_WORK;
        if (!underestimated && !near &&
            (core->growth_work >= HYBRID_SAMPLING_WORK ||
             wide_ratio(before, wide_add(before, predicted)) >= 1 - NEGLIGIBLE_SHARE))
            break;
        if (!grow(hybrid, 2 * core->growth_work, !near, error))
            return false;
        Wide gain = wide_subtract(core->hit, before);
        underestimated = wide_ratio(gain, predicted) > LARGE_FACTOR &&
                         wide_ratio(gain, core->hit) >
                             HYBRID_UNDERESTIMATE_PRECISIONS * core->problem->settings->precision &&
                         core->growth_work < PLANNER_SMALL_WORK;
    }
    return true;
}

void hybrid_warn_of_cycles(const ChangeOfMeasure *change_of_measure, Result *result) {
    if (change_of_measure->cycles_remain)
        result_warn(
            result, WARNING_LONG_CYCLES,
            "from some markings runs circle or drift for very long, which the routes do not "
            "allow for; the estimate may be far too low. Try --method bounds, with "
            "more --memory");
}

static StopReason simulate_exits(Hybrid *hybrid, uint64_t stage, uint64_t steps, Result *result,
                                 Error *error) {
    Core *core = &hybrid->core;
    if (hybrid->change_of_measure.rough &&
        !change_of_measure_refine(&hybrid->change_of_measure, core, hybrid->approximator, error))
        return STOP_FAILED;
    if (!hybrid->change_of_measure.cycles_remain && !deadline_passed(core->problem->deadline) &&
        wide_ratio(core_exit_value(core), core->hit) < APPROXIMATION_MOST_ERROR) {
        result->warning_count = 0;
        answers_from_core(core, result);
        result->estimate = core->hit;
        result->std_error = wide_times(core->hit, core->error_bound);
        result->interval.high =
            wide_min(wide_add(core->hit, result->std_error), result->bounds.high);
        return STOP_SATISFIED;
    }
    Plan plan = {core->problem, &BIAS_NONE, &hybrid->change_of_measure, core};
    Experiment experiment = experiment_of(core->problem, walk_sampler(&plan));
    experiment.quantities[0].known = core->hit;
    experiment.range = core_bounds(core);
    experiment.error_bound = core->error_bound;
    experiment.series = stage;
    if (steps && !(experiment.step_budget && experiment.step_budget < steps))
        experiment.step_budget = steps;

    Result staged = *result;
    staged.warning_count = 0;
    answers_from_core(core, &staged);
    StopReason reason = experiment_run(&experiment, &staged, error);
    if (reason == STOP_FAILED)
        return reason;
    *result = staged;
    if (wide_less(result->interval.high, result->bounds.high))
        hybrid_warn_of_cycles(&hybrid->change_of_measure, result);
    return reason;
}

/* Runs get as much work as the core has had. If that is not enough, the core grows, and the runs
 * begin anew: neither can then take much longer than the better of the two would alone. */
static bool balance(Hybrid *hybrid, Result *result, Error *error) {
    Core *core = &hybrid->core;
    const Settings *settings = core->problem->settings;
    double step_work =
        hybrid->change_of_measure.rough ? 20 : 40 + 4.0 * core->problem->net->transition_count;
    for (uint64_t stage = 0;
         !is_settled(core, stage || hybrid->change_of_measure.rough ? 1 : HYBRID_TIGHT_SHARE);
         stage++) {
        uint64_t steps =
            HYBRID_LEAST_STEPS + (uint64_t)((core->growth_work + core->solving_work) / step_work);
        bool last = !can_grow(core) || (settings->step_budget && steps >= settings->step_budget);
        StopReason reason = simulate_exits(hybrid, stage, last ? 0 : steps, result, error);
        bool helped_by_growth = reason == STOP_OUT_OF_STEPS || reason == STOP_ENDLESS_RUNS ||
                                (reason == STOP_SATISFIED && !settings->runs &&
                                 result->warning_count && core->growth_work < PLANNER_FIRST_WORK);
        if (last || !helped_by_growth)
            return reason != STOP_FAILED;
        if (!grow(hybrid, PLANNER_GROWTH * core->growth_work, true, error))
            return false;
    }
    result->warning_count = 0;
    answers_from_core(core, result);
    return true;
}

/* After a failure: if only time has run out, the last solution of the core still holds. */
static bool fall_back_on_bounds(const Core *core, Result *result, const Error *error) {
    if (error->kind != ERROR_OUT_OF_TIME)
        return false;
    if (!result->runs)
        answers_from_core(core, result);
    if (result->runs || !is_settled(core, 1))
        stopping_warn_early(core->problem->settings, result);
    return true;
}

bool hybrid_run(Hybrid *hybrid, const Problem *problem, Result *result, Error *error) {
    int64_t order = zone_graph_summary(problem->graph).order;
    if ((!hybrid->core.problem && !core_start(&hybrid->core, problem, error)) ||
        !grow_by_mass(hybrid,
                      order == 0                         ? PLANNER_FIRST_WORK
                      : order >= APPROXIMATION_LONG_PATH ? HYBRID_SAMPLING_WORK
                                                         : 0,
                      error))
        return false;
    if (!is_settled(&hybrid->core, HYBRID_TIGHT_SHARE) &&
        !(start_approximating(hybrid, problem, error) && grow_before_sampling(hybrid, error)))
        return fall_back_on_bounds(&hybrid->core, result, error);
    return balance(hybrid, result, error) || fall_back_on_bounds(&hybrid->core, result, error);
}

bool hybrid_prepare_path(Hybrid *hybrid, const Problem *problem, Error *error) {
    *hybrid = (Hybrid){0};
    if (!start_approximating(hybrid, problem, error))
        return false;
    return !hybrid->change_of_measure.rough || expr_holds(problem->target.goal, problem->start) ||
           (core_start(&hybrid->core, problem, error) &&
            grow_by_mass(hybrid, PLANNER_FIRST_WORK, error) &&
            change_of_measure_refine(&hybrid->change_of_measure, &hybrid->core,
                                     hybrid->approximator, error));
}

void hybrid_free(Hybrid *hybrid) {
    approximator_free(hybrid->approximator);
    change_of_measure_free(&hybrid->change_of_measure);
    core_free(&hybrid->core);
}
