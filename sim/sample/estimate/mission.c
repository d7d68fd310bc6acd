/* A measure up to a horizon T, by the excursions from a regeneration state.
 *
 * Equation 10 of Reijsbergen et al. (2010) approximates a marking's value as that of its own
 * routes, plus the rate of failing from the regeneration state times the time that is left. Here
 * the second term is estimated without bias instead. A failure lies in some excursion from the
 * regeneration state, and these begin at that state's exit rate for as long as the net is there. So
 * a sample draws one guided excursion, and multiplies its gain by the time that a true run
 * spends in the regeneration state early enough for that excursion to matter. If the
 * start is another marking, the excursion from the start is added.
 *
 * If T spans very many cycles, the share of time in the regeneration state is taken from a window
 * of cycles, not from all of T. That is off by a few cycles in all (Shahabuddin and Nakayama 1993),
 * which the interval allows for. */
#include "sim/problem/study.h"
#include "sim/sample/estimate/worker.h"
#include "sim/tuning/samplers.h"

#include <string.h>

/* The time that a true run from the start spends in the regeneration state. */
typedef struct {
    const Layout *layout;
    bool is_there;
    double time, late_time; /* in all, and in the second half */
    double moment;          /* drawn uniformly from that time */
} Occupancy;

static bool is_in_regeneration_state(const Problem *cycle, const Run *run) {
    return run_sees(run, READ_TABOO) &&
           (cycle->regeneration_state ||
            memcmp(state_marking(run->stepper.program, run->state), cycle->start,
                   cycle->net->place_count * sizeof(Tokens)) == 0);
}

/* In a window, a failure is followed by a new start in the regeneration state. */
static bool note_stay(void *self, Run *run) {
    Occupancy *occupancy = self;
    const Problem *cycle = &occupancy->layout->problem;
    double now = run->state->time, stay = run->stepper.stay;
    if (occupancy->is_there) {
        occupancy->time += stay;
        occupancy->late_time += fmax(0, now - fmax(now - stay, run->course.horizon / 2));
        double drawn = random_uniform(&run->stepper.random) * occupancy->time;
        occupancy->moment = drawn <= stay ? now - drawn : occupancy->moment;
    }
    if (run_sees(run, READ_GOAL) && occupancy->layout->far_window > 0) {
        if (!stepper_place(&run->stepper, run->state, cycle->start))
            return false;
        run->state->time = now;
        run->copy.node = NO_NODE;
    }
    occupancy->is_there = is_in_regeneration_state(cycle, run);
    if (occupancy->is_there && run->copy.ending == ENDS_IN_TABOO)
        run->copy.ending = ENDS_NOT;
    return true;
}

/* The share of [0, horizon] that a true run spends in the regeneration state; or, for a measure at
 * an instant, whether it ends there. */
static RunOutcome find_share(Run *run, const Layout *layout, double horizon, double *share,
                             double *moment) {
    const Measure *measure = layout->problem.measure;
    double window = layout->far_window;
    bool far = window > 0 && horizon > window;
    Occupancy occupancy = {.layout = layout};
    run->steering = (Steering){.review = note_stay, .self = &occupancy};
    RunOutcome outcome =
        run_from(run, layout->problem.net->initial,
                 (Course){PAYS_NOTHING, far ? window : horizon,
                          window == 0 && measure_has(measure, TRAIT_FIRST_PASSAGE | TRAIT_DOWNTIME),
                          .taboo_ends = true, .timed = true});
    double late = far ? 2 * occupancy.late_time / window : occupancy.is_there;
    *share = measure_has(measure, TRAIT_INSTANT) ? late
             : far                               ? late + (occupancy.time - late * window) / horizon
             : horizon > 0                       ? occupancy.time / horizon
                                                 : 0;
    *moment = occupancy.moment;
    return outcome;
}

/* A value, and what the observers have read times it: all in units of `unit`. */
typedef struct {
    Wide unit;
    double value, observed[MAX_OBSERVED];
} Sample;

/* The excursion begins at 0, and the time of one of its gains tells how late it could have begun.
 * Where downtime has to add up, that time is not known before the end, so the true run comes first.
 */
static RunOutcome draw_from_regeneration(Worker *worker, Sample *sample) {
    const Layout *layout = worker->plan->layout;
    Run *guided = worker_guided_run(worker, 0), *plain = worker_true_run(worker, 0);
    Course course = layout->course;
    bool at_instant = measure_has(layout->problem.measure, TRAIT_INSTANT),
         true_run_first = course.payoff == PAYS_DOWNTIME;
    double left = course.horizon, share = 0, moment = 0, read[MAX_OBSERVED];
    course.payoff = at_instant ? PAYS_EARNINGS : course.payoff;
    course.departs = course.draws_gain = true;
    RunOutcome outcome =
        true_run_first ? find_share(plain, layout, left, &share, &moment) : RUN_ENDED;
    if (outcome == RUN_ENDED)
        outcome = worker_make(layout->guides, guided, layout->problem.start, moment, course);
    if (outcome != RUN_ENDED || guided->gains.sum == 0)
        return outcome;
    if (!true_run_first) {
        left = fmax(0, left - guided->gains.drawn_at);
        outcome = find_share(plain, layout, left, &share, &moment);
    }
    double size = outcome == RUN_ENDED ? guided->gains.sum * (at_instant ? 1 : left) : 0;
    sample->unit = run_unit(guided);
    sample->value = size * share;
    /* Scores have mean 0, so a baseline in their factor lowers the variance without bias. */
    observers_read(&plain->observers, false, read);
    for (unsigned k = 0; k < guided->observers.width; k++)
        sample->observed[k] =
            size * (share * guided->gains.observed[k] + (share - !true_run_first) * read[k]);
    return outcome;
}

