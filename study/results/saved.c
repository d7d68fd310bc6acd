#include "study/results/saved.h"

#include "parser/source/decode.h"
#include "sim/plan/methods.h"

enum { MOST_RESULTS = 100000, MOST_FURTHER_WARNINGS = 64 };

/* From its logarithm where a double cannot hold it. */
static Wide wide_of(const json_t *value, const json_t *logarithm) {
    return json_is_number(value)       ? wide(json_number_value(value))
           : json_is_number(logarithm) ? wide_exp(json_number_value(logarithm) * M_LN10)
                                       : WIDE_INFINITY;
}

static Interval interval_of(const json_t *ends, const json_t *logarithms) {
    return (Interval){wide_of(json_array_get(ends, 0), json_array_get(logarithms, 0)),
                      wide_of(json_array_get(ends, 1), json_array_get(logarithms, 1))};
}

/* A reward is known by its text alone, with its time. */
static bool read_measure(const char *name, Measure *measure) {
    const char *first = strchr(name, '('), *last = strrchr(name, ',');
    for (unsigned kind = 0; kind < MEASURE_KINDS; kind++) {
        *measure = (Measure){.kind = (MeasureKind)kind};
        double second = !last ? 0 : strcmp(last, ", 1/0)") == 0 ? INFINITY : strtod(last + 1, NULL);
        if (first && measure_has(measure, TRAIT_REWARD)) {
            const char *end = last > first && measure_has(measure, TRAIT_HORIZON)
                                  ? last
                                  : name + strlen(name) - 1;
            snprintf(measure->reward_text.text, sizeof measure->reward_text.text, "%.*s",
                     (int)(end > first ? end - first - 1 : 0), first + 1);
            measure->horizon = second;
        } else if (first) {
            bool is_window = measure_has(measure, TRAIT_WINDOW);
            *(is_window ? &measure->opening : &measure->horizon) = strtod(first + 1, NULL);
            *(is_window ? &measure->horizon : &measure->downtime) = second;
        }
        if (strcmp(measure_name(measure).text, name) == 0)
            return true;
    }
    return false;
}

/* A parameter that is not finite is saved as null. */
static const Expr *number_of(Arena *arena, const json_t *value) {
    return expr_number(arena, json_is_number(value) ? json_number_value(value) : (double)NAN);
}

static const Net *net_of(Saved *saved, const char *name, json_t *parameters) {
    Arena *arena = &saved->arena;
    ARRAY(Parameter) all = {0};
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(parameters, key, value) {
        if (!json_is_array(value))
            ARRAY_PUSH(all, (Parameter){key, NULL, number_of(arena, value)});
        for (size_t i = 0; i < json_array_size(value); i++)
            ARRAY_PUSH(all, (Parameter){arena_format(arena, "%s[%zu]", key, i + 1), key,
                                        number_of(arena, json_array_get(value, i))});
    }
    Net net = {.name = name,
               .parameters = arena_copy(arena, all.items, all.count, sizeof(Parameter)),
               .parameter_count = (uint32_t)all.count};
    memory_free(all.items);
    return arena_copy(arena, &net, 1, sizeof net);
}

void saved_add_warning(Saved *saved, size_t i, NamedWarning warning) {
    Answer *answer = &saved->answers[i];
    WarningCode code = warning_named(warning.code);
    if (code < WARNING_CODES)
        result_warn(&answer->result, code, "%s", warning.message);
    for (size_t w = 0; w < answer_warning_count(answer); w++)
        if (strcmp(answer_warning(answer, w).code, warning.code) == 0)
            return;
    if (answer->further_count == MOST_FURTHER_WARNINGS)
        return;
    NamedWarning *all = arena_allocate(&saved->arena, answer->further_count + 1, sizeof *all);
    for (size_t w = 0; w < answer->further_count; w++)
        all[w] = answer->further_warnings[w];
    all[answer->further_count++] =
        (NamedWarning){arena_format(&saved->arena, "%s", warning.code),
                       arena_format(&saved->arena, "%s", warning.message)};
    answer->further_warnings = all;
}

static void read_warnings(Saved *saved, size_t i, json_t *warnings) {
    for (size_t w = 0; w < json_array_size(warnings); w++) {
        NamedWarning warning = {
            json_string_value(json_object_get(json_array_get(warnings, w), "code")),
            json_string_value(json_object_get(json_array_get(warnings, w), "message"))};
        if (warning.code && warning.message)
            saved_add_warning(saved, i, warning);
    }
}

static void read_sensitivities(json_t *sensitivities, Result *result) {
    const char *name = NULL;
    json_t *found = NULL;
    json_object_foreach(sensitivities, name, found) {
        if (result->sensitivity_count == MAX_SENSITIVITIES)
            break;
        Sensitivity *made = &result->sensitivities[result->sensitivity_count++];
        *made = (Sensitivity){
            .estimate = wide_of(json_object_get(found, "estimate"), NULL),
            .std_error = wide_of(json_object_get(found, "std_error"), NULL),
            .interval = interval_of(json_object_get(found, "interval"), NULL),
            .elasticity = json_number_value(json_object_get(found, "elasticity")),
            .elasticity_error = json_number_value(json_object_get(found, "elasticity_std_error"))};
        SET_TEXT(made->parameter, name);
    }
}

