#include "cli/results/parameters.h"
#include "cli/results/results.h"

#include <inttypes.h>
#include <jansson.h>

static json_t *real_or_null(double number) {
    return isfinite(number) ? json_real(number) : json_null();
}

/* A value beyond the range of a double is null, never 0. */
static json_t *wide_or_null(Wide number) {
    return wide_fits_double(number) ? json_real(wide_double(number)) : json_null();
}

static json_t *interval_json(Interval interval) {
    return json_pack("[oo]", wide_or_null(interval.low), wide_or_null(interval.high));
}

static json_t *warnings_json(const Result *result) {
    json_t *all = json_array();
    for (unsigned i = 0; i < result->warning_count; i++)
        json_array_append_new(all, json_pack("{ss ss}", "code",
                                             WARNING_FORMS[result->warnings[i].code].name,
                                             "message", result->warnings[i].message));
    return all;
}

static json_t *sensitivities_json(const Result *result) {
    json_t *all = json_object();
    for (const Sensitivity *s = result->sensitivities;
         s < result->sensitivities + result->sensitivity_count; s++)
        json_object_set_new(all, s->parameter,
                            json_pack("{so so so so so}", "estimate", wide_or_null(s->estimate),
                                      "std_error", wide_or_null(s->std_error), "interval",
                                      interval_json(s->interval), "elasticity",
                                      real_or_null(s->elasticity), "elasticity_std_error",
                                      real_or_null(s->elasticity_error)));
    return all;
}

static json_t *splitting_json(const Result *result) {
    json_t *levels = json_array();
    for (unsigned i = 0; i < result->level_count && i < MAX_SHOWN_LEVELS; i++)
        json_array_append_new(levels, json_pack("{sI sI}", "threshold",
                                                (json_int_t)result->levels[i].threshold, "factor",
                                                (json_int_t)result->levels[i].factor));
    return json_pack("{ss si so}", "importance", result->importance, "level_count",
                     (int)result->level_count, "levels", levels);
}

static json_t *logarithms_json(Interval interval) {
    return json_pack("[oo]", real_or_null(wide_log10(interval.low)),
                     real_or_null(wide_log10(interval.high)));
}

static json_t *result_json(const Answer *answer) {
    const Result *result = &answer->result;
    json_t *out = json_object();
    json_object_set_new(out, "parameters", parameters_json(answer->net));
    json_object_set_new(out, "fingerprint", json_sprintf("%016" PRIx64, answer->fingerprint));
    json_object_set_new(out, "measure", json_string(measure_name(&result->measure).text));
    if (*result->measure.property.text)
        json_object_set_new(out, "property", json_string(result->measure.property.text));
    if (answer->is_on_curve)
        json_object_set_new(out, "time", json_real(result->measure.horizon));
    if (result->measure.threshold.relation != EXPR_NUMBER)
        json_object_set_new(out, "verdict",
                            result_verdict(result) == VERDICT_OPEN
                                ? json_null()
                                : json_boolean(result_verdict(result) == VERDICT_TRUE));
    json_object_set_new(out, "method", json_string(result->method));
    json_object_set_new(out, "estimate", wide_or_null(result->estimate));
    json_object_set_new(out, "log10_estimate", real_or_null(wide_log10(result->estimate)));
    json_object_set_new(out, "std_error", wide_or_null(result->std_error));
    json_object_set_new(out, "rel_error", real_or_null(result_relative_error(result)));
    json_object_set_new(out, "confidence", json_real(result->confidence));
    json_object_set_new(out, "interval", interval_json(result->interval));
    json_object_set_new(out, "log10_interval", logarithms_json(result->interval));
    json_object_set_new(out, "bounds",
                        result->has_bounds ? interval_json(result->bounds) : json_null());
    json_object_set_new(out, "log10_bounds",
                        result->has_bounds ? logarithms_json(result->bounds) : json_null());
    json_object_set_new(out, "exact", json_boolean(result->exact));
    json_object_set_new(out, "markings", json_integer((json_int_t)result->markings));
    json_object_set_new(out, "lumped_parts", json_integer(result->lumped_parts));
    json_object_set_new(out, "independent_parts", json_integer(result->independent_parts));
    json_object_set_new(out, "dropped_transitions", json_integer(result->dropped_transitions));
    json_object_set_new(out, "phased_delays", json_integer(result->phased_delays));
    json_object_set_new(out, "clocks",
                        result->clocks ? json_string(CLOCK_METHOD_NAMES[result->clocks])
                                       : json_null());
    json_object_set_new(out, "runs", json_integer((json_int_t)result->runs));
    json_object_set_new(out, "earlier_runs", json_integer((json_int_t)result->earlier_runs));
    json_object_set_new(out, "hits", json_integer((json_int_t)result->hits));
    json_object_set_new(out, "steps", json_integer((json_int_t)result->steps));
    json_object_set_new(out, "seed", json_integer((json_int_t)result->seed));
    json_object_set_new(out, "seconds",
                        json_pack("{sf sf}", "prepare", result->prepare_seconds, "simulate",
                                  result->simulate_seconds));
    json_object_set_new(out, "sensitivities", sensitivities_json(result));
    if (*result->importance)
        json_object_set_new(out, "splitting", splitting_json(result));
    json_object_set_new(out, "warnings", warnings_json(result));
    return out;
}

void results_write_json(const Answer *answers, size_t count, const uint64_t *seeds,
                        size_t seed_count, FILE *out) {
    json_t *all = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(all, result_json(&answers[i]));
    json_t *document =
        json_pack("{si ss so}", "version", 1, "net", answers->net->name, "results", all);
    if (seed_count)
        json_object_set_new(document, "seeds", json_array());
    for (size_t i = 0; i < seed_count; i++)
        json_array_append_new(json_object_get(document, "seeds"),
                              json_integer((json_int_t)seeds[i]));
    json_dumpf(document, out, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', out);
    json_decref(document);
}
