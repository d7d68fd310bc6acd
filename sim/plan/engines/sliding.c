/* `sliding`: a sliding window solves what it can of a measure with a horizon, and plain runs go on
 * from where it lost probability. It suits a goal that is not very rare, on a net with few places
 * and long runs. */
#include "sim/guide/table/table_guide.h"
#include "sim/numbers/statistics/interval.h"
#include "sim/numbers/statistics/lifetime.h"
#include "sim/plan/engines/engine.h"
#include "sim/solve/numeric/sliding_window.h"
#include "sim/tuning/solvers.h"

typedef struct {
    Layout layout;
    Effort effort;
    SlidingWindow window;
    double threshold; /* of the next sweep; 0 before the first turn */
    bool is_narrow;
    TableGuide plain;
    Checkpoint totals;
} Sliding;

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
static bool narrow(SlidingWindow *window, double *next) {
    while (*next > SLIDING_LEAST_THRESHOLD) {
        double threshold = *next;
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
        *next /= fmin(SLIDING_THRESHOLD_STEP, 2 * excess);
    }
    return effort_refuse(window->effort, "the sliding window finds no way to the goal");
}

static const Tokens *draw_loss(const void *context, Random *random, double *time) {
    const SlidingWindow *window = context;
    Loss loss = window->losses.items[random_bits(random) % window->losses.count];
    *time = loss.events ? lifetime_draw(lifetime_erlang(loss.events, window->rate), 0, random) : 0;
    return chain_marking(&window->chain, loss.node);
}

static bool sample_losses(Sliding *sliding, Result *result, Error *error) {
    const SlidingWindow *window = &sliding->window;
    Layout *layout = &sliding->layout;
    Experiment experiment;
    layout->starts = (Starts){draw_loss, window, window->lost};
    if ((!layout->guides && !GUIDE_PLAIN.prepare(&sliding->plain, layout, error)) ||
        !ESTIMATE_DIRECTLY.design(layout, &experiment, error))
        return false;
    experiment.quantities[0].known = window->bounds.low;
    experiment.range = window->bounds;
    experiment.progress = &sliding->totals;
    /* More runs than were planned come to show the error of the losses themselves. */
    if (layout->problem.settings->runs)
        experiment.error_bound = wide_ratio(
            wide(window->lost / 2 / sqrt((double)window->losses.count)), window->bounds.low);
    result->is_plain = true;
    return experiment_run(&experiment, result, error) != STOP_FAILED;
}

static double promise(const Problem *problem) {
    (void)problem;
    return 0;
}

static bool advance(void *self, const Turn *turn, TurnOutcome *outcome, Result *result,
                    Error *error) {
    Sliding *sliding = self;
    SlidingWindow *window = &sliding->window;
    Problem *asked = &sliding->layout.problem;
    *asked = problem_as_asked(turn->problem);
    sliding->effort = (Effort){
        {asked->solving_work, asked->settings->memory, {asked->deadline.at, NULL}}, .error = error};
    if (sliding->threshold == 0) {
        sliding->layout.course = course_of(asked);
        sliding->threshold = SLIDING_FIRST_THRESHOLD;
        *window = sliding_window_new(asked, &sliding->effort);
    }
    sliding->is_narrow = sliding->is_narrow || narrow(window, &sliding->threshold);
    if (!sliding->is_narrow)
        return false;
    result_set_bounds(result, window->bounds);
    result->markings = window->kinds.count;
    bool is_settled = !window->losses.count ||
                      !wide_less(wide_times(window->bounds.low, 1 + 2 * asked->settings->precision),
                                 window->bounds.high);
    /* Its runs are few, and all the threads may make them. */
    if (!is_settled && !turn->needs_result)
        outcome->forecast = (Forecast){1, true};
    else
        outcome->has_result = is_settled || sample_losses(sliding, result, error);
    return outcome->has_result || outcome->forecast.trusted;
}

static void release(void *self) {
    Sliding *sliding = self;
    sliding_window_free(&sliding->window);
    table_guide_release(&sliding->plain);
}

const Engine ENGINE_SLIDING = {sizeof(Sliding), promise, advance, NULL, release};
