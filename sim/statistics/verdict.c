#include "sim/statistics/verdict.h"

#include "sim/statistics/interval.h"

#include <inttypes.h>

/* With less than this, the sample variance is too rough a guide to stop on. */
enum { LEAST_RUNS = 10000, LEAST_EFFECTIVE_HITS = 100 };

/* With this many unfinished runs, it is plain that more will follow. */
enum { ENOUGH_UNFINISHED = 4 };

static Wide unfinished_share(const Tally *tally) {
    return wide_divide(tally->unfinished_value, wide((double)tally->runs));
}

static Interval weighted_interval(const Tally *tally, double confidence) {
    /* Weights can be of any size, so without a hit nothing is known. */
    if (!tally->hits)
        return (Interval){WIDE_ZERO, WIDE_ONE};
    Wide mean = tally_mean(tally);
    Wide reach = wide_times(tally_std_error(tally), interval_reach(confidence, tally->runs));
    Wide high = wide_add(wide_add(mean, reach), unfinished_share(tally));
    return (Interval){wide_min(wide_max(wide_subtract(mean, reach), WIDE_ZERO), WIDE_ONE),
                      wide_min(high, WIDE_ONE)};
}

void verdict_estimate(const Settings *settings, const Sampler *sampler, const Tally *tally,
                      Result *result) {
    result->runs = tally->runs;
    result->hits = tally->hits;
    result->steps = tally->steps;
    if (!sampler->binomial) {
        result->estimate = wide_min(tally_mean(tally), WIDE_ONE);
        result->std_error = tally_std_error(tally);
        result->interval = weighted_interval(tally, settings->confidence);
        return;
    }
    double share = (double)tally->hits / (double)tally->runs;
    result->estimate = wide(share);
    result->std_error = wide(sqrt(share * (1 - share) / (double)tally->runs));
    result->interval = interval_binomial(tally->hits, tally->runs, settings->confidence);
    if (tally->unfinished)
        result->interval.high =
            interval_binomial(tally->hits + tally->unfinished, tally->runs, settings->confidence)
                .high;
}

static bool is_precise(const Settings *settings, const Sampler *sampler, const Tally *tally) {
    if (tally->runs < LEAST_RUNS || tally_effective_hits(tally) < LEAST_EFFECTIVE_HITS)
        return false;
    /* The exact interval is slow to find, and never much narrower than this. */
    double rough = interval_reach(settings->confidence, UINT64_MAX) *
                   wide_ratio(tally_std_error(tally), tally_mean(tally));
    if (rough > 1.05 * settings->precision)
        return false;
    Result result;
    verdict_estimate(settings, sampler, tally, &result);
    return result_precision(&result) <= settings->precision;
}

Verdict verdict_reach(const Settings *settings, const Sampler *sampler, const Tally *tally) {
    if (settings->runs)
        return tally->runs >= settings->runs ? STOP_SATISFIED : GO_ON;
    if (tally->unfinished >= ENOUGH_UNFINISHED &&
        wide_less(wide_times(tally_mean(tally), settings->precision), unfinished_share(tally)))
        return STOP_ENDLESS_RUNS;
    if (is_precise(settings, sampler, tally))
        return STOP_SATISFIED;
    return settings->step_budget && tally->steps >= settings->step_budget ? STOP_OUT_OF_STEPS
                                                                          : GO_ON;
}

static void warn_of_early_stop(const Settings *settings, Result *result) {
    if (interrupt_requested())
        result_warn(result, "interrupted", "interrupted: this is the result so far");
    else if (settings->runs)
        result_warn(result, "time-limit",
                    "the time limit came after %" PRIu64 " of the %" PRIu64
                    " runs; raise --time-limit",
                    result->runs, settings->runs);
    else
        result_warn(result, "time-limit",
                    "the time limit came before a precision of %g%% was reached; raise "
                    "--time-limit, or try another --method",
                    100 * settings->precision);
}

void verdict_warn(const Settings *settings, const Sampler *sampler, const Tally *tally,
                  Verdict verdict, Result *result) {
    if (tally->unfinished)
        result_warn(result, "unfinished-runs",
                    "%" PRIu64 " of %" PRIu64 " runs had not ended after %d steps: the net drifts "
                    "away or circles. The estimate counts them as misses, and the upper end of "
                    "the interval as hits",
                    tally->unfinished, tally->runs, MAX_RUN_STEPS);
    if (!tally->hits)
        result_warn(result, "no-hits", "none of the %" PRIu64 " runs reached the goal, so %s",
                    tally->runs,
                    sampler->binomial ? "there is only an upper bound; try --method auto"
                                      : "nothing is known of the value; try another --method");
    else if (!sampler->binomial && tally_effective_hits(tally) < LEAST_EFFECTIVE_HITS)
        result_warn(result, "few-hits",
                    "the effective number of hits is only %.0f, too few to trust the "
                    "interval; make more runs, or try another --method",
                    tally_effective_hits(tally));
    if (verdict == STOP_OUT_OF_TIME)
        warn_of_early_stop(settings, result);
}
