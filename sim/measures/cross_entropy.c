#include "sim/measures/cross_entropy.h"

#include "model/net/firing.h"
#include "sim/learning/direct.h"
#include "sim/long_run/excursions.h"
#include "sim/long_run/plain.h"
#include "sim/measures/long_run_ends.h"
#include "sim/numbers/statistics/interval.h"
#include "sim/tuning/samplers.h"

void cross_entropy_begin(CrossEntropy *ce, const Problem *problem) {
    *ce = (CrossEntropy){*problem, .learning = *problem};
    ce->learning.deadline = deadline_halfway(problem->deadline);
}

void cross_entropy_end(CrossEntropy *ce) {
    for (size_t i = 0; i < ce->started; i++) {
        launches_free(&ce->launches[i]);
        learner_free(&ce->learners[i]);
        stratum_free(&ce->strata[i]);
    }
    arena_release(&ce->arena);
}

double cross_entropy_work(const CrossEntropy *ce) {
    double work = ce->planning_work;
    for (size_t i = 0; i < ce->started; i++)
        work += ce->launches[i].work + ce->learners[i].work;
    return work;
}

/* What happens within the shortest stay before T matters only to a measure at that instant. */
static TimeScales time_scales(const Problem *problem, double steps) {
    const Net *net = problem->net;
    double horizon = measure_horizon(problem->measure), fastest = steps / horizon;
    if (!measure_has(problem->measure, TRAIT_INSTANT))
        return (TimeScales){horizon, steps, horizon * CE_LAST_PERIOD_SHARE};
    Tokens *busy = classes_busy_marking(net);
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count; t++)
        if (t->timing != TIMING_IMMEDIATE && isfinite(transition_rate(t, busy)))
            fastest = fmax(fastest, transition_rate(t, busy));
    memory_free(busy);
    return (TimeScales){horizon, steps, fmin(horizon * CE_LAST_PERIOD_SHARE, 0.5 / fastest)};
}

static bool choose_plan(CrossEntropy *ce, const Aim *aims, double steps, double work,
                        Error *error) {
    const Measure *measure = ce->problem.measure;
    bool long_run = measure_has(measure, TRAIT_LONG_RUN);
    CrossEntropyPlan plan = CE_DIRECT;
    if (long_run || window_may_serve(&ce->problem, steps)) {
        bool sound =
            warm_up_measure(&ce->warm_up, &ce->learning, aims, ce->count,
                            measure_horizon(measure) / CE_FAR_WARM_UPS, work, &ce->arena, error);
        ce->planning_work += ce->warm_up.work;
        if (!sound)
            return false;
        bool rare = ce->warm_up.kind == WARM_UP_SETTLES && ce->warm_up.goal_share < CE_COMMON_SHARE;
        plan = rare ? CE_EXCURSIONS : long_run ? CE_PLAIN : CE_DIRECT;
    }
    ce->plan = plan;
    return true;
}

static bool start_stratum(CrossEntropy *ce, const Aim *aim, double steps, Error *error) {
    const Problem *problem = &ce->learning;
    size_t number = ce->started++;
    Stratum *stratum = &ce->strata[number];
    bool by_excursions = ce->plan == CE_EXCURSIONS;
    stratum_start(stratum, problem, aim, by_excursions ? ce->warm_up.usual : NULL, 0);
    uint32_t start = aim_level(aim, expr_value(aim->gap.distance, problem->start), false);
    stratum->by_excursions = by_excursions;
    if (by_excursions)
        start = stratum->last_level = ce->warm_up.last_levels[number];
    stratum->tilting = tilting_new(
        start, by_excursions ? (TimeScales){.horizon = INFINITY} : time_scales(problem, steps),
        stratum->program.slot_count);
    ce->learners[number] = learner_new(stratum, by_excursions ? &ce->launches[number] : NULL,
                                       number, by_excursions ? 0 : steps);
    settings_trace(problem->settings,
                   "ce: alternative %zu of %zu has %u slots, %u bands of levels up to %u and "
                   "beyond, and %u of time",
                   number + 1, ce->count, stratum->program.slot_count, stratum->tilting.band_count,
                   start, stratum->tilting.period_count);
    return !by_excursions || launches_collect(&ce->launches[number], stratum, ce->warm_up.time,
                                              CE_LAUNCHES_BYTES / ce->count, error);
}

