/* `ce`: importance sampling with a change of measure that is learnt, for each alternative of the
 * goal by itself. */
#include "sim/guide/learning/learner.h"
#include "sim/numbers/statistics/interval.h"
#include "sim/problem/study.h"
#include "sim/sample/estimate/layout.h"
#include "sim/tuning/samplers.h"

typedef struct {
    const Layout *layout;
    Problem learning; /* with all the threads, and half of the time */
    Arena arena;
    TiltedStratum *strata;
    Launches *launches;
    Learner *learners;
    Guide *guides;
    size_t count, started;
} CrossEntropy;

static void release(void *self) {
    CrossEntropy *ce = self;
    for (size_t i = 0; i < ce->started; i++) {
        launches_free(&ce->launches[i]);
        learner_free(&ce->learners[i]);
        tilting_free(&ce->strata[i].tilting);
        memory_free(ce->strata[i].window);
        stratum_free(&ce->strata[i].compiled);
    }
    arena_release(&ce->arena);
}

static double work_so_far(const CrossEntropy *ce) {
    double work = 0;
    for (size_t i = 0; i < ce->started; i++)
        work += ce->launches[i].work + ce->learners[i].work;
    return work;
}

/* What happens within the shortest stay before T matters only to a measure at that instant. */
static TimeScales time_scales(const Problem *problem, double steps) {
    const Net *net = problem->net;
    double horizon = measure_horizon(problem->measure), fastest = steps / horizon;
    if (!measure_has(problem->measure, TRAIT_INSTANT))
        return (TimeScales){horizon, steps, horizon * LAST_PERIOD_SHARE};
    Tokens *busy = classes_busy_marking(net);
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count; t++)
        if (t->timing != TIMING_IMMEDIATE && isfinite(transition_rate(t, busy)))
            fastest = fmax(fastest, transition_rate(t, busy));
    memory_free(busy);
    return (TimeScales){horizon, steps, fmin(horizon * LAST_PERIOD_SHARE, 0.5 / fastest)};
}

static bool start_stratum(CrossEntropy *ce, Error *error) {
    const Layout *layout = ce->layout;
    const Problem *problem = &ce->learning;
    size_t number = ce->started++;
    const Aim *aim = &layout->survey->aims[number];
    TiltedStratum *stratum = &ce->strata[number];
    bool by_excursions = layout_has_excursions(layout);
    double steps = by_excursions ? 0 : survey_length(layout->survey, problem);
    *stratum = (TiltedStratum){problem, .course = layout->course, .by_excursions = by_excursions,
                               .hazard_span = INFINITY};
    stratum_start(&stratum->compiled, problem, aim, by_excursions ? layout->warm_up->usual : NULL,
                  0);
    uint32_t start = aim_start_level(aim, problem);
    if (by_excursions)
        start = stratum->compiled.last_level = layout->warm_up->last_levels[number];
    stratum->tilting = tilting_new(
        start, by_excursions ? (TimeScales){.horizon = INFINITY} : time_scales(problem, steps),
        stratum->compiled.program.slot_count);
    ce->learners[number] =
        learner_new(stratum, by_excursions ? &ce->launches[number] : NULL, number, steps);
    settings_trace(problem->settings,
                   "ce: alternative %zu of %zu has %u slots, %u bands of levels up to %u and "
                   "beyond, and %u of time",
                   number + 1, ce->count, stratum->tilting.slot_count, stratum->tilting.band_count,
                   start, stratum->tilting.period_count);
    return !by_excursions ||
           launches_collect(&ce->launches[number], stratum, layout->warm_up->time,
                            CHAIN_LEAST_BYTES / CACHE_MEMORY_DIVISOR / ce->count, error);
}