/* They only describe the result, so what is missing or makes no sense counts as none. */
static void read_reductions(const Saved *saved, size_t i, Result *result) {
    const char *keys[] = {"independent_parts", "dropped_transitions", "phased_delays"},
               *clocks = json_string_value(saved_field(saved, i, "clocks"));
    uint32_t *counts[] = {&result->independent_parts, &result->dropped_transitions,
                          &result->phased_delays};
    for (size_t k = 0; k < LENGTH(keys); k++) {
        json_int_t count = json_integer_value(saved_field(saved, i, keys[k]));
        *counts[k] = count > 0 && count <= UINT32_MAX ? (uint32_t)count : 0;
    }
    for (ClockMethod method = 0; clocks && method < CLOCK_METHODS; method++)
        result->clocks = strcmp(clocks, CLOCK_METHOD_NAMES[method]) == 0 ? method : result->clocks;
}

static bool read_answer(Saved *saved, size_t i, const char *net, Error *error) {
    json_t *parameters = NULL, *estimate = NULL, *interval = NULL, *warnings = NULL;
    const char *measure = NULL, *method = NULL, *print = "", *property = "";
    json_int_t runs = 0, hits = 0, steps = 0, seed = 0, markings = 0;
    int exact = 0, lumped_parts = 0;
    Answer *answer = &saved->answers[i];
    Result *result = &answer->result;
    json_error_t fault;
    if (json_unpack_ex(json_array_get(json_object_get(saved->document, "results"), i), &fault, 0,
                       "{so ss ss so so so sF sI sI sI sI s{sF sF} s?s s?s s?I s?i s?b}",
                       "parameters", &parameters, "measure", &measure, "method", &method,
                       "estimate", &estimate, "interval", &interval, "warnings", &warnings,
                       "confidence", &result->confidence, "runs", &runs, "hits", &hits, "steps",
                       &steps, "seed", &seed, "seconds", "prepare", &result->prepare_seconds,
                       "simulate", &result->simulate_seconds, "fingerprint", &print, "property",
                       &property, "markings", &markings, "lumped_parts", &lumped_parts, "exact",
                       &exact))
        return error_set(error, NOWHERE, "'%s', result %zu: %s", saved->path, i + 1, fault.text);
    if (!read_measure(measure, &result->measure) || !method_named(method, strlen(method)) ||
        !(json_is_number(estimate) || json_is_null(estimate)) || !json_is_array(warnings) ||
        hits < 0 || runs < hits || steps < 0 || seed < 0 || markings < 0 || lumped_parts < 0 ||
        !(result->confidence > 0 && result->confidence < 1))
        return error_set(error, NOWHERE,
                         "'%s', result %zu: its measure, method, estimate, warnings, counts or "
                         "confidence make no sense",
                         saved->path, i + 1);
    answer->net = net_of(saved, net, parameters);
    answer->fingerprint = strtoull(print, NULL, 16);
    result->measure.property = measure_label(property);
    SET_TEXT(result->method, method);
    result->runs = (uint64_t)runs, result->hits = (uint64_t)hits, result->steps = (uint64_t)steps;
    result->seed = (uint64_t)seed, result->markings = (uint64_t)markings, result->exact = exact;
    json_int_t earlier = json_integer_value(saved_field(saved, i, "earlier_runs"));
    result->earlier_runs = earlier > 0 && earlier <= runs ? (uint64_t)earlier : 0;
    result->lumped_parts = (uint32_t)lumped_parts;
    read_reductions(saved, i, result);
    result->estimate = wide_of(estimate, saved_field(saved, i, "log10_estimate"));
    result->std_error =
        json_is_number(saved_field(saved, i, "std_error"))
            ? wide_of(saved_field(saved, i, "std_error"), NULL)
            : wide_times(result->estimate, json_number_value(saved_field(saved, i, "rel_error")));
    result->interval = interval_of(interval, saved_field(saved, i, "log10_interval"));
    result->has_bounds = json_is_array(saved_field(saved, i, "bounds"));
    result->bounds =
        interval_of(saved_field(saved, i, "bounds"), saved_field(saved, i, "log10_bounds"));
    read_warnings(saved, i, warnings);
    read_sensitivities(saved_field(saved, i, "sensitivities"), result);
    return true;
}

static void release_document(void *document) {
    json_decref(document);
}

bool saved_read(Saved *saved, const NetFile *file, Error *error) {
    const char *path = file->path;
    *saved = (Saved){.path = path};
    const Source *source = source_decode(&saved->arena, path, file->bytes, file->length);
    json_error_t fault;
    saved->document = json_loadb(source->text, source->length, JSON_REJECT_DUPLICATES, &fault);
    if (saved->document || json_error_code(&fault) == json_error_out_of_memory)
        saved->adoption = memory_adopt(saved->document, release_document);
    if (!saved->document)
        return error_set(
            error, (Location){source, fault.position > 0 ? (uint32_t)fault.position - 1 : 0, 1},
            "this is not a result in JSON: %s", fault.text);
    const char *net = json_string_value(json_object_get(saved->document, "net"));
    saved->count = json_array_size(json_object_get(saved->document, "results"));
    if (json_integer_value(json_object_get(saved->document, "version")) != 1 || !net ||
        !saved->count || saved->count > MOST_RESULTS)
        return error_set(error, NOWHERE,
                         "'%s' is not a result of spnrare, version 1, with 1 to %d results", path,
                         MOST_RESULTS);
    saved->answers = memory_allocate(saved->count, sizeof(Answer));
    for (size_t i = 0; i < saved->count; i++)
        if (!read_answer(saved, i, net, error))
            return false;
    return true;
}

void saved_free(Saved *saved) {
    memory_release_adopted(saved->adoption);
    memory_free(saved->answers);
    arena_release(&saved->arena);
}

json_t *saved_field(const Saved *saved, size_t i, const char *name) {
    return json_object_get(json_array_get(json_object_get(saved->document, "results"), i), name);
}
