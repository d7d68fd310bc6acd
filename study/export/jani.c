/* A CTMC in JANI: one automaton with one location, and a line for each declaration and edge. */
#include "model/text/expr_text.h"
#include "study/export/formats.h"
#include "study/export/guarded_commands.h"

#include <math.h>
#include <string.h>

/* JANI's operators take two operands, and JSON readers limit nesting, so longer lists are halved.
 */
enum { LONGEST_FOLD = 16 };

static const char *const OPERATORS[] = {
    [EXPR_NOT] = "¬",      [EXPR_FLOOR] = "floor", [EXPR_CEIL] = "ceil", [EXPR_LOG] = "log",
    [EXPR_SUBTRACT] = "-", [EXPR_DIVIDE] = "/",    [EXPR_MODULO] = "%",  [EXPR_POWER] = "pow",
    [EXPR_LESS] = "<",     [EXPR_AT_MOST] = "≤",   [EXPR_GREATER] = ">", [EXPR_AT_LEAST] = "≥",
    [EXPR_EQUAL] = "=",    [EXPR_UNEQUAL] = "≠",   [EXPR_ADD] = "+",     [EXPR_MULTIPLY] = "*",
    [EXPR_MIN] = "min",    [EXPR_MAX] = "max",     [EXPR_AND] = "∧",     [EXPR_OR] = "∨",
};

static void write_escaped(FILE *out, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < ' ')
            fprintf(out, "\\u%04x", *at);
        else
            fprintf(out, *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
    }
}

static void write_string(FILE *out, const char *text) {
    fputc('"', out);
    write_escaped(out, text);
    fputc('"', out);
}

static void write_formula(FILE *out, const Formula *formula);

static void write_after(FILE *out, const char *before, const Formula *formula) {
    fputs(before, out);
    write_formula(out, formula);
}

static void write_fold(FILE *out, ExprKind kind, const Formula *const *operands, uint32_t count) {
    if (count == 1) {
        write_formula(out, operands[0]);
        return;
    }
    uint32_t left = count > LONGEST_FOLD ? count / 2 : count - 1;
    fprintf(out, "{\"op\": \"%s\", \"left\": ", OPERATORS[kind]);
    write_fold(out, kind, operands, left);
    fputs(", \"right\": ", out);
    write_fold(out, kind, operands + left, count - left);
    fputc('}', out);
}

static void write_formula(FILE *out, const Formula *formula) {
    if (formula->text) {
        fprintf(out, formula->kind == EXPR_NUMBER ? "%s" : "\"%s\"", formula->text);
    } else if (formula->kind == EXPR_IF) {
        write_after(out, "{\"op\": \"ite\", \"if\": ", formula->operands[0]);
        write_after(out, ", \"then\": ", formula->operands[1]);
        write_after(out, ", \"else\": ", formula->operands[2]);
        fputc('}', out);
    } else if (formula->count == 1) {
        fprintf(out, "{\"op\": \"%s\", \"exp\": ", OPERATORS[formula->kind]);
        write_formula(out, formula->operands[0]);
        fputc('}', out);
    } else {
        write_fold(out, formula->kind, formula->operands, formula->count);
    }
}

static void next_item(FILE *out, uint32_t position) {
    fputs(position ? ",\n    " : "\n    ", out);
}

/* Opens a declaration, with the net's own name for it as a comment if that had to change. */
static void open_named(FILE *out, uint32_t position, const char *identifier, const char *name) {
    next_item(out, position);
    fprintf(out, "{\"name\": \"%s\"", identifier);
    if (strcmp(identifier, name) != 0) {
        fputs(", \"comment\": ", out);
        write_string(out, name);
    }
}

static void write_constants(FILE *out, const GuardedCommands *model) {
    fputs("  \"constants\": [", out);
    for (uint32_t i = 0; i < model->net->parameter_count; i++) {
        const Formula *constant = model->lowering.parameters[i];
        open_named(out, i, constant->text, model->net->parameters[i].name);
        fprintf(out, ", \"type\": \"%s\"", constant->sort == SORT_INT ? "int" : "real");
        write_after(out, ", \"value\": ", model->definitions[i]);
        fputc('}', out);
    }
    fputs("],\n", out);
}

