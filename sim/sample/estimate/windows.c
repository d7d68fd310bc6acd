/* The long run without regeneration. Each sample is a true run that warms up, and is then observed
 * over a window of time, which begins at random so that no period of the net can bias it.
 *
 * A guide with a base serves by the A-cycles of Nicola, Shahabuddin, Heidelberger and Glynn (1993).
 * At a sample of the true run's steps from the base, a copy of its state takes that step under the
 * guide, and goes on until it is in the base again. Every visit to the goal lies in exactly one
 * such excursion, so their weighted sum is unbiased for the true run's own. Any other guide steers
 * the whole run. */
#include "sim/problem/study.h"
#include "sim/sample/estimate/worker.h"
#include "sim/tuning/samplers.h"

/* A true run that launches excursions. Its steps are sampled systematically, from a random offset.
 */
typedef struct {
    const Guide *guide;
    Run *guided;
    Course course;
    bool from_start; /* what comes before the window counts too */
    double credit;
    RunOutcome outcome; /* of the last excursion */
    Wide late, early;
    double steps, weights, excursions, delays; /* sums, for a pilot */
} Launcher;

static bool launch(Launcher *launcher, const Run *run, double mean_number) {
    Run *guided = launcher->guided;
    Wide *sum = run->state->time < run->course.opens ? &launcher->early : &launcher->late;
    stepper_copy(&guided->stepper, guided->state, run->state);
    launcher->outcome = worker_make(launcher->guide, guided, NULL, 0, launcher->course);
    launcher->excursions++;
    if (guided->gains.sum > 0) {
        Wide unit = wide_times(run_unit(guided), 1 / mean_number);
        *sum = wide_add(*sum, wide_times(unit, guided->gains.sum));
        launcher->delays += wide_double(wide_times(unit, guided->gains.delays));
    }
    return launcher->outcome == RUN_ENDED;
}

static bool launch_from_base(void *self, Run *run) {
    Launcher *launcher = self;
    const LaunchPlan *plan = &launcher->guide->launch;
    bool early = run->state->time < run->course.opens;
    if (early && !launcher->from_start)
        return true;
    double weight = launcher->guide->launches(launcher->guided->steering.self, run->stepper.program,
                                              run->state);
    if (isnan(weight))
        return run->event != RUN_BEGUN || plan->scale == 0 || launch(launcher, run, 1);
    launcher->steps++;
    launcher->weights += weight;
    double mean_number = plan->scale * (plan->even + weight / plan->usual);
    mean_number = (mean_number < LAUNCHES_MOST ? mean_number : LAUNCHES_MOST) *
                  (early ? LAUNCHES_EARLY_SHARE : 1);
    for (launcher->credit += mean_number; launcher->credit >= 1; launcher->credit--)
        if (!launch(launcher, run, mean_number))
            return false;
    return true;
}

static Course draw_window(Worker *worker, Course course) {
    const Layout *layout = worker->plan->layout;
    course.opens =
        layout->warm_up->time * (1 + 2 * (WINDOW_START - 1) * random_uniform(&worker->random));
    course.horizon = course.opens + layout->window;
    return course;
}

static RunOutcome run_with_excursions(Worker *worker, size_t guide, Course window,
                                      Launcher *launcher) {
    const Layout *layout = worker->plan->layout;
    const Measure *measure = layout->problem.measure;
    Run *run = worker_true_run(worker, guide);
    *launcher = (Launcher){&layout->guides[guide], worker_guided_run(worker, guide), layout->course,
                           measure_has(measure, TRAIT_FIRST_PASSAGE | TRAIT_AVERAGED),
                           .credit = random_uniform(&worker->random)};
    run->steering = (Steering){launch_from_base, .self = launcher};

    RunOutcome outcome =
        run_from(run, layout->problem.net->initial,
                 (Course){PAYS_NOTHING, window.horizon, window.goal_ends,
                          .timed = measure_has(measure, TRAIT_HORIZON), .opens = window.opens});
    if (outcome == RUN_ENDED && run->copy.ending == ENDS_AT_HORIZON &&
        stepper_has_halted(run->stepper.program, run->state))
        return RUN_STUCK;
    return outcome == RUN_ENDED ? launcher->outcome : outcome;
}

/* The first tally gets the mean over the window. Where the goal ends a run, the second gets what
 * came before. */