static void begin(CrossEntropy *ce, const Layout *layout) {
    *ce = (CrossEntropy){layout, .learning = problem_unmetered(&layout->problem)};
    ce->learning.deadline = deadline_halfway(ce->learning.deadline);
    survey_aims(layout->survey, &ce->learning);
    ce->count = layout->survey->aim_count;
    ce->strata = arena_allocate(&ce->arena, ce->count, sizeof(TiltedStratum));
    ce->launches = arena_allocate(&ce->arena, ce->count, sizeof(Launches));
    ce->learners = arena_allocate(&ce->arena, ce->count, sizeof(Learner));
    ce->guides = arena_allocate(&ce->arena, ce->count, sizeof(Guide));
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

/* Until it has done so much work in all. */
static bool learn(CrossEntropy *ce, double work, Error *error) {
    while (ce->started < ce->count)
        if (!start_stratum(ce, error))
            return false;
    for (Learner *learner = ce->learners; learner < ce->learners + ce->started; learner++)
        while (!learner_is_mature(learner))
            if (!learner_round(learner, work - work_so_far(ce), error))
                return false;
    return any_has_hit(ce) ||
           error_refuse(error, NOWHERE,
                        "'ce' found no way to the goal: its runs came no nearer than level %.3g. "
                        "See 'spnrare check', or try another --method",
                        ce->learners->threshold);
}

/* What has been learnt when half the time is up must do. A round that the work would not cover uses
 * that up. */
static bool prepare(void *self, Layout *layout, Error *error) {
    CrossEntropy *ce = self;
    if (!ce->layout)
        begin(ce, layout);
    double before = work_so_far(ce), work = problem_work_left(&layout->problem);
    bool learnt = learn(ce, before + work, error), is_late = deadline_passed(ce->learning.deadline);
    deadline_spend(layout->problem.deadline, learnt || is_late || error->kind != ERROR_OUT_OF_TIME
                                                 ? work_so_far(ce) - before
                                                 : work);
    return learnt || (error->kind == ERROR_OUT_OF_TIME && is_late && ce->started == ce->count &&
                      any_has_hit(ce));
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
            sum > 0 ? (1 - EVEN_SHARE) * allocation.shares[i] / sum + EVEN_SHARE * even : even;
        allocation.variance += part * part * outlook->second_moment / allocation.shares[i];
        allocation.work += allocation.shares[i] * outlook->work;
    }
    allocation.variance = fmax(allocation.variance - 1, EVEN_SHARE);
    return allocation;
}

/* Or the excursions. */
static double runs_to_finish(const CrossEntropy *ce, const Settings *settings,
                             const Allocation *allocation) {
    double errors = interval_quantile(settings->confidence, UINT64_MAX) / settings->precision;
    double runs = allocation->variance * errors * errors;
    if (layout_has_excursions(ce->layout))
        return runs;
    return settings->runs ? (double)settings->runs : fmax(runs, STOPPING_LEAST_RUNS_UNWINDOWED);
}

/* The work of the excursions over that of the true runs, in proportion to their standard
 * deviations. */
static double excursion_share(const Allocation *allocation) {
    return LAUNCHES_WORK * sqrt(1 + allocation->variance);
}

static double work_to_finish(const CrossEntropy *ce, const Settings *settings,
                             const Allocation *allocation) {
    return runs_to_finish(ce, settings, allocation) * allocation->work *
           (layout_has_excursions(ce->layout) ? 1 + 1 / excursion_share(allocation) : 1);
}

static Forecast forecast(const void *self) {
    const CrossEntropy *ce = self;
    Allocation allocation = allocate_runs(ce);
    Forecast made = {work_to_finish(ce, ce->learning.settings, &allocation), true};
    for (size_t i = 0; i < ce->started; i++) {
        made.trusted &= ce->learners[i].outlook.effective_hits >=
                        (allocation.shares[i] < EVEN_SHARE ? 1 : STOPPING_LEAST_EFFECTIVE_HITS / 2);
        made.work += STOPPING_LEAST_RUNS_AVERAGED * ce->launches[i].work / PILOT_LONG_RUNS;
    }
    return made;
}

/* Each stratum learns for a share of the work that its runs will then take. */
static bool learn_more(CrossEntropy *ce, const Settings *settings, Error *error) {
    double total = INFINITY;
    for (size_t i = 0; i < ce->started; i++)
        for (Learner *learner = &ce->learners[i];
             !learner->gave_up && learner->outlook.effective_hits < LEARNING_AMPLE_HITS;) {
            Allocation allocation = allocate_runs(ce);
            total = fmin(total, work_to_finish(ce, settings, &allocation));
            if (learner->work + 2 * (double)learner->batch_size * learner->run_work >
                LEARNING_SHARE * allocation.shares[i] * total)
                break;
            if (!learner_round(learner, INFINITY, error))
                return error->kind == ERROR_OUT_OF_TIME;
        }
    return true;
}