static bool make_plan(CrossEntropy *ce, double work, Error *error) {
    const Aim *aims = stratum_aims(&ce->problem, true, &ce->count, &ce->arena);
    double steps =
        measure_has(ce->problem.measure, TRAIT_HORIZON) ? plain_runs_length(&ce->learning) : 0;
    if (!choose_plan(ce, aims, steps, work, error))
        return false;
    ce->strata = arena_allocate(&ce->arena, ce->count, sizeof(Stratum));
    ce->launches = arena_allocate(&ce->arena, ce->count, sizeof(Launches));
    ce->learners = arena_allocate(&ce->arena, ce->count, sizeof(Learner));
    while (ce->plan != CE_PLAIN && ce->started < ce->count)
        if (!start_stratum(ce, &aims[ce->started], steps, error))
            return false;
    return true;
}

static bool has_hit(const Learner *learner) {
    return learner->outlook.effective_hits > 0;
}

static bool any_has_hit(const CrossEntropy *ce) {
    for (size_t i = 0; i < ce->started; i++)
        if (has_hit(&ce->learners[i]))
            return true;
    return false;
}

bool cross_entropy_prepare(CrossEntropy *ce, double work, Error *error) {
    if (ce->plan == CE_UNPLANNED && !make_plan(ce, work, error))
        return false;
    for (Learner *learner = ce->learners; learner < ce->learners + ce->started; learner++)
        while (!learner_is_mature(learner))
            if (!learner_round(learner, work - cross_entropy_work(ce), error))
                return false;
    return ce->plan == CE_PLAIN || any_has_hit(ce) ||
           error_refuse(error, NOWHERE,
                        "'ce' found no way to the goal: its runs came no nearer than level %.3g. "
                        "See 'spnrare check', or try another --method",
                        ce->learners->threshold);
}

/* The strata's means over the greatest, and the best shares of the runs for them (Neyman 1934). */
typedef struct {
    double log_unit, mean;
    double means[GAP_MOST_ALTERNATIVES], shares[GAP_MOST_ALTERNATIVES];
    double variance, work; /* of a run; the first is relative */
} Allocation;

static Allocation allocate_runs(const CrossEntropy *ce) {
    Allocation allocation = {.log_unit = -INFINITY};
    double sum = 0;
    for (size_t i = 0; i < ce->started; i++)
        if (has_hit(&ce->learners[i]))
            allocation.log_unit = fmax(allocation.log_unit, ce->learners[i].outlook.log_mean);
    for (size_t i = 0; i < ce->started; i++) {
        const Outlook *outlook = &ce->learners[i].outlook;
        allocation.means[i] =
            has_hit(&ce->learners[i]) ? exp(outlook->log_mean - allocation.log_unit) : 0;
        allocation.mean += allocation.means[i];
        sum += allocation.shares[i] = allocation.means[i] * sqrt(outlook->second_moment);
    }
    for (size_t i = 0; i < ce->started; i++) {
        const Outlook *outlook = &ce->learners[i].outlook;
        double even = 1 / (double)ce->started, part = allocation.means[i] / allocation.mean;
        allocation.shares[i] =
            sum > 0 ? (1 - CE_EVEN_SHARE) * allocation.shares[i] / sum + CE_EVEN_SHARE * even
                    : even;
        allocation.variance += part * part * outlook->second_moment / allocation.shares[i];
        allocation.work += allocation.shares[i] * outlook->work;
    }
    allocation.variance = fmax(allocation.variance - 1, CE_LEAST_VARIANCE);
    return allocation;
}

