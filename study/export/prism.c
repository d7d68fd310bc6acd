/* A CTMC in PRISM's language: one module, with the properties in comments at the end. */
#include "model/text/expr_text.h"
#include "model/text/printer.h"
#include "study/export/formats.h"
#include "study/export/guarded_commands.h"

#include <math.h>
#include <string.h>

static NodeShape shape_of(const void *node) {
    const Formula *formula = node;
    return (NodeShape){formula->kind, formula->count, formula->text && formula->text[0] == '-'};
}

static const void *operand_of(const void *node, uint32_t number) {
    return ((const Formula *)node)->operands[number];
}

static void write_leaf(PrintedText *text, const void *context, const void *node) {
    (void)context;
    printer_append(text, ((const Formula *)node)->text);
}

static const Syntax PRISM_SYNTAX = {
    .operators =
        {
            [EXPR_NOT] = {BINDS_NOT, "!", ""},
            [EXPR_FLOOR] = {BINDS_ATOM, "floor(", ""},
            [EXPR_CEIL] = {BINDS_ATOM, "ceil(", ""},
            [EXPR_LOG] = {BINDS_ATOM, "log(", ", "},
            [EXPR_SUBTRACT] = {BINDS_SUM, "", " - "},
            [EXPR_DIVIDE] = {BINDS_PRODUCT, "", " / "},
            [EXPR_MODULO] = {BINDS_ATOM, "mod(", ", "},
            [EXPR_POWER] = {BINDS_ATOM, "pow(", ", "},
            [EXPR_LESS] = {BINDS_COMPARISON, "", " < "},
            [EXPR_AT_MOST] = {BINDS_COMPARISON, "", " <= "},
            [EXPR_GREATER] = {BINDS_COMPARISON, "", " > "},
            [EXPR_AT_LEAST] = {BINDS_COMPARISON, "", " >= "},
            [EXPR_EQUAL] = {BINDS_COMPARISON, "", " = "},
            [EXPR_UNEQUAL] = {BINDS_COMPARISON, "", " != "},
            [EXPR_ADD] = {BINDS_SUM, "", " + "},
            [EXPR_MULTIPLY] = {BINDS_PRODUCT, "", " * "},
            [EXPR_MIN] = {BINDS_ATOM, "min(", ", "},
            [EXPR_MAX] = {BINDS_ATOM, "max(", ", "},
            [EXPR_AND] = {BINDS_AND, "", " & "},
            [EXPR_OR] = {BINDS_OR, "", " | "},
            [EXPR_IF] = {BINDS_IF, "", " ? "},
        },
    .operands =
        {
            [BINDS_IF] = {BINDS_OR, BINDS_OR},
            [BINDS_OR] = {BINDS_AND, BINDS_AND},
            [BINDS_AND] = {BINDS_NOT, BINDS_NOT},
            [BINDS_NOT] = {BINDS_ATOM, BINDS_ATOM},
            [BINDS_COMPARISON] = {BINDS_SUM, BINDS_SUM},
            [BINDS_SUM] = {BINDS_SUM, BINDS_PRODUCT},
            [BINDS_PRODUCT] = {BINDS_PRODUCT, BINDS_ATOM},
            [BINDS_ATOM] = {BINDS_IF, BINDS_IF},
        },
    .before_else = " : ",
    .else_branch = BINDS_OR,
    .after_lone_condition = "",
    .encloses_negatives = true,
    .shape = shape_of,
    .operand = operand_of,
    .write_leaf = write_leaf,
};

static void write_formula(FILE *out, const Formula *formula, Precedence loosest) {
    PrintedText text = {0};
    printer_write(&text, &PRISM_SYNTAX, NULL, formula, loosest);
    fputs(text.items, out);
    memory_free(text.items);
}

/* Ends a line, with the net's own name for what it declares if that had to change. */
static void end_line(FILE *out, const char *identifier, const char *name) {
    if (strcmp(identifier, name) != 0) {
        fputs(" // was ", out);
        for (const char *at = name; *at; at++)
            fputc((unsigned char)*at < ' ' ? ' ' : *at, out);
    }
    fputc('\n', out);
}