static RunOutcome add_from_start(Worker *worker, Sample *sample) {
    const Layout *layout = worker->plan->layout;
    Run *run = worker_guided_run(worker, 0);
    RunOutcome outcome =
        worker_make(layout->guides, run, layout->problem.net->initial, 0, layout->course);
    if (outcome != RUN_ENDED || run->gains.sum == 0)
        return outcome;
    Wide unit = wide_max(sample->unit, run_unit(run));
    double kept = wide_ratio(sample->unit, unit), added = wide_ratio(run_unit(run), unit);
    sample->unit = unit;
    sample->value = kept * sample->value + added * run->gains.sum;
    for (unsigned k = 0; k < run->observers.width; k++)
        sample->observed[k] = kept * sample->observed[k] + added * run->gains.observed[k];
    return outcome;
}

static RunOutcome draw(Worker *worker, Tally *tally) {
    const Problem *cycle = &worker->plan->layout->problem;
    Sample sample = {0};
    RunOutcome outcome = draw_from_regeneration(worker, &sample);
    if (outcome == RUN_ENDED && cycle->start != cycle->net->initial)
        outcome = add_from_start(worker, &sample);
    tally_add_run(tally,
                  wide_times(sample.unit, worker_scale(cycle->measure, cycle->measure->horizon)),
                  sample.value, sample.observed, observers_width(cycle));
    return outcome;
}

/* A window ignores earlier failures, so runs give the mean number of failures, or the downtime for
 * each unit of uptime. This turns either into a probability. */
static Wide to_probability(const void *measure, const Wide *values) {
    double mean = wide_double(values[0]);
    if (mean < 1e-12)
        return values[0];
    return wide(measure_has(measure, TRAIT_FIRST_PASSAGE) ? -expm1(-mean) : mean / (1 + mean));
}

/* A window of cycles stands for all of T only if its error is a tenth of the precision, and if no
 * slow mode lies beyond it. It would leave out the time in which a reward is earned, which is not
 * known. */
static bool choose_window(Layout *layout, Experiment *experiment, Error *error) {
    const Problem *cycle = &layout->problem;
    const RegenerationState *found = &layout->regeneration;
    double allowed = NEGLIGIBLE_SHARE * cycle->study->settings.precision,
           cycles = found->recurs && found->marking == cycle->net->initial
                        ? cycle->measure->horizon / found->cycle_time
                        : 0;
    if (measure_has(cycle->measure, TRAIT_DOWNTIME) || !cycle->regeneration_state ||
        cycle->net->reward ||
        cycles <= fmin(MISSION_MOST_CYCLES, fmax(FAR_STEPS, MISSION_ERROR_CYCLES / allowed)))
        return true;
    TrapCheck check;
    if (!trap_check_run(cycle, cycle->start, true, found->cycle_time, &check, error))
        return false;
    settings_trace(cycle->settings,
                   "T spans %.3g cycles, and slow modes add about %.2g of their time", cycles,
                   check.slow_share);
    if (check.slow_share > allowed)
        return true;
    layout->far_window = MISSION_WINDOW_CYCLES * found->cycle_time;
    experiment->combine = to_probability;
    experiment->context = cycle->measure;
    experiment->error_bound = MISSION_ERROR_CYCLES / cycles + check.slow_share;
    return true;
}

static bool design(Layout *layout, Experiment *experiment, Error *error) {
    layout->plans[0] = (SamplePlan){layout, .draw = draw};
    *experiment = experiment_of(&layout->problem, worker_sampler(layout->plans));
    experiment->quantities[0].sampler.least_runs = layout->guides->least_runs;
    return choose_window(layout, experiment, error);
}

static void warn(const Layout *layout, Result *result) {
    const Problem *cycle = &layout->problem;
    if (layout->far_window > 0 && !measure_has(cycle->measure, TRAIT_FIRST_PASSAGE) &&
        wide_double(result->estimate) > 2 * cycle->settings->precision)
        result_warn(
            result, WARNING_LONG_RUN,
            "T spans so many cycles that the net was taken to be in its long-run state; "
            "if a repair can last as long as T, the estimate is low by up to half its own square");
}

const Estimator ESTIMATE_MISSION = {design, warn};
