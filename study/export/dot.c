#include "study/export/dot.h"

#include "model/base/memory.h"
#include "model/text/arrays.h"
#include "model/text/brief.h"
#include "model/text/expr_text.h"
#include "study/writing/graphviz.h"
#include "study/writing/text_buffer.h"

#include <string.h>

enum {
    MOST_DOTS = 3,       /* more tokens are shown as a number */
    MOST_LETS = 6,       /* that the caption explains */
    MOST_TO_DRAW = 2000, /* places, transitions and arcs */
};

static const char *const TRANSITION_STYLES[] = {
    [TIMING_RATE] = "fillcolor=white",
    [TIMING_IMMEDIATE] = "fillcolor=black, fontcolor=white",
    [TIMING_DELAY] = "fillcolor=gray82",
};

typedef struct {
    const Net *net;
    FILE *out;
    Brief brief;
    NetArrays arrays;
    size_t parts; /* drawn so far */
} Drawing;

/* Adds a clause to a label, on lines of its own. */
static void add_clause(Drawing *drawing, FILE *label, const char *keyword, const Expr *expr) {
    fputc('\n', label);
    graphviz_write_wrapped(label, arena_format(&drawing->brief.arena, "%s%s", keyword,
                                               brief_expr(&drawing->brief, expr)));
}

static void write_label(Drawing *drawing, TextBuffer *label) {
    fputs("label=", drawing->out);
    graphviz_write_string(drawing->out, text_buffer_keep(label, &drawing->brief.arena));
}

static void write_caption(Drawing *drawing) {
    const Net *net = drawing->net;
    TextBuffer label;
    text_buffer_open(&label);
    fputs(net->name, label.stream);
    add_clause(drawing, label.stream, "goal ", net->goal);
    if (net->taboo_given)
        add_clause(drawing, label.stream, "taboo ", net->taboo);
    for (uint32_t i = 0; i < net->let_count && i < MOST_LETS; i++) {
        fprintf(label.stream, "\n%s = ", net->lets[i].name);
        graphviz_write_wrapped(label.stream, brief_let(&drawing->brief, i));
    }
    fputs("  ", drawing->out);
    write_label(drawing, &label);
    fputs(";\n", drawing->out);
}

static void write_place(Drawing *drawing, uint32_t place) {
    const ArrayElement *element = &drawing->arrays.places[place];
    Tokens tokens = drawing->net->initial[place];
    TextBuffer label;
    text_buffer_open(&label);
    fprintf(label.stream, "%s%s", element->name, tokens ? "\n" : "");
    if (tokens > MOST_DOTS)
        fprintf(label.stream, "%d ●", tokens);
    for (Tokens i = 0; tokens <= MOST_DOTS && i < tokens; i++)
        fputs("●", label.stream);
    if (element->count > 1)
        fprintf(label.stream, "\n%u places", element->count);
    fprintf(drawing->out, "  p%u [shape=circle, margin=0.02, fillcolor=\"#e8f0fa\", %s", place,
            element->count > 1 ? "peripheries=2, " : "");
    write_label(drawing, &label);
    fputs("];\n", drawing->out);
    drawing->parts++;
}

static void add_timing(Drawing *drawing, FILE *label, const Transition *transition) {
    if (transition->timing == TIMING_DELAY) {
        char *text = transition_timing_text(drawing->net, transition);
        fputc('\n', label);
        graphviz_write_wrapped(label, text);
        memory_free(text);
        return;
    }
    add_clause(drawing, label, transition->timing == TIMING_RATE ? "rate " : "weight ",
               transition->rate);
    if (transition->timing == TIMING_IMMEDIATE && transition->priority != 1)
        fprintf(label, " priority %d", transition->priority);
}

static void write_transition(Drawing *drawing, uint32_t number) {
    const Transition *transition = &drawing->net->transitions[number];
    const ArrayElement *element = &drawing->arrays.transitions[number];
    TextBuffer label;
    text_buffer_open(&label);
    fputs(element->name, label.stream);
    if (element->count > 1)
        fprintf(label.stream, "\n%u transitions, such as %s:", element->count, transition->name);
    if (transition->guard->kind != EXPR_NUMBER || transition->guard->value == 0)
        add_clause(drawing, label.stream, "when ", transition->guard);
    add_timing(drawing, label.stream, transition);
    fprintf(drawing->out, "  t%u [shape=box, %s, %s", number, TRANSITION_STYLES[transition->timing],
            element->count > 1 ? "peripheries=2, " : "");
    write_label(drawing, &label);
    fputs("];\n", drawing->out);
    drawing->parts++;
}

