#include "study/export/spn.h"

#include "model/base/memory.h"
#include "model/text/expr_text.h"
#include "model/text/naming.h"
#include "study/export/formats.h"

#include <string.h>

/* It takes ownership of `text`. */
static void write_text(FILE *out, const char *before, char *text, const char *after) {
    fprintf(out, "%s%s%s", before, text, after);
    memory_free(text);
}

static bool in_same_list(const Parameter *a, const Parameter *b) {
    return a->list && b->list && strcmp(a->list, b->list) == 0;
}

void spn_write_parameters(const Net *net, FILE *out) {
    bool is_fixed = false;
    for (uint32_t i = 0; i < net->parameter_count; i++) {
        const Parameter *parameter = &net->parameters[i];
        const char *list = parameter->list;
        bool first = i == 0 || !in_same_list(parameter - 1, parameter);
        bool last = i + 1 == net->parameter_count || !in_same_list(parameter, parameter + 1);
        if (first)
            write_text(out, "param ", name_declaration_text(list ? list : parameter->name),
                       list ? " = [" : " = ");
        write_text(out, first ? "" : ", ", expr_text(net, parameter->value->operands[0]), "");
        is_fixed = (is_fixed && !first) || parameter->value->fixed;
        if (last)
            fprintf(out, "%s%s\n", list ? "]" : "",
                    is_fixed
                        ? "  # some of its uses are now numbers; to change it, export again with -D"
                        : "");
    }
}

void spn_write_clauses(const Net *net, const Transition *transition, const char *gap, FILE *out) {
    if (transition->guard->kind != EXPR_NUMBER || transition->guard->value == 0)
        write_text(out, "when ", expr_text(net, transition->guard), gap);
    write_text(out, "", transition_timing_text(net, transition), "");
    if (transition->order_given)
        fprintf(out, "%sorder %d", gap, transition->order);
    if (transition->role_given)
        fprintf(out, "%srole %s", gap, transition->role == ROLE_FAILURE ? "failure" : "repair");
}

void spn_write_question(const Net *net, FILE *out) {
    write_text(out, "goal ", expr_text(net, net->goal), "\n");
    if (net->taboo_given)
        write_text(out, "taboo ", expr_text(net, net->taboo), "\n");
    for (uint32_t m = 0; m < net->measure_count; m++) {
        const Measure *measure = &net->measures[m];
        const MeasureForm *form = &MEASURE_FORMS[measure->kind];
        fprintf(out, "measure %s", form->name);
        if (measure->reward)
            write_text(out, "(", reward_text(net, measure->reward), "");
        if (measure_has(measure, TRAIT_WINDOW))
            fprintf(out, "(%s", number_text(measure->opening).text);
        if (measure_has(measure, TRAIT_HORIZON))
            fprintf(out, "%s%s", measure_has(measure, TRAIT_REWARD | TRAIT_WINDOW) ? ", " : "(",
                    isinf(measure->horizon) ? "1/0" : number_text(measure->horizon).text);
        if (measure_has(measure, TRAIT_DOWNTIME))
            fprintf(out, ", %s", number_text(measure->downtime).text);
        fputs(form->arguments ? ")\n" : "\n", out);
    }
}

bool export_write_spn(const Net *net, FILE *out, Error *error) {
    (void)error;
    write_text(out, "net ", name_declaration_text(net->name), "\n\n");
    spn_write_parameters(net, out);
    fputs(net->parameter_count ? "\n" : "", out);
    for (uint32_t p = 0; p < net->place_count; p++) {
        write_text(out, "place ", name_declaration_text(net->places[p].name), "");
        if (net->initial[p])
            fprintf(out, " = %d", net->initial[p]);
        fputc('\n', out);
    }
    fputc('\n', out);
    Arena arena = {0};
    net = net_with_lets_named(net, &arena);
    for (uint32_t i = 0; i < net->let_count; i++) {
        write_text(out, "let ", name_declaration_text(net->lets[i].name), " = ");
        write_text(out, "", expr_text(net, net->lets[i].value),
                   i + 1 < net->let_count ? "\n" : "\n\n");
    }
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        write_text(out, "transition ", name_declaration_text(transition->name), ": ");
        write_text(out, "", transition_arcs_text(net, transition), "\n    ");
        spn_write_clauses(net, transition, "\n    ", out);
        fputc('\n', out);
    }
    fputc('\n', out);
    spn_write_question(net, out);
    arena_release(&arena);
    return true;
}
