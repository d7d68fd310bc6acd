#include "sim/long_run/window.h"

#include "sim/tuning/samplers.h"

/* A run that survives the warm-up has forgotten its start, so it then fails at a constant rate. The
 * values are the probability of failing in the window, over its length, and that of failing before.
 */
static Wide first_passage(const void *context, const Wide *values) {
    const LongRun *long_run = context;
    const Measure *measure = long_run->problem->measure;
    double before = WINDOW_START * long_run->warm_up, window = long_run->window;
    double survives = fmax(1 - wide_double(values[1]), 1e-9),
           lost = fmin(wide_double(values[0]) * window / survives, 1 - 1e-9);
    Wide rate = wide_times(values[0], (lost > 0 ? -log1p(-lost) / lost : 1) / survives);
    if (measure_has(measure, TRAIT_MEAN_TIME))
        return wide_add(wide_divide(wide(survives * exp(wide_double(rate) * before)), rate),
                        wide(long_run->delay));
    Wide hazard = wide_times(rate, measure->horizon - before);
    return wide_add(
        values[1],
        wide_times(wide_double(hazard) < 1e-12 ? hazard : wide(-expm1(-wide_double(hazard))),
                   survives));
}

/* An excursion counts when it begins, not when it hits; and a mean time takes the rate of failure
 * to be constant from the start. */
static double error_bound(const LongRun *long_run) {
    const Measure *measure = long_run->problem->measure;
    double share = long_run->rate * long_run->warm_up;
    if (measure_has(measure, TRAIT_MEAN_TIME))
        return fmin(1, long_run->rate * long_run->delay / 2 + share * share / 4);
    return measure_has(measure, TRAIT_INSTANT) ? 0 : long_run->delay / measure_horizon(measure);
}

/* The value at an instant of a periodic net never settles. */
bool window_may_serve(const Problem *problem, double steps) {
    const Measure *measure = problem->measure;
    for (uint32_t t = 0; measure_has(measure, TRAIT_INSTANT) && t < problem->net->transition_count;
         t++)
        if (problem->net->transitions[t].timing == TIMING_DELAY &&
            problem->net->transitions[t].delay.kind == DELAY_DETERMINISTIC)
            return false;
    return steps > CE_FAR_STEPS && !measure_has(measure, TRAIT_TABOO | TRAIT_DOWNTIME);
}

void window_record(const LongRun *long_run, WindowSample sample, double from, Tally *tallies) {
    const Measure *measure = long_run->problem->measure;
    if (measure_has(measure, TRAIT_AVERAGED))
        sample.late =
            wide_times(wide_add(wide_times(sample.late, measure->horizon - from), sample.early),
                       1 / measure->horizon);
    tally_add_run(tallies, sample.late, 1, NULL, 0);
    if (measure_has(measure, TRAIT_FIRST_PASSAGE))
        tally_add_run(&tallies[1], sample.early, 1, NULL, 0);
}

/* A true run that itself fails loses much of its value. A sample that happens to lack such runs
 * would seem precise, so it must be as large as their variance needs. */
static uint64_t runs_for_own_failures(const LongRun *long_run) {
    double failing =
        fmin(1, long_run->rate * (WINDOW_START * long_run->warm_up + long_run->window));
    double std_error = long_run->problem->settings->precision / 2;
    return (uint64_t)fmin(WINDOW_FAILURE_VARIANCE * failing / (std_error * std_error), 1e9);
}

Experiment window_experiment(const LongRun *long_run, Sampler sampler) {
    const Measure *measure = long_run->problem->measure;
    if (measure_has(measure, TRAIT_FIRST_PASSAGE) &&
        runs_for_own_failures(long_run) > sampler.least_runs)
        sampler.least_runs = runs_for_own_failures(long_run);

    Experiment experiment = experiment_of(long_run->problem, sampler);
    experiment.error_bound = error_bound(long_run);
    if (!measure_has(measure, TRAIT_FIRST_PASSAGE))
        return experiment;
    sampler.follows = true;
    experiment.quantities[experiment.quantity_count++].sampler = sampler;
    experiment.combine = first_passage;
    experiment.context = long_run;
    experiment.range.high = measure_has(measure, TRAIT_MEAN_TIME) ? WIDE_INFINITY : WIDE_ONE;
    return experiment;
}
