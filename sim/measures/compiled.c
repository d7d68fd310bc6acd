#include "sim/measures/compiled.h"

#include "sim/long_run/plain.h"
#include "sim/long_run/warm_up.h"
#include "sim/measures/long_run_ends.h"
#include "sim/tuning/samplers.h"

bool compiled_serves(const Problem *problem, Scheme scheme) {
    return !problem->variations && (scheme.splitter || scheme.bias == &BIAS_NONE);
}

bool compiled_is_quicker(const Problem *problem) {
    const Net *net = problem->net;
    if (net->place_count + net->transition_count <= RECURRENCE_BREAK_EVEN)
        return false;
    Problem asked = problem_as_asked(problem);
    PlainRuns plain = plain_runs_new(&asked);
    bool quicker = plain_runs_seldom_recur(&plain);
    plain_runs_free(&plain);
    return quicker;
}

/* Its time is 0 if runs come to an end instead. It has no levels or condition. */
static bool find_warm_up(const Problem *problem, WarmUp *kept, Error *error) {
    Arena arena = {0};
    size_t count = 0;
    const Aim *aim = stratum_aims(problem, false, &count, &arena);
    WarmUp warm_up;
    bool sound = warm_up_measure(&warm_up, problem, aim, count, INFINITY, INFINITY, &arena, error);
    *kept = (WarmUp){warm_up.kind, warm_up.time, .irreversible = warm_up.irreversible};
    arena_release(&arena);
    return sound;
}

static StopReason split(const Problem *problem, const Splitter *splitter, double warm_up,
                        Result *result, Error *error) {
    LongRun long_run = {problem, warm_up, LONG_RUN_WINDOW * warm_up, 0, 0};
    double horizon =
        warm_up > 0 ? WINDOW_START * warm_up + long_run.window : measure_horizon(problem->measure);
    Splitting splitting;
    StopReason reason = STOP_FAILED;
    if (splitting_prepare_compiled(&splitting, splitter, problem, horizon, error)) {
        splitting.long_run = warm_up > 0 ? &long_run : NULL;
        long_run.rate = exp(splitting.thresholds.profile.log_start) / horizon;
        Sampler sampler = splitting_sampler(&splitting);
        Experiment experiment =
            warm_up > 0 ? window_experiment(&long_run, sampler) : experiment_of(problem, sampler);
        reason = experiment_run(&experiment, result, error);
        splitting_describe(&splitting, result);
    }
    splitting_free(&splitting);
    return reason;
}

bool compiled_sample(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Problem asked = problem_as_asked(problem);
    bool long_run = measure_has(asked.measure, TRAIT_LONG_RUN);
    WarmUp warm_up = {0};
    if (long_run && long_run_is_infinite(&asked, result))
        return true;
    if (long_run && (scheme.splitter || !measure_has(asked.measure, TRAIT_MEAN_TIME)) &&
        !find_warm_up(&asked, &warm_up, error))
        return false;
    /* Runs that soon end for good have nothing rare to split for. */
    StopReason reason = scheme.splitter && (warm_up.time > 0 || !long_run)
                            ? split(&asked, scheme.splitter, warm_up.time, result, error)
                            : plain_runs_answer(&asked, warm_up.time, result, error);
    warm_up_warn(&warm_up, result);
    return long_run_ends(&asked, reason, result, error);
}