static void write_variables(FILE *out, const GuardedCommands *model) {
    fputs("  \"variables\": [", out);
    for (uint32_t p = 0; p < model->net->place_count; p++) {
        open_named(out, p, model->lowering.places[p]->text, model->net->places[p].name);
        if (model->ceilings[p] < MAX_TOKENS)
            fprintf(out,
                    ", \"type\": {\"kind\": \"bounded\", \"base\": \"int\", \"lower-bound\": 0, "
                    "\"upper-bound\": %d}",
                    model->ceilings[p]);
        else
            fputs(", \"type\": \"int\"", out);
        fprintf(out, ", \"initial-value\": %d}", model->net->initial[p]);
    }
    if (model->started) {
        open_named(out, 1, model->started, "the taboo set counts from the first firing on");
        fputs(", \"type\": \"bool\", \"initial-value\": false}", out);
    }
    for (uint32_t m = 0; m < model->net->measure_count; m++)
        if (model->rewards[m].rate) {
            open_named(out, 1, model->rewards[m].name, model->net->measures[m].reward_text.text);
            fputs(", \"type\": \"real\", \"transient\": true, \"initial-value\": 0}", out);
        }
    fputs("],\n", out);
}

static void write_edge(FILE *out, const GuardedCommands *model, uint32_t number) {
    const GuardedCommand *command = &model->commands[number];
    Arcs effect = model->net->transitions[number].effect;
    next_item(out, number);
    fprintf(out, "{\"location\": \"l\", \"action\": \"%s\"", command->action);
    write_after(out, ",\n     \"guard\": {\"exp\": ", command->guard);
    write_after(out, "},\n     \"rate\": {\"exp\": ", command->rate);
    fputs("},\n     \"destinations\": [{\"location\": \"l\", \"assignments\": [", out);
    for (uint32_t i = 0; i < effect.count; i++) {
        fprintf(out, "%s{\"ref\": \"%s\"", i ? ", " : "",
                model->lowering.places[effect.items[i].place]->text);
        write_after(out, ", \"value\": ", command->updates[i]);
        fputc('}', out);
    }
    if (model->started)
        fprintf(out, "%s{\"ref\": \"%s\", \"value\": true}", effect.count ? ", " : "",
                model->started);
    fputs("]}]}", out);
}

static void write_location(FILE *out, const GuardedCommands *model) {
    uint32_t count = 0;
    fputs("{\"name\": \"l\"", out);
    for (uint32_t m = 0; m < model->net->measure_count; m++) {
        if (!model->rewards[m].rate)
            continue;
        fputs(count ? "" : ", \"transient-values\": [", out);
        next_item(out, count++);
        fprintf(out, "{\"ref\": \"%s\"", model->rewards[m].name);
        write_after(out, ", \"value\": ", model->rewards[m].rate);
        fputc('}', out);
    }
    fputs(count ? "]}" : "}", out);
}

static void write_system(FILE *out, const GuardedCommands *model) {
    const Net *net = model->net;
    fputs("  \"actions\": [", out);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        open_named(out, t, model->commands[t].action, net->transitions[t].name);
        fputc('}', out);
    }
    fprintf(out, "],\n  \"automata\": [{\"name\": \"%s\", \"locations\": [", model->name);
    write_location(out, model);
    fputs("], \"initial-locations\": [\"l\"], \"edges\": [", out);
    for (uint32_t t = 0; t < net->transition_count; t++)
        write_edge(out, model, t);
    fprintf(out, "]}],\n  \"system\": {\"elements\": [{\"automaton\": \"%s\"}], \"syncs\": [",
            model->name);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const char *action = model->commands[t].action;
        next_item(out, t);
        fprintf(out, "{\"synchronise\": [\"%s\"], \"result\": \"%s\"}", action, action);
    }
    fputs("]},\n", out);
}

static void write_until(FILE *out, const GuardedCommands *model, const Measure *measure,
                        const char *time) {
    fputs("{\"op\": \"Pmin\", \"exp\": {\"op\": \"U\", \"left\": ", out);
    if (measure_has(measure, TRAIT_TABOO)) {
        write_after(out, "{\"op\": \"¬\", \"exp\": ", model->taboo);
        fputc('}', out);
    } else {
        fputs("true", out);
    }
    write_after(out, ", \"right\": ", model->goal);
    NumberText opening = number_text(measure->opening);
    if (isinf(measure->horizon))
        fprintf(out, ", \"time-bounds\": {\"lower\": %s}", opening.text);
    else if (measure_has(measure, TRAIT_INSTANT | TRAIT_WINDOW))
        fprintf(out, ", \"time-bounds\": {\"lower\": %s, \"upper\": %s}",
                measure_has(measure, TRAIT_WINDOW) ? opening.text : time, time);
    else if (measure_has(measure, TRAIT_HORIZON))
        fprintf(out, ", \"time-bounds\": {\"upper\": %s}", time);
    fputc('}', out);
}

