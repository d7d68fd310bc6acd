#include "sim/sample/experiment/stopping.h"

#include "sim/numbers/statistics/interval.h"
#include "sim/tuning/samplers.h"

#include <inttypes.h>

static bool is_sampled(const Experiment *experiment, unsigned quantity) {
    return experiment->quantities[quantity].sampler.run != NULL;
}

static bool is_judged(const Experiment *experiment, unsigned quantity) {
    return is_sampled(experiment, quantity) && !experiment->quantities[quantity].sampler.is_minor;
}

/* Averages that lie close together are nearly normal, so that few of them give a sound interval. */
static bool is_nearly_normal(const Sampler *sampler, const Tally *tally) {
    return sampler->averages && tally->runs >= sampler->least_runs &&
           tally_effective_hits(tally) >= STOPPING_NORMAL_SHARE * (double)tally->runs;
}

static bool has_few_hits(const Sampler *sampler, const Tally *tally) {
    return tally_effective_hits(tally) < STOPPING_LEAST_EFFECTIVE_HITS &&
           !is_nearly_normal(sampler, tally);
}

static bool is_binomial(const Experiment *experiment) {
    return !experiment->combine && experiment->quantities[0].sampler.binomial &&
           wide_is_zero(experiment->quantities[0].known);
}

/* The answer, if one quantity's value is greater by `more`. */
static Wide answer_with(const Experiment *experiment, const Tally *tallies, unsigned quantity,
                        Wide more) {
    Wide values[MAX_QUANTITIES] = {{0}};
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        values[i] = wide_add(experiment->quantities[i].known, tally_mean(&tallies[i]));
    values[quantity] = wide_add(values[quantity], more);
    return experiment->combine ? experiment->combine(experiment->context, values) : values[0];
}

Wide stopping_partial_derivative(const Experiment *experiment, const Tally *tallies,
                                 unsigned quantity) {
    if (!experiment->combine)
        return WIDE_ONE;
    Wide step = wide_times(
        wide_add(experiment->quantities[quantity].known, tally_mean(&tallies[quantity])), 1e-5);
    if (wide_is_zero(step))
        return WIDE_ZERO;
    Wide rise = wide_subtract(answer_with(experiment, tallies, quantity, step),
                              answer_with(experiment, tallies, quantity, wide_times(step, -1)));
    return wide_divide(rise, wide_times(step, 2));
}

static bool shows_no_variance(const Tally *tally) {
    return tally->squares <= 1e-20 * tally->mean * tally->mean * (double)tally->runs;
}

/* The share of the variance that the largest run holds, if it is an outlier. */
static double outlier_share(const Tally *tally) {
    double excess = tally->largest - tally->mean;
    return excess > OUTLIER_FACTOR * tally->mean ? excess * excess / tally->squares : 0;
}

/* Beside a part that is known, the runs would add less than the precision even with several more
 * like their outlier. The interval then allows for those, in place of a doubt. */
static bool outlier_is_harmless(const Experiment *experiment, const Quantity *quantity,
                                const Tally *tally) {
    Wide more =
        wide_times(tally_largest_excess(tally), STOPPING_HARMLESS_OUTLIERS / (double)tally->runs);
    return outlier_share(tally) > STOPPING_OUTLIER_DOUBT_SHARE &&
           wide_less(wide_add(tally_mean(tally), more),
                     wide_times(quantity->known, experiment->problem->settings->precision));
}

static bool is_doubtful(const Experiment *experiment, const Quantity *quantity,
                        const Tally *tally) {
    const Sampler *sampler = &quantity->sampler;
    return tally->runs < sampler->least_runs || has_few_hits(sampler, tally) ||
           (!sampler->binomial && outlier_share(tally) > STOPPING_OUTLIER_DOUBT_SHARE &&
            !outlier_is_harmless(experiment, quantity, tally)) ||
           (!sampler->binomial && !sampler->may_agree && shows_no_variance(tally));
}