/* Or the excursions. */
static double runs_to_finish(const CrossEntropy *ce, const Allocation *allocation) {
    const Settings *settings = ce->problem.settings;
    double errors = interval_quantile(settings->confidence, UINT64_MAX) / settings->precision;
    double runs = allocation->variance * errors * errors;
    if (ce->plan != CE_DIRECT)
        return runs;
    return settings->runs ? (double)settings->runs : fmax(runs, STOPPING_LEAST_RUNS_UNWINDOWED);
}

/* The work of the excursions over that of the true runs, in proportion to their standard
 * deviations. */
static double excursion_share(const Allocation *allocation) {
    return CE_EXCURSION_WORK * sqrt(1 + allocation->variance);
}

static double work_to_finish(const CrossEntropy *ce, const Allocation *allocation) {
    return runs_to_finish(ce, allocation) * allocation->work *
           (ce->plan == CE_EXCURSIONS ? 1 + 1 / excursion_share(allocation) : 1);
}

Forecast cross_entropy_forecast(const CrossEntropy *ce) {
    double precision = ce->problem.settings->precision;
    if (ce->plan == CE_PLAIN)
        return (Forecast){CE_PLAIN_WORK * ce->planning_work / (precision * precision), true};
    if (!any_has_hit(ce))
        return (Forecast){INFINITY, false};
    Allocation allocation = allocate_runs(ce);
    Forecast forecast = {work_to_finish(ce, &allocation), true};
    for (size_t i = 0; i < ce->started; i++) {
        const Learner *learner = &ce->learners[i];
        forecast.trusted =
            forecast.trusted && learner->outlook.effective_hits >=
                                    (allocation.shares[i] < CE_EVEN_SHARE ? 1 : CE_TRUSTED_HITS);
        if (ce->plan == CE_EXCURSIONS)
            forecast.work += STOPPING_LEAST_RUNS_AVERAGED * ce->launches[i].work / LAUNCHES_RUNS;
    }
    return forecast;
}

/* Each stratum learns for a share of the work that its runs will then take. */
static bool polish(CrossEntropy *ce, Error *error) {
    Allocation allocation = allocate_runs(ce);
    double total = work_to_finish(ce, &allocation);
    for (size_t i = 0; i < ce->started; i++)
        for (Learner *learner = &ce->learners[i];
             !learner->gave_up && learner->outlook.effective_hits < CE_AMPLE_HITS;) {
            double next = 2 * (double)learner->batch_size * learner->run_work;
            allocation = allocate_runs(ce);
            total = fmin(total, work_to_finish(ce, &allocation));
            if (learner->work + next > CE_LEARNING_SHARE * allocation.shares[i] * total)
                break;
            if (!learner_round(learner, INFINITY, error))
                return false;
        }
    return true;
}

/* Where many samples are needed, longer ones spend less of their time on warming up. */
static double window_length(const CrossEntropy *ce, const Allocation *allocation) {
    double shortest = LONG_RUN_WINDOW * ce->warm_up.time, work_rate = 0;
    if (measure_has(ce->problem.measure, TRAIT_HORIZON | TRAIT_MEAN_TIME))
        return shortest;
    for (size_t i = 0; i < ce->count; i++)
        work_rate += ce->launches[i].work_rate;
    return fmax(shortest, fmin(work_to_finish(ce, allocation) / (1 + excursion_share(allocation)) /
                                   work_rate / CE_AIMED_SAMPLES,
                               CE_LONGEST_WINDOW * ce->warm_up.time));
}

/* Excursions take a multiple of the true run's work, unless fewer will do. Those from afar,
 * which are sure or nearly sure to end at once, take a small part of that. */
