#include "sim/numbers/statistics/pool.h"

#include "sim/numbers/statistics/interval.h"
#include "sim/tuning/samplers.h"

typedef struct {
    Wide mean, error;
} Estimate;

static Wide square(Wide a) {
    return wide_multiply(a, a);
}

/* The pooled mean and standard error, weighted by runs. The difference of the means adds to the
 * variance, as in tally_merge(). */
static Estimate pooled(Estimate a, double m, Estimate b, double n) {
    Wide gap = wide_subtract(b.mean, a.mean);
    Wide squares = wide_add(wide_add(wide_times(square(a.error), m * (m - 1)),
                                     wide_times(square(b.error), n * (n - 1))),
                            wide_times(square(gap), m * n / (m + n)));
    return (Estimate){wide_add(a.mean, wide_times(gap, n / (m + n))),
                      wide_sqrt(wide_times(squares, 1 / ((m + n) * (m + n - 1))))};
}

static Interval around(Estimate estimate, double quantile) {
    Wide half = wide_times(estimate.error, quantile);
    return (Interval){wide_subtract(estimate.mean, half), wide_add(estimate.mean, half)};
}

static void pool_sensitivities(Result *result, const Result *other, double quantile) {
    double m = (double)result->runs, n = (double)other->runs;
    for (Sensitivity *a = result->sensitivities;
         a < result->sensitivities + result->sensitivity_count; a++)
        for (const Sensitivity *b = other->sensitivities;
             b < other->sensitivities + other->sensitivity_count; b++) {
            if (strcmp(a->parameter, b->parameter) != 0)
                continue;
            Estimate both = pooled((Estimate){a->estimate, a->std_error}, m,
                                   (Estimate){b->estimate, b->std_error}, n);
            Estimate elasticity =
                pooled((Estimate){wide(a->elasticity), wide(a->elasticity_error)}, m,
                       (Estimate){wide(b->elasticity), wide(b->elasticity_error)}, n);
            a->estimate = both.mean;
            a->std_error = both.error;
            a->interval = around(both, quantile);
            a->elasticity = wide_double(elasticity.mean);
            a->elasticity_error = wide_double(elasticity.error);
        }
}

/* Warnings about too few runs are decided again for the pooled result; the others are kept. */
static void pool_warnings(Result *result, const Result *other, bool binomial) {
    Result own = *result;
    result->warning_count = 0;
    for (unsigned i = 0; i < own.warning_count + other->warning_count; i++) {
        const Warning *warning =
            i < own.warning_count ? &own.warnings[i] : &other->warnings[i - own.warning_count];
        if (!WARNING_FORMS[warning->code].of_few_runs)
            result_warn(result, warning->code, "%s", warning->message);
    }
    double error = result_relative_error(result),
           effective = 1 / (error * error + 1 / (double)result->runs);
    if (!result->hits)
        result_warn(result, WARNING_NO_HITS, "none of the pooled runs reached the goal");
    else if (!binomial && effective < STOPPING_LEAST_EFFECTIVE_HITS)
        result_warn(result, WARNING_FEW_HITS,
                    "the effective number of hits is only %.0f, too few to trust the interval",
                    effective);
}

static bool is_binomial(const Result *result) {
    return strcmp(result->method, "mc") == 0 &&
           fabs(wide_double(result->estimate) * (double)result->runs - (double)result->hits) <=
               1e-9 * (double)result->hits;
}

static void pool_runs(Result *result, const Result *other) {
    bool binomial = is_binomial(result) && is_binomial(other);
    Estimate both = pooled((Estimate){result->estimate, result->std_error}, (double)result->runs,
                           (Estimate){other->estimate, other->std_error}, (double)other->runs);
    Wide highest = wide_max(result->interval.high, other->interval.high);
    double quantile = interval_quantile(result->confidence, result->runs + other->runs);
    pool_sensitivities(result, other, quantile);
    result->runs += other->runs;
    result->earlier_runs += other->earlier_runs;
    result->hits += other->hits;
    result->steps += other->steps;
    result->estimate = both.mean;
    result->std_error = both.error;
    result->interval = binomial ? interval_binomial(result->hits, result->runs, result->confidence)
                                : around(both, quantile);
    if (!measure_has(&result->measure, TRAIT_REWARD))
        result->interval.low = wide_max(result->interval.low, WIDE_ZERO);
    pool_warnings(result, other, binomial);
    if ((!result->hits && !binomial) || result_has_warning(result, WARNING_UNFINISHED_RUNS))
        result->interval.high = highest;
    if (!measure_has(&result->measure, TRAIT_MEAN_TIME | TRAIT_REWARD))
        result->interval.high = wide_min(result->interval.high, WIDE_ONE);
}

static void keep_within_bounds(Result *result, const Result *part) {
    if (part->has_bounds)
        result_keep_within(result, part->bounds);
}

void result_check_parts(Result *result, const char *parts, const Result *a, const Result *b) {
    if (!result_falls_short(a, b) && !result_falls_short(b, a))
        return;
    result_warn(result, WARNING_CONTRADICTED,
                "%s disagree by far more than their errors: they gave %s and %s. The interval "
                "covers both",
                parts, wide_text(a->estimate, 4, ROUND_NEAREST).text,
                wide_text(b->estimate, 4, ROUND_NEAREST).text);
    result_cover(result, a);
    result_cover(result, b);
    keep_within_bounds(result, result);
}

void result_pool(Result *result, const Result *other) {
    Result own = *result;
    /* A result without runs is numerical, so the more precise of the two is kept. */
    if (result->runs && other->runs)
        pool_runs(result, other);
    else if (result_precision(other) < result_precision(result))
        *result = *other;
    result->seed = own.seed;
    result->prepare_seconds = own.prepare_seconds + other->prepare_seconds;
    result->simulate_seconds = own.simulate_seconds + other->simulate_seconds;
    keep_within_bounds(result, &own);
    keep_within_bounds(result, other);
    result_check_parts(result, "the parts", &own, other);
}