static void write_preamble(FILE *out, const GuardedCommands *model) {
    fputs("// Written by spnrare. The ranges, and the guards that keep to them, are proved\n"
          "// for these constants and initial values. For others, export again with -D.\n",
          out);
    bool bounded = true;
    for (uint32_t p = 0; p < model->net->place_count; p++)
        bounded = bounded && model->ceilings[p] < MAX_TOKENS;
    if (!bounded)
        fputs("// No bound was proved for the variables of type int. The explicit engine\n"
              "// (-explicit) takes them if finitely many states can be reached, and the\n"
              "// simulator (-sim) in any case.\n",
              out);
    fputs("\nctmc\n\n", out);
}

static void write_constants(FILE *out, const GuardedCommands *model) {
    for (uint32_t i = 0; i < model->net->parameter_count; i++) {
        const Formula *constant = model->lowering.parameters[i];
        fprintf(out, "const %s %s = ", constant->sort == SORT_INT ? "int" : "double",
                constant->text);
        write_formula(out, model->definitions[i], BINDS_IF);
        fputc(';', out);
        end_line(out, constant->text, model->net->parameters[i].name);
    }
    fputs(model->net->parameter_count ? "\n" : "", out);
}

static void write_variables(FILE *out, const GuardedCommands *model) {
    for (uint32_t p = 0; p < model->net->place_count; p++) {
        const char *name = model->lowering.places[p]->text;
        if (model->ceilings[p] < MAX_TOKENS)
            fprintf(out, "  %s : [0..%d]", name, model->ceilings[p]);
        else
            fprintf(out, "  %s : int", name);
        fprintf(out, " init %d;", model->net->initial[p]);
        end_line(out, name, model->net->places[p].name);
    }
    if (model->started)
        fprintf(out, "  %s : bool init false; // the taboo set counts from the first firing on\n",
                model->started);
    fputc('\n', out);
}

static void write_command(FILE *out, const GuardedCommands *model, uint32_t number) {
    const GuardedCommand *command = &model->commands[number];
    Arcs effect = model->net->transitions[number].effect;
    fprintf(out, "  [%s] ", command->action);
    write_formula(out, command->guard, BINDS_AND);
    if (command->room) { /* the symbolic engines check even states that cannot be reached */
        fputs(" & ", out);
        write_formula(out, command->room, BINDS_AND);
    }
    fputs(" -> ", out);
    write_formula(out, command->rate, BINDS_PRODUCT);
    fputs(" : ", out);
    for (uint32_t i = 0; i < effect.count; i++) {
        fprintf(out, "%s(%s' = ", i ? " & " : "",
                model->lowering.places[effect.items[i].place]->text);
        write_formula(out, command->updates[i], BINDS_IF);
        fputc(')', out);
    }
    if (model->started)
        fprintf(out, "%s(%s' = true)", effect.count ? " & " : "", model->started);
    fputs(effect.count || model->started ? ";" : "true;", out);
    end_line(out, command->action, model->net->transitions[number].name);
}

static void write_between(FILE *out, const char *before, const Formula *formula,
                          const char *after) {
    fputs(before, out);
    write_formula(out, formula, BINDS_OR);
    fputs(after, out);
}

static bool asks_for(const Net *net, MeasureTrait trait) {
    for (uint32_t m = 0; m < net->measure_count; m++)
        if (measure_has(&net->measures[m], trait))
            return true;
    return false;
}

/* PRISM would read a whole number as an int, which may be too small for it. */
static NumberText real_text(double number) {
    NumberText text = number_text(number);
    size_t length = strlen(text.text);
    if (fabs(number) > INT32_MAX && !strpbrk(text.text, ".e"))
        snprintf(text.text + length, sizeof text.text - length, ".0");
    return text;
}

/* PRISM takes no negative reward, so gains and losses are structures of their own. */
static void write_reward(FILE *out, StateReward reward) {
    fprintf(out, "\nrewards \"%s\"\n  true : ", reward.name);
    if (reward.may_be_negative) {
        write_between(out, "max(0, ", reward.rate, ");\nendrewards\n");
        fprintf(out, "\nrewards \"%s_loss\"\n  true : ", reward.name);
        write_between(out, "max(0, -(", reward.rate, "));\nendrewards\n");
    } else {
        write_between(out, "", reward.rate, ";\nendrewards\n");
    }
}