/* Where many samples are needed, longer ones spend less of their time on warming up. */
static double window_length(const CrossEntropy *ce, const Allocation *allocation) {
    const Problem *problem = &ce->layout->problem;
    double warm_up = ce->layout->warm_up->time, shortest = WINDOW_LENGTH * warm_up, work_rate = 0;
    if (measure_has(problem->measure, TRAIT_HORIZON | TRAIT_MEAN_TIME))
        return shortest;
    for (size_t i = 0; i < ce->count; i++)
        work_rate += ce->launches[i].work_rate;
    return fmax(shortest, fmin(work_to_finish(ce, problem->settings, allocation) /
                                   (1 + excursion_share(allocation)) / work_rate /
                                   (2 * STOPPING_LEAST_RUNS_AVERAGED),
                               shortest / NEGLIGIBLE_SHARE));
}

/* Excursions take a multiple of the true run's work, unless twice what the precision needs is less.
 * Those from afar, which are sure or nearly sure to end at once, take a small part of that. */
static void plan_excursions(CrossEntropy *ce, Layout *layout, const Allocation *allocation,
                            size_t number) {
    const Launches *launches = &ce->launches[number];
    const Outlook *outlook = &ce->learners[number].outlook;
    TiltedStratum *stratum = &ce->strata[number];
    double inclusion = fmin(1, LAUNCHES_INCLUSION * (double)ce->count * allocation->shares[number]);
    double true_work =
        launches->work_rate * (WINDOW_START * layout->warm_up->time + layout->window);
    double enough = runs_to_finish(ce, layout->problem.settings, allocation) *
                    allocation->shares[number] / inclusion / STOPPING_LEAST_RUNS_AVERAGED;
    double wanted = fmax(fmin(excursion_share(allocation) * true_work / outlook->work, 2 * enough),
                         LAUNCHES_LEAST) /
                    layout->window;
    double far_work = launches->far_rate * stepper_copy_work(&stratum->compiled.program) * 2;
    stratum->launch_level = launches->near_level;
    stratum->near_launches = fmin(wanted / launches->near_rate, LAUNCHES_MOST);
    stratum->far_launches =
        fmin(stratum->near_launches, EVEN_SHARE * wanted * outlook->work / far_work);
    ce->guides[number].launch = (LaunchPlan){1, 0, 1, inclusion};
    layout->delay += allocation->means[number] > 0
                         ? allocation->means[number] / allocation->mean * outlook->duration
                         : 0;
}

/* Where two alternatives hold, the likelier counts. The other may have come about by way of it,
 * which its own runs have not learnt. */
static void rank_strata(CrossEntropy *ce, const Allocation *allocation) {
    for (size_t i = 0; i < ce->started; i++) {
        ce->strata[i].compiled.yields_to = 0;
        for (size_t k = 0; k < ce->started; k++)
            if (allocation->means[k] > allocation->means[i] ||
                (allocation->means[k] == allocation->means[i] && k < i))
                ce->strata[i].compiled.yields_to |= UINT64_C(1) << k;
    }
}

static bool polish(void *self, Layout *layout, Error *error) {
    CrossEntropy *ce = self;
    const Settings *settings = layout->problem.settings;
    if (!learn_more(ce, settings, error))
        return false;
    Allocation allocation = allocate_runs(ce);
    rank_strata(ce, &allocation);
    layout->guides = ce->guides;
    layout->guide_count = ce->count;
    layout->rate = exp(allocation.log_unit) * allocation.mean;
    layout->delay = 0;
    if (layout_has_excursions(layout))
        layout->window = window_length(ce, &allocation);
    for (size_t i = 0; i < ce->count; i++) {
        ce->guides[i] = (Guide){&ce->strata[i].compiled.program,
                                &ce->strata[i],
                                tilted_run_open,
                                tilted_run_close,
                                .launches = tilted_run_launches,
                                .share = allocation.shares[i],
                                .least_runs = settings->pilot ? STOPPING_LEAST_RUNS
                                                              : STOPPING_LEAST_RUNS_UNWINDOWED};
        if (layout_has_excursions(layout))
            plan_excursions(ce, layout, &allocation, i);
    }
    return true;
}

static void report(const void *self, Result *result) {
    const CrossEntropy *ce = self;
    for (size_t i = 0; i < ce->started; i++)
        if (!has_hit(&ce->learners[i]))
            result_warn(result, WARNING_UNREACHED,
                        "learning found no way to alternative %zu of the goal's %zu, so the "
                        "estimate may lack its share; see 'spnrare check'",
                        i + 1, ce->count);
}

const GuideKind GUIDE_CROSS_ENTROPY = {GUIDE_BIASES | GUIDE_HAS_BASE,
                                       sizeof(CrossEntropy),
                                       .prepare = prepare,
                                       .forecast = forecast,
                                       .polish = polish,
                                       .report = report,
                                       .release = release};