static Wide error_of(const Quantity *quantity, const Tally *tally) {
    return is_nearly_normal(&quantity->sampler, tally) ? tally_sample_error(tally)
                                                       : tally_std_error(tally);
}

static Wide per_run(Wide sum, const Tally *tally) {
    return wide_divide(sum, wide((double)tally->runs));
}

static void extend(Interval *interval, Wide by) {
    Wide *end = by.mantissa > 0 ? &interval->high : &interval->low;
    *end = isnan(by.mantissa) ? *end : wide_add(*end, by);
}

/* Student's interval by the delta method. Likelihood ratios are skewed, and a sample that lacks its
 * rare large values is low in mean and variance alike; so the interval is widened by the effect of
 * one more run like the largest. */
static void estimate_weighted(const Experiment *experiment, const Tally *tallies, Result *result) {
    Wide value = answer_with(experiment, tallies, 0, WIDE_ZERO), variance = WIDE_ZERO;
    Interval interval = {value, value};
    bool no_hits = false;
    for (unsigned i = 0; i < experiment->quantity_count; i++) {
        const Tally *tally = &tallies[i];
        if (!is_sampled(experiment, i))
            continue;
        Wide partial = stopping_partial_derivative(experiment, tallies, i);
        Wide error = wide_multiply(partial, error_of(&experiment->quantities[i], tally));
        variance = wide_add(variance, wide_multiply(error, error));
        Wide more = wide_times(tally_largest_excess(tally),
                               outlier_is_harmless(experiment, &experiment->quantities[i], tally)
                                   ? STOPPING_HARMLESS_OUTLIERS
                                   : 1);
        extend(&interval, wide_multiply(partial, per_run(more, tally)));
        if (tally->unfinished)
            extend(&interval, wide_multiply(partial, per_run(tally->unfinished_value, tally)));
        /* Likelihood ratios are unbounded, so without a hit nothing is known. */
        no_hits = no_hits || (!tally->hits && is_judged(experiment, i));
    }
    result->std_error = wide_add(wide_sqrt(variance), wide_times(value, experiment->error_bound));
    /* Averages may all agree, as where every stay lasts its mean in a cycle. */
    if (wide_is_finite(value) && wide_less(result->std_error, wide_times(value, 1e-13)))
        result->std_error = wide_times(value, 1e-13);
    Wide half_width =
        wide_times(result->std_error, interval_quantile(result->confidence, result->runs));
    result->estimate =
        no_hits && !wide_is_finite(value) ? wide(NAN) : interval_clamp(experiment->range, value);
    result->interval =
        (Interval){interval_clamp(experiment->range, wide_subtract(interval.low, half_width)),
                   interval_clamp(experiment->range, wide_add(interval.high, half_width))};
    /* An interval that lies outside the proved range is wrong, and the range replaces it. */
    if (no_hits || !wide_less(result->interval.low, result->interval.high))
        result->interval = experiment->range;
}

static void estimate_binomial(const Tally *tally, Result *result) {
    double share = (double)tally->hits / (double)tally->runs;
    result->estimate = wide(share);
    result->std_error = wide(sqrt(share * (1 - share) / (double)tally->runs));
    result->interval = interval_binomial(tally->hits, tally->runs, result->confidence);
    if (tally->unfinished)
        result->interval.high =
            interval_binomial(tally->hits + tally->unfinished, tally->runs, result->confidence)
                .high;
}

/* Runs and hits are reported for the first sampled quantity, which is the rare one. */
static void set_counts(const Experiment *experiment, const Tally *tallies, Result *result) {
    result->confidence = experiment->problem->settings->confidence;
    result->runs = result->hits = result->steps = 0;
    for (unsigned i = experiment->quantity_count; i-- > 0;) {
        if (!is_sampled(experiment, i))
            continue;
        result->runs = tallies[i].runs;
        result->hits = tallies[i].hits;
        result->steps += tallies[i].steps;
    }
}

