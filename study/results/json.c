#include "study/results/parameters.h"
#include "study/results/results.h"

#include <inttypes.h>

static void put_count(JsonWriter *json, const char *key, uint64_t count) {
    json_put_whole(json, key, (int64_t)count);
}

/* A value beyond the range of a double is null, never 0. */
static double double_of(Wide number) {
    return wide_fits_double(number) ? wide_double(number) : NAN;
}

/* null for NULL. */
static void put_interval(JsonWriter *json, const char *key, const Interval *interval,
                         double (*shown)(Wide)) {
    if (!interval) {
        json_put_null(json, key);
        return;
    }
    json_open(json, key, '[');
    json_put_real(json, NULL, shown(interval->low));
    json_put_real(json, NULL, shown(interval->high));
    json_close(json, ']');
}

static void put_question(JsonWriter *json, const Answer *answer) {
    const Measure *measure = &answer->result.measure;
    char fingerprint[17];
    snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, answer->fingerprint);
    parameters_write_json(json, answer->net);
    json_put_text(json, "fingerprint", fingerprint);
    json_put_text(json, "measure", measure_name(measure).text);
    if (*measure->property.text)
        json_put_text(json, "property", measure->property.text);
    if (answer->is_on_curve)
        json_put_real(json, "time", measure->horizon);
}

static void put_value(JsonWriter *json, const Result *result) {
    const Interval *bounds = result->has_bounds ? &result->bounds : NULL;
    bool has_threshold = result->measure.threshold.relation != EXPR_NUMBER;
    if (has_threshold && result_verdict(result) == VERDICT_OPEN)
        json_put_null(json, "verdict");
    else if (has_threshold)
        json_put_flag(json, "verdict", result_verdict(result) == VERDICT_TRUE);
    json_put_text(json, "method", result->method);
    json_put_real(json, "estimate", double_of(result->estimate));
    json_put_real(json, "log10_estimate", wide_log10(result->estimate));
    json_put_real(json, "std_error", double_of(result->std_error));
    json_put_real(json, "rel_error", result_relative_error(result));
    json_put_real(json, "confidence", result->confidence);
    put_interval(json, "interval", &result->interval, double_of);
    put_interval(json, "log10_interval", &result->interval, wide_log10);
    put_interval(json, "bounds", bounds, double_of);
    put_interval(json, "log10_bounds", bounds, wide_log10);
    json_put_flag(json, "exact", result->exact);
}

static void put_effort(JsonWriter *json, const Result *result) {
    put_count(json, "markings", result->markings);
    put_count(json, "lumped_parts", result->lumped_parts);
    put_count(json, "independent_parts", result->independent_parts);
    put_count(json, "dropped_transitions", result->dropped_transitions);
    put_count(json, "phased_delays", result->phased_delays);
    json_put_text(json, "clocks", result->clocks ? CLOCK_METHOD_NAMES[result->clocks] : NULL);
    put_count(json, "runs", result->runs);
    put_count(json, "earlier_runs", result->earlier_runs);
    put_count(json, "hits", result->hits);
    put_count(json, "steps", result->steps);
    put_count(json, "seed", result->seed);
    json_open(json, "seconds", '{');
    json_put_real(json, "prepare", result->prepare_seconds);
    json_put_real(json, "simulate", result->simulate_seconds);
    json_close(json, '}');
}

static void put_sensitivities(JsonWriter *json, const Result *result) {
    json_open(json, "sensitivities", '{');
    for (const Sensitivity *s = result->sensitivities;
         s < result->sensitivities + result->sensitivity_count; s++) {
        json_open(json, s->parameter, '{');
        json_put_real(json, "estimate", double_of(s->estimate));
        json_put_real(json, "std_error", double_of(s->std_error));
        put_interval(json, "interval", &s->interval, double_of);
        json_put_real(json, "elasticity", s->elasticity);
        json_put_real(json, "elasticity_std_error", s->elasticity_error);
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void put_splitting(JsonWriter *json, const Result *result) {
    json_open(json, "splitting", '{');
    json_put_text(json, "importance", result->importance);
    put_count(json, "level_count", result->level_count);
    json_open(json, "levels", '[');
    for (unsigned i = 0; i < result->level_count && i < MAX_SHOWN_LEVELS; i++) {
        json_open(json, NULL, '{');
        json_put_whole(json, "threshold", result->levels[i].threshold);
        json_put_whole(json, "factor", (int64_t)result->levels[i].factor);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
}

static void put_answer(JsonWriter *json, const Answer *answer) {
    json_open(json, NULL, '{');
    put_question(json, answer);
    put_value(json, &answer->result);
    put_effort(json, &answer->result);
    put_sensitivities(json, &answer->result);
    if (*answer->result.importance)
        put_splitting(json, &answer->result);
    json_open(json, "warnings", '[');
    for (size_t i = 0; i < answer_warning_count(answer); i++) {
        json_open(json, NULL, '{');
        json_put_text(json, "code", answer_warning(answer, i).code);
        json_put_text(json, "message", answer_warning(answer, i).message);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_close(json, '}');
}

void results_write_json(const Answer *answers, size_t count, const uint64_t *seeds,
                        size_t seed_count, FILE *out) {
    JsonWriter json = {out, .digits = 15, .indents = true};
    json_open(&json, NULL, '{');
    json_put_whole(&json, "version", 1);
    json_put_text(&json, "net", answers->net->name);
    json_open(&json, "results", '[');
    for (size_t i = 0; i < count; i++)
        put_answer(&json, &answers[i]);
    json_close(&json, ']');
    if (seed_count) {
        json_open(&json, "seeds", '[');
        for (size_t i = 0; i < seed_count; i++)
            put_count(&json, NULL, seeds[i]);
        json_close(&json, ']');
    }
    json_close(&json, '}');
}