static void record(const Layout *layout, Course window, Wide late, Wide early, Tally *tallies) {
    const Measure *measure = layout->problem.measure;
    late = wide_times(late, 1 / layout->window);
    if (measure_has(measure, TRAIT_AVERAGED))
        late = wide_times(wide_add(wide_times(late, measure->horizon - window.opens), early),
                          1 / measure->horizon);
    tally_add_run(tallies, late, 1, NULL, 0);
    if (window.goal_ends)
        tally_add_run(&tallies[1], early, 1, NULL, 0);
}

static RunOutcome draw_excursions(Worker *worker, Tally *tallies) {
    const Layout *layout = worker->plan->layout;
    Course window = draw_window(worker, layout->course);
    RunOutcome outcome = RUN_ENDED;
    Wide late = WIDE_ZERO, early = WIDE_ZERO;
    for (size_t i = 0; i < layout->guide_count && outcome == RUN_ENDED; i++) {
        Launcher launcher;
        double inclusion = layout->guide_count > 1 ? layout->guides[i].launch.inclusion : 1;
        if (random_uniform(&worker->random) > inclusion)
            continue;
        outcome = run_with_excursions(worker, i, window, &launcher);
        late = wide_add(late, wide_times(launcher.late, 1 / inclusion));
        early = wide_add(early, wide_times(launcher.early, 1 / inclusion));
    }
    record(layout, window, late, early, tallies);
    return outcome;
}

/* By the guide; or by a true run, for what is earned until the goal. */
static RunOutcome draw_whole(Worker *worker, Tally *tallies) {
    const Layout *layout = worker->plan->layout;
    const Tokens *initial = layout->problem.net->initial;
    Course window = draw_window(worker, worker->plan->course);
    bool is_guided = worker->plan == layout->plans;
    Run *run = (is_guided ? worker_guided_run : worker_true_run)(worker, 0);
    RunOutcome outcome = is_guided ? worker_make(layout->guides, run, initial, 0, window)
                                   : run_from(run, initial, window);
    record(layout, window, wide_times(run_unit(run), run->gains.sum),
           wide_times(run_unit(run), run->gains.early), tallies);
    return outcome;
}

/* A few samples of the first guide. It leaves the sums over them, and the work of the excursions
 * and of the true runs. */
static bool run_pilot(const Layout *layout, Launcher *sums, double work[2], Error *error) {
    Worker *worker = worker_new(layout->plans);
    RunOutcome outcome = RUN_ENDED;
    worker->random = random_stream(layout->problem.settings->seed, SERIES_LAUNCHES, 1);
    *sums = (Launcher){0};
    for (unsigned run = 0; run < PILOT_FEW_RUNS && !run_outcome_is_final(outcome); run++) {
        Launcher own;
        outcome = run_with_excursions(worker, 0, draw_window(worker, layout->course), &own);
        *sums = (Launcher){.late = wide_add(sums->late, own.late),
                           .early = wide_add(sums->early, own.early),
                           .steps = sums->steps + own.steps,
                           .weights = sums->weights + own.weights,
                           .excursions = sums->excursions + own.excursions,
                           .delays = sums->delays + own.delays};
    }
    for (unsigned i = 0; i < 2; i++)
        work[i] = (double)worker->runs[i].stepper.work;
    if (outcome == RUN_FAILED)
        *error = worker->error;
    worker_free(worker);
    return outcome == RUN_OUT_OF_TIME
               ? error_out_of_time(error, "while the long run was being sampled")
               : outcome != RUN_FAILED;
}

/* Excursions take a multiple of the true run's work. */
static bool plan_launches(Layout *layout, Error *error) {
    LaunchPlan *plan = &layout->guides->launch;
    Launcher seen, tried;
    double work[2];
    *plan = (LaunchPlan){0, EVEN_SHARE, .usual = 1};
    if (!run_pilot(layout, &seen, work, error))
        return false;
    if (!(seen.weights > 0))
        return error_refuse(error, NOWHERE,
                            "true runs found no state from which an excursion can lead to the "
                            "goal; use another --method");
    plan->usual = seen.weights / seen.steps;
    plan->scale = STOPPING_LEAST_EFFECTIVE_HITS / seen.steps;
    bool sound = run_pilot(layout, &tried, work, error);
    double runs = PILOT_FEW_RUNS, worth = wide_double(wide_add(tried.late, tried.early));
    plan->scale = sound ? fmax(LAUNCHES_WORK * work[1] * tried.excursions / fmax(work[0], 1),
                               runs * LAUNCHES_LEAST) /
                              seen.steps
                        : 0;
    layout->rate = wide_double(tried.late) / (runs * layout->window);
    layout->delay = worth > 0 ? tried.delays / worth : 0;
    return sound;
}