static ExcursionPlan plan_excursions(const CrossEntropy *ce, const Allocation *allocation,
                                     size_t number) {
    const Launches *launches = &ce->launches[number];
    const Outlook *outlook = &ce->learners[number].outlook;
    ExcursionPlan plan = {&ce->strata[number],
                          fmin(1, CE_INCLUSION * (double)ce->count * allocation->shares[number]),
                          .near_level = launches->near_level};
    double window = window_length(ce, allocation),
           true_work = launches->work_rate * (WINDOW_START * ce->warm_up.time + window);
    double enough = runs_to_finish(ce, allocation) * allocation->shares[number] / plan.inclusion /
                    STOPPING_LEAST_RUNS_AVERAGED;
    double wanted = fmax(fmin(excursion_share(allocation) * true_work / outlook->work,
                              CE_SPARE_LAUNCHES * enough),
                         CE_LEAST_LAUNCHES) /
                    window;
    double far_work = launches->far_rate * stepper_copy_work(&plan.stratum->program) * 2;
    plan.near_launches = fmin(wanted / launches->near_rate, CE_MOST_LAUNCHES);
    plan.far_launches =
        fmin(plan.near_launches, CE_FAR_LAUNCH_WORK * wanted * outlook->work / far_work);
    return plan;
}

static StopReason run_excursions(const CrossEntropy *ce, const Allocation *allocation,
                                 Result *result, Error *error) {
    ExcursionPlan *plans = memory_allocate(ce->count, sizeof *plans);
    ExcursionRuns runs = {{&ce->problem, ce->warm_up.time, window_length(ce, allocation),
                           exp(allocation->log_unit) * allocation->mean, 0},
                          plans,
                          ce->count};
    for (size_t i = 0; i < ce->count; i++) {
        plans[i] = plan_excursions(ce, allocation, i);
        runs.long_run.delay += allocation->means[i] > 0 ? allocation->means[i] / allocation->mean *
                                                              ce->learners[i].outlook.duration
                                                        : 0;
    }
    Experiment experiment = excursions_experiment(&runs);

    StopReason reason = experiment_run(&experiment, result, error);
    memory_free(plans);
    return reason;
}

/* Where two alternatives hold, the likelier counts. The other may have come about by way of it,
 * which its own runs have not learnt. */
static void rank_strata(CrossEntropy *ce, const Allocation *allocation) {
    for (size_t i = 0; i < ce->started; i++) {
        ce->strata[i].yields_to = 0;
        for (size_t k = 0; k < ce->started; k++)
            if (allocation->means[k] > allocation->means[i] ||
                (allocation->means[k] == allocation->means[i] && k < i))
                ce->strata[i].yields_to |= UINT64_C(1) << k;
    }
}

static StopReason run_as_planned(CrossEntropy *ce, Result *result, Error *error) {
    if (ce->plan == CE_PLAIN)
        return plain_runs_answer(&ce->problem, ce->warm_up.time, result, error);
    Allocation allocation = allocate_runs(ce);
    rank_strata(ce, &allocation);
    if (ce->plan == CE_EXCURSIONS)
        return run_excursions(ce, &allocation, result, error);
    DirectRuns direct = {ce->strata, allocation.shares, (uint32_t)ce->count};
    Experiment experiment = experiment_of(&ce->problem, direct_sampler(&direct));
    if (ce->problem.settings->pilot)
        experiment.quantities[0].sampler.least_runs = STOPPING_LEAST_RUNS;
    return experiment_run(&experiment, result, error);
}

bool cross_entropy_answer(CrossEntropy *ce, Result *result, Error *error) {
    if (long_run_is_infinite(&ce->problem, result))
        return true;
    /* What has been learnt when half the time is up must do. */
    if (!(cross_entropy_prepare(ce, INFINITY, error) && polish(ce, error)) &&
        (error->kind != ERROR_OUT_OF_TIME || !any_has_hit(ce)))
        return false;
    for (size_t i = 0; i < ce->started; i++)
        ce->strata[i].problem = &ce->problem;
    StopReason reason = run_as_planned(ce, result, error);
    for (size_t i = 0; i < ce->started; i++)
        ce->strata[i].problem = &ce->learning;
    if (!long_run_ends(&ce->problem, reason, result, error))
        return false;
    warm_up_warn(&ce->warm_up, result);
    for (size_t i = 0; i < ce->started; i++)
        if (!has_hit(&ce->learners[i]))
            result_warn(result, WARNING_UNREACHED,
                        "learning found no way to alternative %zu of the goal's %zu, so the "
                        "estimate may lack its share; see 'spnrare check'",
                        i + 1, ce->count);
    return true;
}
