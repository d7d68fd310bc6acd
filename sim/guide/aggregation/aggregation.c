/* `aggregate`: importance sampling by the solved values of a small chain, in which the parts that
 * play alike roles are only counted. */

#include "model/base/heap.h"
#include "sim/guide/aggregation/guided_run.h"
#include "sim/sample/estimate/layout.h"
#include "sim/tuning/samplers.h"

typedef struct {
    Arena arena;
    Aggregates aggregates;
    Values values;
    GuidedPlan plan;
    Guide guide;
} Aggregation;

static uint32_t count_classes(const Problem *problem, const Aim *aim, double ratio) {
    Arena arena = {0};
    uint32_t count =
        classes_find(problem->net, problem->target, &aim->gap, ratio, &arena).transitions.count;
    arena_release(&arena);
    return count;
}

static bool find_aggregates(Aggregation *aggregation, const Problem *problem, Error *error) {
    /* Rates are told apart if they differ by such a ratio: the finest that leaves few aggregates.
     */
    static const double RATIOS[] = {1.6, 10};
    const Aim *aim = aims_find(problem, NULL, &aggregation->arena);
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

/* The time that true runs spend in each aggregate, once they have warmed up. */
typedef struct {
    const Aggregates *aggregates;
    double *times;
    uint32_t last;
} Stays;

static bool note_stay(void *self, Run *run) {
    Stays *stays = self;
    if (run->event != RUN_BEGUN && stays->last != NO_AGGREGATE &&
        run->state->time >= run->course.opens)
        stays->times[stays->last] += run->stepper.stay;
    stays->last = aggregates_look_up(stays->aggregates, run->state);
    return true;
}

/* The aggregates in which true runs spend most of their time are the base, where excursions end. */
static bool choose_base(Aggregates *aggregates, const Layout *layout, Error *error) {
    Stays stays = {aggregates, .times = memory_allocate(aggregates->items.count, sizeof(double))};
    Course course = {PAYS_NOTHING, layout->warm_up->time + layout->window, layout->course.goal_ends,
                     .opens = layout->warm_up->time};
    RunOutcome outcome = RUN_ENDED;
    Run run;
    run_open(&run, &layout->problem, &aggregates->stratum.program, error);
    run.steering = (Steering){.review = note_stay, .self = &stays};
    run.stepper.random = random_stream(layout->problem.settings->seed, SERIES_AGGREGATES, 1);
    for (unsigned runs = 0; runs < PILOT_FEW_RUNS && !run_outcome_is_final(outcome); runs++)
        outcome = run_from(&run, layout->problem.start, course);
    run_close(&run);
    Heap longest = {0};
    double left = 0;
    for (uint32_t a = 0; a < aggregates->items.count; a++)
        if (stays.times[a] > 0 && !aggregates->items.items[a].in_goal) {
            heap_push(&longest, (HeapEntry){-stays.times[a], a, a});
            left += BASE_SHARE * stays.times[a];
        }
    bool sound =
        outcome == RUN_OUT_OF_TIME
            ? error_out_of_time(error, "while the long run was being sampled")
            : outcome != RUN_FAILED &&
                  (longest.count ||
                   error_refuse(error, NOWHERE, "true runs found no state to begin excursions in"));
    while (longest.count && left > 0) {
        HeapEntry entry = heap_pop(&longest);
        aggregates->items.items[entry.item].ends = true;
        left += entry.key;
    }
    memory_free(longest.items);
    memory_free(stays.times);
    return sound;
}

static bool prepare(void *self, Layout *layout, Error *error) {
    Aggregation *aggregation = self;
    const Problem *problem = &layout->problem;
    Values *values = &aggregation->values;
    if (!find_aggregates(aggregation, problem, error) ||
        (layout_has_excursions(layout) && !choose_base(&aggregation->aggregates, layout, error)) ||
        !values_solve(values, &aggregation->aggregates, problem, layout->course.horizon, error))
        return false;
    settings_trace(problem->settings, "aggregate: %zu aggregates, %u states and %u bands of time",
                   aggregation->aggregates.items.count, values->state_count, values->period_count);
    if (!layout_has_excursions(layout) && !(values->table[0] > 1e-200))
        return error_refuse(error, NOWHERE,
                            "the aggregated chain has no way to the goal, or a value below 1e-200; "
                            "use another --method");
    aggregation->plan = (GuidedPlan){values, survey_length(layout->survey, problem)};
    aggregation->guide = (Guide){&aggregation->aggregates.stratum.program,
                                 &aggregation->plan,
                                 guided_run_open,
                                 guided_run_close,
                                 .launches = guided_run_launches,
                                 .least_runs = STOPPING_LEAST_RUNS,
                                 .may_agree = true};
    layout->guides = &aggregation->guide;
    layout->guide_count = 1;
    return true;
}

/* A way to the goal may take more steps than any run can make, and then only the chain shows it. */
static Wide inspect(const void *self, Result *result) {
    const Aggregation *aggregation = self;
    if (!measure_has(&result->measure, TRAIT_UNTIMED))
        return WIDE_ZERO;
    Wide value = wide(aggregation->values.table[0]);
    if (result->has_bounds)
        value = wide_min(value, result->bounds.high);
    if (wide_ratio(value, result->interval.high) <
        (aggregation->aggregates.stratum.program.clock_count ? LARGE_FACTOR : 1 + AGGREGATES_ERROR))
        return WIDE_ZERO;
    result_warn(result, WARNING_CONTRADICTED,
                "a chain that counts alike parts gives about %s, by ways that are too long for "
                "runs to follow; try --method exact",
                wide_text(value, 3, ROUND_NEAREST).text);
    return value;
}

static void release(void *self) {
    Aggregation *aggregation = self;
    values_free(&aggregation->values);
    aggregates_free(&aggregation->aggregates);
    arena_release(&aggregation->arena);
}

const GuideKind GUIDE_AGGREGATE = {GUIDE_BIASES | GUIDE_HAS_BASE, sizeof(Aggregation),
                                   .prepare = prepare, .inspect = inspect, .release = release};