/* A run that survives the warm-up has forgotten its start, so it then fails at a constant rate. The
 * values are the probability of failing in the window, over its length, and that of failing before;
 * then the same of what is earned. */
static Wide first_passage(const void *context, const Wide *values) {
    const Layout *layout = context;
    const Measure *measure = layout->problem.measure;
    double before = WINDOW_START * layout->warm_up->time;
    double survives = fmax(1 - wide_double(values[1]), 1e-9),
           lost = fmin(wide_double(values[0]) * layout->window / survives, 1 - 1e-9);
    if (layout->problem.net->reward)
        return wide_add(values[3], wide_divide(wide_times(values[2], survives), values[0]));
    Wide rate = wide_times(values[0], (lost > 0 ? -log1p(-lost) / lost : 1) / survives);
    if (measure_has(measure, TRAIT_MEAN_TIME))
        return wide_add(wide_divide(wide(survives * exp(wide_double(rate) * before)), rate),
                        wide(layout->delay));
    Wide hazard = wide_times(rate, measure->horizon - before);
    return wide_add(
        values[1],
        wide_times(wide_double(hazard) < 1e-12 ? hazard : wide(-expm1(-wide_double(hazard))),
                   survives));
}

/* An excursion counts when it begins, not when it hits; and a mean time takes the rate of failure
 * to be constant from the start. */
static double error_bound(const Layout *layout) {
    const Measure *measure = layout->problem.measure;
    double share = layout->rate * layout->warm_up->time;
    if (measure_has(measure, TRAIT_MEAN_TIME))
        return fmin(1, layout->rate * layout->delay / (layout->problem.net->reward ? 1 : 2) +
                           share * share / 4);
    return measure_has(measure, TRAIT_INSTANT) ? 0 : layout->delay / measure_horizon(measure);
}

/* A true run that itself fails loses much of its value. A sample that happens to lack such runs
 * would seem precise, so it must be as large as their variance needs. */
static uint64_t runs_for_own_failures(const Layout *layout) {
    double failing =
        fmin(1, layout->rate * (WINDOW_START * layout->warm_up->time + layout->window));
    double std_error = layout->problem.settings->precision / 2;
    return (uint64_t)fmin(WINDOW_FAILURE_VARIANCE * failing / (std_error * std_error), 1e9);
}

/* Where the goal ends a run, the quantity has a second one for the time before the window. */
static void add_quantity(Layout *layout, Experiment *experiment, bool averages) {
    Sampler sampler = worker_sampler(&layout->plans[experiment->quantity_count]);
    sampler.averages = averages;
    /* Runs that never leave the goal would also agree if they had missed where it ends. */
    sampler.may_agree = averages && layout->warm_up->goal_share < 1 - 1e-9;
    sampler.least_runs = averages ? STOPPING_LEAST_RUNS_AVERAGED : layout->guides->least_runs;
    if (layout->course.goal_ends && runs_for_own_failures(layout) > sampler.least_runs)
        sampler.least_runs = runs_for_own_failures(layout);
    experiment->quantities[experiment->quantity_count++].sampler = sampler;
    sampler.follows = sampler.is_minor = true;
    if (layout->course.goal_ends)
        experiment->quantities[experiment->quantity_count++].sampler = sampler;
}

static bool design(Layout *layout, Experiment *experiment, Error *error) {
    bool has_excursions = layout_has_excursions(layout);
    layout->plans[0] = (SamplePlan){layout, has_excursions ? draw_excursions : draw_whole,
                                    .course = layout->course};
    layout->plans[2] =
        (SamplePlan){layout, draw_whole, .course = {PAYS_EARNINGS, .goal_ends = true}};
    if (has_excursions && layout->guides->launch.scale == 0 && !plan_launches(layout, error))
        return false;
    *experiment = experiment_of(&layout->problem, (Sampler){0});
    experiment->quantity_count = 0;
    experiment->error_bound = error_bound(layout);
    add_quantity(layout, experiment, has_excursions || layout->guides->is_plain);
    if (!layout->course.goal_ends)
        return true;
    if (layout->problem.net->reward)
        add_quantity(layout, experiment, true);
    experiment->combine = first_passage;
    experiment->context = layout;
    return true;
}

const Estimator ESTIMATE_BY_WINDOWS = {design, NULL};