static void write_expectation(FILE *out, const Measure *measure, const char *name,
                              const char *ending) {
    fprintf(out, "R{\"%s%s\"}=? [ ", name, ending);
    if (measure_has(measure, TRAIT_HORIZON))
        fprintf(out, "%s%s ]", measure_has(measure, TRAIT_INSTANT) ? "I=" : "C<=",
                real_text(measure->horizon).text);
    else
        fputs(measure_needs_goal(measure) ? "F \"goal\" ]" : "S ]", out);
}

static void write_reward_query(FILE *out, const Measure *measure, StateReward reward) {
    fputs(reward.may_be_negative ? "(" : "", out);
    write_expectation(out, measure, reward.name, "");
    if (reward.may_be_negative) {
        fputs(") - (", out);
        write_expectation(out, measure, reward.name, "_loss");
        fputc(')', out);
    }
}

static void write_goal_query(FILE *out, const Measure *measure) {
    NumberText time = real_text(measure->horizon), opening = real_text(measure->opening);
    switch (measure->kind) {
    case MEASURE_REACH:
        fputs("P=? [ !\"taboo\" U \"goal\" ]", out);
        break;
    case MEASURE_REACH_BY:
        fprintf(out, "P=? [ !\"taboo\" U<=%s \"goal\" ]", time.text);
        break;
    case MEASURE_REACH_WITHIN:
        if (isinf(measure->horizon))
            fprintf(out, "P=? [ !\"taboo\" U>=%s \"goal\" ]", opening.text);
        else
            fprintf(out, "P=? [ !\"taboo\" U[%s,%s] \"goal\" ]", opening.text, time.text);
        break;
    case MEASURE_UNRELIABILITY:
        fprintf(out, "P=? [ F<=%s \"goal\" ]", time.text);
        break;
    case MEASURE_MTTF:
        fputs("R{\"time\"}=? [ F \"goal\" ]", out);
        break;
    case MEASURE_UNAVAILABILITY:
        fputs("S=? [ \"goal\" ]", out);
        break;
    case MEASURE_POINT_UNAVAILABILITY:
        fprintf(out, "P=? [ F=%s \"goal\" ]", time.text);
        break;
    default:
        fprintf(out, "(R{\"downtime\"}=? [ C<=%s ]) / %s", time.text, time.text);
    }
}

static void write_property(FILE *out, const Measure *measure, StateReward reward) {
    Threshold threshold = measure->threshold;
    bool compares = threshold.relation != EXPR_NUMBER;
    fprintf(out, "// %s\n// property: %s", measure_name(measure).text, compares ? "(" : "");
    if (reward.rate)
        write_reward_query(out, measure, reward);
    else
        write_goal_query(out, measure);
    if (compares)
        fprintf(out, ")%s%s", PRISM_SYNTAX.operators[threshold.relation].between,
                real_text(threshold.bound).text);
    fputc('\n', out);
}

static void write_question(FILE *out, const GuardedCommands *model) {
    write_between(out, "label \"goal\" = ", model->goal, ";\n");
    if (model->taboo)
        write_between(out, "label \"taboo\" = ", model->taboo, ";\n");
    if (asks_for(model->net, TRAIT_MEAN_TIME))
        fputs("\nrewards \"time\"\n  true : 1;\nendrewards\n", out);
    if (asks_for(model->net, TRAIT_AVERAGED))
        write_between(out, "\nrewards \"downtime\"\n  ", model->goal, " : 1;\nendrewards\n");
    for (uint32_t m = 0; m < model->net->measure_count; m++)
        if (model->rewards[m].rate)
            write_reward(out, model->rewards[m]);
    fputs("\n// For a file of properties: sed -n 's|^// property: ||p' FILE\n", out);
    for (uint32_t m = 0; m < model->net->measure_count; m++)
        write_property(out, &model->net->measures[m], model->rewards[m]);
}

static void write_ctmc(FILE *out, const GuardedCommands *model) {
    write_preamble(out, model);
    write_constants(out, model);
    fprintf(out, "module %s", model->name);
    end_line(out, model->name, model->net->name);
    write_variables(out, model);
    for (uint32_t t = 0; t < model->net->transition_count; t++)
        write_command(out, model, t);
    fputs("endmodule\n\n", out);
    write_question(out, model);
}

bool export_write_prism(const Net *net, FILE *out, Error *error) {
    GuardedCommands model;
    bool built = guarded_commands_build(&model, net, "PRISM", error);
    if (built)
        write_ctmc(out, &model);
    guarded_commands_free(&model);
    return built;
}