void stopping_estimate(const Experiment *experiment, const Tally *tallies, Result *result) {
    set_counts(experiment, tallies, result);
    result->is_compound = experiment->combine != NULL;
    if (is_binomial(experiment))
        estimate_binomial(tallies, result);
    else
        estimate_weighted(experiment, tallies, result);
    if (experiment->report)
        experiment->report(experiment, tallies, result);
}

/* `margin` is the precision asked over the one reached. */
static bool can_be_trusted(const Experiment *experiment, const Quantity *quantity,
                           const Tally *tally, double margin) {
    if (!is_doubtful(experiment, quantity, tally))
        return true;
    return tally->runs >= OUTLIER_FACTOR * quantity->sampler.least_runs &&
           tally_effective_hits(tally) >= STOPPING_LEAST_EFFECTIVE_HITS && margin >= LARGE_FACTOR;
}

static double precision_sought(const Experiment *experiment) {
    return fmax(experiment->problem->settings->precision,
                STOPPING_ERROR_BOUND_FACTOR * experiment->error_bound);
}

static bool is_precise(const Experiment *experiment, const Tally *tallies, Result *result) {
    double wanted = precision_sought(experiment);
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        if (is_judged(experiment, i) &&
            !can_be_trusted(experiment, &experiment->quantities[i], &tallies[i], INFINITY))
            return false;
    estimate_weighted(experiment, tallies, result);
    /* The exact interval is slow to find, and never much narrower. */
    if (is_binomial(experiment) && result_precision(result) < (1 + NEGLIGIBLE_SHARE) * wanted)
        estimate_binomial(tallies, result);
    double margin = wanted / result_precision(result);
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        if (is_judged(experiment, i) &&
            !can_be_trusted(experiment, &experiment->quantities[i], &tallies[i], margin))
            return false;
    return margin >= 1;
}

StopReason stopping_rule(const Experiment *experiment, const Tally *tallies) {
    const Settings *settings = experiment->problem->settings;
    Result result;
    set_counts(experiment, tallies, &result);
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        if (tallies[i].stuck)
            return STOP_STUCK;
    if (settings->runs)
        return result.runs >= settings->runs ? STOP_SATISFIED : GO_ON;
    for (unsigned i = 0; i < experiment->quantity_count; i++) {
        Wide value = wide_add(experiment->quantities[i].known, tally_mean(&tallies[i]));
        if (tallies[i].unfinished >= PILOT_FEW_RUNS &&
            wide_less(wide_times(value, settings->precision),
                      per_run(tallies[i].unfinished_value, &tallies[i])))
            return STOP_ENDLESS_RUNS;
    }
    if (is_precise(experiment, tallies, &result))
        return STOP_SATISFIED;
    return experiment->step_budget && result.steps >= experiment->step_budget ? STOP_OUT_OF_STEPS
                                                                              : GO_ON;
}

static double asked_precision(const Settings *settings) {
    return settings->asked_precision > 0 ? settings->asked_precision : settings->precision;
}

void stopping_warn_early(const Settings *settings, Result *result) {
    if (interrupt_requested())
        result_warn(result, WARNING_INTERRUPTED, "interrupted: this is the result so far");
    else if (settings->runs)
        result_warn(result, WARNING_TIME_LIMIT,
                    "the time limit came after %" PRIu64 " of the %" PRIu64
                    " runs; raise --time-limit",
                    result->runs, settings->runs);
    else
        result_warn(result, WARNING_TIME_LIMIT,
                    "the time limit came before a precision of %g%% was reached; raise "
                    "--time-limit, or try another --method",
                    100 * asked_precision(settings));
}