static void write_expectation(FILE *out, const GuardedCommands *model, const Measure *measure,
                              const char *reward) {
    fprintf(out, "{\"op\": \"Emin\", \"exp\": \"%s\"", reward);
    if (!measure_has(measure, TRAIT_INSTANT))
        fputs(", \"accumulate\": [\"time\"]", out);
    if (measure_has(measure, TRAIT_HORIZON))
        fprintf(out, ", \"time-instant\": %s", number_text(measure->horizon).text);
    else
        write_after(out, ", \"reach\": ", model->goal);
}

static void write_query(FILE *out, const GuardedCommands *model, uint32_t number) {
    const Measure *measure = &model->net->measures[number];
    NumberText time = number_text(measure->horizon);
    switch (measure->kind) {
    case MEASURE_MEAN:
        fprintf(out, "{\"op\": \"Smin\", \"exp\": \"%s\"", model->rewards[number].name);
        break;
    case MEASURE_MEAN_AT:
    case MEASURE_ACCUMULATED_BY:
    case MEASURE_ACCUMULATED:
        write_expectation(out, model, measure, model->rewards[number].name);
        break;
    case MEASURE_MTTF:
        write_after(out, "{\"op\": \"Emin\", \"exp\": 1, \"accumulate\": [\"time\"], \"reach\": ",
                    model->goal);
        break;
    case MEASURE_UNAVAILABILITY:
        write_after(out, "{\"op\": \"Smin\", \"exp\": ", model->goal);
        break;
    case MEASURE_INTERVAL_UNAVAILABILITY:
        write_after(out, "{\"op\": \"Emin\", \"exp\": {\"op\": \"ite\", \"if\": ", model->goal);
        fprintf(out,
                ", \"then\": {\"op\": \"/\", \"left\": 1, \"right\": %s}, \"else\": 0}, "
                "\"accumulate\": [\"time\"], \"time-instant\": %s",
                time.text, time.text);
        break;
    default:
        write_until(out, model, measure, time.text);
    }
    fputc('}', out);
}

static void write_values(FILE *out, const GuardedCommands *model, uint32_t number) {
    Threshold threshold = model->net->measures[number].threshold;
    if (threshold.relation != EXPR_NUMBER)
        fprintf(out, "{\"op\": \"%s\", \"left\": ", OPERATORS[threshold.relation]);
    write_query(out, model, number);
    if (threshold.relation != EXPR_NUMBER)
        fprintf(out, ", \"right\": %s}", number_text(threshold.bound).text);
}

/* Properties must differ in name. Of the earlier measures, how many are named like this one? */
static uint32_t count_namesakes(const Net *net, uint32_t number) {
    MeasureName name = measure_name(&net->measures[number]);
    uint32_t count = 0;
    for (uint32_t m = 0; m < number; m++)
        count += strcmp(measure_name(&net->measures[m]).text, name.text) == 0;
    return count;
}

static void write_properties(FILE *out, const GuardedCommands *model) {
    fputs("  \"properties\": [", out);
    for (uint32_t m = 0; m < model->net->measure_count; m++) {
        const Measure *measure = &model->net->measures[m];
        uint32_t namesakes = count_namesakes(model->net, m);
        next_item(out, m);
        fputs("{\"name\": \"", out);
        write_escaped(out, measure_name(measure).text);
        if (namesakes)
            fprintf(out, "_%u", namesakes + 1);
        fputs("\", \"expression\": {\"op\": \"filter\", \"fun\": \"values\", "
              "\"states\": {\"op\": \"initial\"},\n     \"values\": ",
              out);
        write_values(out, model, m);
        fputs("}}", out);
    }
    fputs("]\n", out);
}

bool export_write_jani(const Net *net, FILE *out, Error *error) {
    GuardedCommands model;
    bool built = guarded_commands_build(&model, net, "JANI", error);
    if (built) {
        fputs("{\n  \"jani-version\": 1,\n  \"name\": ", out);
        write_string(out, net->name);
        fputs(",\n  \"type\": \"ctmc\",\n  \"features\": [\"derived-operators\"],\n", out);
        write_constants(out, &model);
        write_variables(out, &model);
        write_system(out, &model);
        write_properties(out, &model);
        fputs("}\n", out);
    }
    guarded_commands_free(&model);
    return built;
}