/* The arcs to the places of one array stand once. */
static void write_arcs(Drawing *drawing, uint32_t transition, Arcs arcs, bool are_inputs) {
    for (uint32_t i = 0; i < arcs.count; i++) {
        uint32_t place = drawing->arrays.places[arcs.items[i].place].first;
        if (i && place == drawing->arrays.places[arcs.items[i - 1].place].first &&
            arcs.items[i].tokens == arcs.items[i - 1].tokens)
            continue;
        fprintf(drawing->out, "  %c%u -> %c%u", are_inputs ? 'p' : 't',
                are_inputs ? place : transition, are_inputs ? 't' : 'p',
                are_inputs ? transition : place);
        if (arcs.items[i].tokens != 1)
            fprintf(drawing->out, " [label=\"%d\"]", arcs.items[i].tokens);
        fputs(";\n", drawing->out);
        drawing->parts++;
    }
}

static void write_variable_arc(Drawing *drawing, uint32_t transition, VariableArc arc,
                               bool is_input) {
    const Expr *weight = is_input ? arc.taken : arc.given;
    uint32_t place = drawing->arrays.places[arc.place].first;
    TextBuffer label;
    if (expr_is_zero(weight))
        return;
    text_buffer_open(&label);
    add_clause(drawing, label.stream, "", weight);
    fprintf(drawing->out, is_input ? "  p%u -> t%u [" : "  t%u -> p%u [",
            is_input ? place : transition, is_input ? transition : place);
    write_label(drawing, &label);
    fputs("];\n", drawing->out);
    drawing->parts++;
}

size_t net_write_dot(const Net *net, bool folds_arrays, FILE *out) {
    Drawing drawing = {net, out, .brief = brief_new(net)};
    drawing.arrays = net_arrays_find(net, folds_arrays, &drawing.brief.arena);
    fputs("digraph net {\n"
          "  graph [rankdir=LR, nodesep=0.2, ranksep=0.4, fontname=Helvetica, fontsize=11];\n"
          "  node [style=filled, fontname=Helvetica, fontsize=10];\n"
          "  edge [arrowsize=0.7, fontname=Helvetica, fontsize=10];\n",
          out);
    write_caption(&drawing);
    for (uint32_t p = 0; p < net->place_count; p++)
        if (drawing.arrays.places[p].first == p)
            write_place(&drawing, p);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        if (drawing.arrays.transitions[t].first != t)
            continue;
        uint32_t count = 0;
        Arc *outputs = transition_outputs(&net->transitions[t], &count);
        write_transition(&drawing, t);
        write_arcs(&drawing, t, net->transitions[t].inputs, true);
        write_arcs(&drawing, t, (Arcs){outputs, count}, false);
        for (uint32_t i = 0; i < 2 * net->transitions[t].variable_arcs.count; i++)
            write_variable_arc(&drawing, t, net->transitions[t].variable_arcs.items[i / 2],
                               i % 2 == 0);
        memory_free(outputs);
    }
    fputs("}\n", out);
    brief_free(&drawing.brief);
    return drawing.parts;
}

void export_write_dot(const Net *net, FILE *out) {
    net_write_dot(net, false, out);
}

bool export_write_svg(const Net *net, FILE *out, Error *error) {
    TextBuffer dot;
    text_buffer_open(&dot);
    size_t parts = net_write_dot(net, true, dot.stream);
    text_buffer_close(&dot);
    bool drawn = parts > MOST_TO_DRAW ? error_set(error, NOWHERE,
                                                  "%zu places, transitions and arcs are too many "
                                                  "to draw (the limit is %d); ask for DOT",
                                                  parts, MOST_TO_DRAW)
                                      : graphviz_write_svg(dot.text, dot.length, out, error);
    memory_free(dot.text);
    return drawn;
}