static void warn_of_weights(const Experiment *experiment, const Quantity *quantity,
                            const Tally *tally, Result *result) {
    const Sampler *sampler = &quantity->sampler;
    const char *remedy = settings_remedy(experiment->problem->settings, result);
    double share_of_sum = tally->largest / (tally->mean * (double)tally->runs);
    if (has_few_hits(sampler, tally))
        result_warn(result, WARNING_FEW_HITS,
                    "the effective number of hits is only %.0f, too few to trust the interval; "
                    "make more runs, or %s",
                    tally_effective_hits(tally), remedy);
    else if (shows_no_variance(tally) && !sampler->may_agree)
        result_warn(result, WARNING_NO_VARIANCE,
                    "every run gave the same value, so paths too rare to be drawn may be missing "
                    "from the estimate; to be sure, try --method %s",
                    experiment->problem->net->reward ? "exact" : "bounds");
    else if (outlier_share(tally) > STOPPING_OUTLIER_WARNING_SHARE &&
             !outlier_is_harmless(experiment, quantity, tally))
        result_warn(result, WARNING_HEAVY_TAIL,
                    "the weights have a heavy tail: one run holds %.0f%% of the variance, so the "
                    "estimate is likely to be low and its interval too narrow; %s",
                    100 * outlier_share(tally), remedy);
    if (share_of_sum > STOPPING_OUTLIER_DOUBT_SHARE && tally->hits >= STOPPING_LEAST_EFFECTIVE_HITS)
        result_warn(result, WARNING_DOMINANT_RUN,
                    "one run holds %.0f%% of the sum, so the estimate may be far off; %s",
                    100 * share_of_sum, remedy);
}

static void warn_of_quantity(const Experiment *experiment, const Quantity *quantity,
                             const Tally *tally, Result *result) {
    bool bounded = is_binomial(experiment);
    const Sampler *sampler = &quantity->sampler;
    if (tally->unfinished)
        result_warn(
            result, WARNING_UNFINISHED_RUNS,
            "%" PRIu64 " of %" PRIu64
            " runs were stopped after a million steps or more: the net drifts away or circles. The "
            "estimate leaves out what they might still add, and the interval allows for it",
            tally->unfinished, tally->runs);
    if (tally->hits && wide_less(wide_add(wide_times(tally_mean(tally), 1.001),
                                          wide_times(tally_std_error(tally), SIGNIFICANT_ERRORS)),
                                 quantity->least))
        result_warn(result, WARNING_CONTRADICTED,
                    "the markings nearest the start prove a mean time per cycle of at least %s, "
                    "where the runs "
                    "found %s: they miss rare, long stays; try --method exact",
                    wide_text(quantity->least, 3, ROUND_DOWN).text,
                    wide_text(tally_mean(tally), 3, ROUND_NEAREST).text);
    if (!tally->hits)
        result_warn(result, WARNING_NO_HITS, "none of the %" PRIu64 " runs %s, so %s; %s",
                    tally->runs,
                    experiment->problem->net->reward ? "earned this part of the reward"
                                                     : "reached the goal",
                    bounded ? "there is only a bound" : "little is known of the value",
                    settings_remedy(experiment->problem->settings, result));
    else if (!bounded && !(sampler->binomial && tally->hits >= STOPPING_LEAST_EFFECTIVE_HITS))
        warn_of_weights(experiment, quantity, tally, result);
}

void stopping_warn(const Experiment *experiment, const Tally *tallies, StopReason reason,
                   Result *result) {
    const Settings *settings = experiment->problem->settings;
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        if (is_judged(experiment, i))
            warn_of_quantity(experiment, &experiment->quantities[i], &tallies[i], result);
    if (reason == STOP_OUT_OF_TIME)
        stopping_warn_early(settings, result);
    else if (reason == STOP_SATISFIED && !settings->runs &&
             precision_sought(experiment) > settings->precision &&
             result_precision(result) > settings->precision)
        result_warn(result, WARNING_PRECISION_LIMIT,
                    "a precision of %g%% was not reached: the method's own error may be %.2g%%, so "
                    "more runs would gain little; try --method exact",
                    100 * asked_precision(settings), 100 * experiment->error_bound);
}
