#include "sim/measures/sliding.h"

#include "sim/long_run/plain.h"
#include "sim/numbers/statistics/interval.h"
#include "sim/solve/numeric/sliding_window.h"
#include "sim/tuning/solvers.h"

/* At worst, whatever share of what was lost goes on to fail. */
static double runs_needed(const SlidingWindow *window) {
    const Settings *settings = window->problem->settings;
    double errors = interval_quantile(settings->confidence, UINT64_MAX) / settings->precision;
    Wide lost = wide(window->lost * errors / 2);
    return window->lost > 0
               ? wide_ratio(lost, window->bounds.low) * wide_ratio(lost, window->bounds.high)
               : 0;
}

/* Runs draw from the losses with replacement, so they must be few beside them. */
static bool narrow(SlidingWindow *window) {
    for (double threshold = SLIDING_FIRST_THRESHOLD; threshold > SLIDING_LEAST_THRESHOLD;) {
        if (!sliding_window_sweep(window, threshold))
            return false;
        settings_trace(window->problem->settings,
                       "sliding window at %.2g, of %zu markings: the value lies in [%s, %s]",
                       threshold, window->kinds.count,
                       wide_text(window->bounds.low, 4, ROUND_DOWN).text,
                       wide_text(window->bounds.high, 4, ROUND_UP).text);
        double excess =
            runs_needed(window) / SLIDING_LOSSES_USED / fmax(1, (double)window->losses.count);
        if (excess <= 1 || window->lost == 0)
            return true;
        threshold /= fmin(SLIDING_THRESHOLD_STEP, 2 * excess);
    }
    return effort_refuse(window->effort, "the sliding window finds no way to the goal");
}

static const Tokens *draw_loss(const void *context, Random *random, double *time) {
    const SlidingWindow *window = context;
    Loss loss = window->losses.items[random_bits(random) % window->losses.count];
    *time = loss.events
                ? lifetime_draw((Lifetime){DELAY_ERLANG, loss.events, window->rate}, 0, random)
                : 0;
    return chain_marking(&window->chain, loss.node);
}

static bool sample_losses(const SlidingWindow *window, Result *result, Error *error) {
    const Problem *problem = window->problem;
    PlainRuns plain = plain_runs_new(problem);
    plain.starts = (PlainStarts){draw_loss, window, window->lost};
    Experiment experiment = plain_runs_experiment(&plain);
    experiment.quantities[0].known = window->bounds.low;
    experiment.range = window->bounds;
    /* More runs than were planned come to show the error of the losses themselves. */
    if (problem->settings->runs)
        experiment.error_bound = wide_ratio(
            wide(window->lost / 2 / sqrt((double)window->losses.count)), window->bounds.low);
    StopReason reason = experiment_run(&experiment, result, error);
    plain_runs_free(&plain);
    return reason != STOP_FAILED;
}

bool sliding_answer(const Problem *problem, Result *result, Error *error) {
    Problem asked = problem_as_asked(problem);
    Effort effort = {{problem->solving_work, problem->settings->memory, problem->deadline},
                     .error = error};
    SlidingWindow window = sliding_window_new(&asked, &effort);
    bool answered = narrow(&window);
    if (answered) {
        result_set_bounds(result, window.bounds);
        result->markings = window.kinds.count;
        if (window.losses.count &&
            wide_less(wide_times(window.bounds.low, 1 + 2 * problem->settings->precision),
                      window.bounds.high))
            answered = sample_losses(&window, result, error);
    }
    sliding_window_free(&window);
    return answered;
}
