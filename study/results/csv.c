/* One line for each result, quoted as in RFC 4180. */
#include "study/results/results.h"
#include "study/writing/text_buffer.h"

#include <inttypes.h>

/* A spreadsheet would run a field that starts like a formula; an apostrophe keeps it text. */
static void write_field(const char *text, FILE *out) {
    bool formula = *text && strchr("=+-@\t\r", *text), quoted = strpbrk(text, ",\"\r\n");
    fprintf(out, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputs(quoted ? "\"" : "", out);
}

static void write_text(const char *text, FILE *out) {
    write_field(text, out);
    fputc(',', out);
}

/* A saved result may bring any text as a code. */
static void write_warnings(const Answer *answer, FILE *out) {
    TextBuffer codes;
    text_buffer_open(&codes);
    for (size_t i = 0; i < answer_warning_count(answer); i++)
        fprintf(codes.stream, "%s%s", i ? " " : "", answer_warning(answer, i).code);
    text_buffer_close(&codes);
    write_field(codes.text, out);
    memory_free(codes.text);
}

static void write_number(double number, FILE *out) {
    if (!isnan(number))
        fprintf(out, "%.15g", number);
    fputc(',', out);
}

static void write_wide(Wide number, FILE *out) {
    if (wide_fits_double(number) || !wide_is_finite(number))
        write_number(wide_double(number), out);
    else
        fprintf(out, "%s,", wide_text(number, 15, ROUND_NEAREST).text);
}

/* The columns are those of `model`. */
static void write_sensitivities(const Result *model, const Result *result, FILE *out) {
    for (unsigned k = 0; k < model->sensitivity_count; k++) {
        Sensitivity found = {.estimate = wide(NAN), .std_error = wide(NAN), .elasticity = NAN};
        for (unsigned i = 0; i < result->sensitivity_count; i++)
            if (strcmp(result->sensitivities[i].parameter, model->sensitivities[k].parameter) == 0)
                found = result->sensitivities[i];
        write_wide(found.estimate, out);
        write_wide(found.std_error, out);
        write_number(found.elasticity, out);
    }
}

/* A list may be of another length in each net of a sweep. */
static double parameter_value(const Net *net, const char *name, uint32_t likely) {
    for (uint32_t i = 0; i < net->parameter_count; i++) {
        const Parameter *parameter = &net->parameters[(likely + i) % net->parameter_count];
        if (strcmp(parameter->name, name) == 0)
            return parameter->value->value;
    }
    return NAN;
}

static void write_line(const Net *net, const Result *model, const Answer *answer,
                       bool has_properties, bool has_times, FILE *out) {
    const Result *result = &answer->result;
    write_text(net->name, out);
    for (uint32_t i = 0; i < net->parameter_count; i++)
        write_number(parameter_value(answer->net, net->parameters[i].name, i), out);
    if (has_properties)
        write_text(result->measure.property.text, out);
    write_text(measure_name(&result->measure).text, out);
    if (has_times)
        write_number(answer->is_on_curve ? result->measure.horizon : NAN, out);
    write_text(result->method, out);
    write_wide(result->estimate, out);
    write_number(wide_is_zero(result->estimate) ? NAN : wide_log10(result->estimate), out);
    write_wide(result->std_error, out);
    write_number(result_relative_error(result), out);
    write_number(result->confidence, out);
    write_wide(result->interval.low, out);
    write_wide(result->interval.high, out);
    write_wide(result->has_bounds ? result->bounds.low : wide(NAN), out);
    write_wide(result->has_bounds ? result->bounds.high : wide(NAN), out);
    fprintf(out, "%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%.6f,", result->runs,
            result->hits, result->steps, result->seed,
            result->prepare_seconds + result->simulate_seconds);
    write_sensitivities(model, result, out);
    write_warnings(answer, out);
    fputc('\n', out);
}

void results_write_csv(const Answer *answers, size_t count, FILE *out) {
    const Net *net = answers->net;
    const Result *model = &answers->result;
    bool has_properties = false, has_times = false;
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        has_properties = has_properties || *answer->result.measure.property.text;
        has_times = has_times || answer->is_on_curve;
        net = answer->net->parameter_count > net->parameter_count ? answer->net : net;
        model =
            answer->result.sensitivity_count > model->sensitivity_count ? &answer->result : model;
    }
    fputs("net,", out);
    for (uint32_t i = 0; i < net->parameter_count; i++)
        write_text(net->parameters[i].name, out);
    fputs(has_properties ? "property," : "", out);
    fputs(has_times ? "measure,time," : "measure,", out);
    fputs("method,estimate,log10_estimate,std_error,rel_error,confidence,interval_low,"
          "interval_high,bound_low,bound_high,runs,hits,steps,seed,seconds,",
          out);
    for (unsigned i = 0; i < 3 * model->sensitivity_count; i++) {
        char heading[sizeof model->sensitivities->parameter + 32];
        snprintf(heading, sizeof heading, "%s_%s",
                 (const char *[]){"derivative", "std_error", "elasticity"}[i % 3],
                 model->sensitivities[i / 3].parameter);
        write_text(heading, out);
    }
    fputs("warnings\n", out);
    for (size_t i = 0; i < count; i++)
        write_line(net, model, &answers[i], has_properties, has_times, out);
}
