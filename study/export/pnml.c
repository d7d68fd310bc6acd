/* A place/transition net in standard PNML. What that has no words for stands as .spn text in
 * <toolspecific> elements, which other tools pass over. */
#include "study/export/formats.h"
#include "study/export/spn.h"
#include "study/writing/text_buffer.h"

#include <string.h>

#define OPEN_TOOL "<toolspecific tool=\"spnrare\" version=\"1\">"

/* Nodes stand on a grid, rows of places and of transitions in turn, so that an editor shows all. */
enum { COLUMNS = 10, SPACING = 100 };

static bool check_name(const char *name, Location where, Error *error) {
    bool fits = !strstr(name, "\xEF\xBF\xBE") && !strstr(name, "\xEF\xBF\xBF");
    for (const char *at = name; *at; at++)
        fits = fits && (unsigned char)*at >= ' ';
    return fits ||
           error_set(error, where, "the name '%s' has a character that XML cannot hold", name);
}

static bool check_names(const Net *net, Error *error) {
    bool fit = check_name(net->name, NOWHERE, error);
    for (uint32_t i = 0; fit && i < net->parameter_count; i++)
        fit = check_name(net->parameters[i].name, NOWHERE, error);
    for (uint32_t p = 0; fit && p < net->place_count; p++)
        fit = check_name(net->places[p].name, net->places[p].where, error);
    for (uint32_t t = 0; fit && t < net->transition_count; t++)
        fit = check_name(net->transitions[t].name, net->transitions[t].where, error);
    return fit;
}

static void write_escaped(FILE *out, const char *text) {
    for (const char *at = text; *at; at++) {
        if (*at == '<' || *at == '>')
            fputs(*at == '<' ? "&lt;" : "&gt;", out);
        else if (*at == '&')
            fputs("&amp;", out);
        else
            fputc(*at, out);
    }
}

static void write_name(FILE *out, const char *name) {
    fputs("<name><text>", out);
    write_escaped(out, name);
    fputs("</text></name>\n", out);
}

/* Closes and releases `content`. */
static void write_element(FILE *out, const char *tag, TextBuffer *content) {
    text_buffer_close(content);
    fprintf(out, "<%s>", tag);
    write_escaped(out, content->text);
    fprintf(out, "</%s>", tag);
    memory_free(content->text);
}

static void write_statements(const Net *net, const char *tag, void (*write)(const Net *, FILE *),
                             FILE *out) {
    TextBuffer statements;
    text_buffer_open(&statements);
    fputc('\n', statements.stream);
    write(net, statements.stream);
    fputs("      ", statements.stream);
    fputs("      ", out);
    write_element(out, tag, &statements);
    fputc('\n', out);
}

static void open_node(FILE *out, const char *tag, uint32_t number, const char *name, unsigned row) {
    fprintf(out, "      <%s id=\"%c%u\">\n        ", tag, tag[0], number);
    write_name(out, name);
    fprintf(out, "        <graphics><position x=\"%u\" y=\"%u\"/></graphics>\n",
            (number % COLUMNS + 1) * SPACING, (number / COLUMNS * 2 + row) * SPACING);
}

static void write_place(const Net *net, uint32_t place, FILE *out) {
    open_node(out, "place", place, net->places[place].name, 1);
    if (net->initial[place])
        fprintf(out, "        <initialMarking><text>%d</text></initialMarking>\n",
                net->initial[place]);
    fputs("      </place>\n", out);
}

static void write_transition(const Net *net, uint32_t number, FILE *out) {
    open_node(out, "transition", number, net->transitions[number].name, 2);
    TextBuffer clauses;
    text_buffer_open(&clauses);
    spn_write_clauses(net, &net->transitions[number], " ", clauses.stream);
    fputs("        " OPEN_TOOL, out);
    write_element(out, "clauses", &clauses);
    fputs("</toolspecific>\n      </transition>\n", out);
}

static void write_arc(FILE *out, char from, uint32_t source, char to, uint32_t target,
                      Tokens tokens) {
    fprintf(out, "      <arc id=\"%c%u-%c%u\" source=\"%c%u\" target=\"%c%u\"", from, source, to,
            target, from, source, to, target);
    if (tokens == 1)
        fputs("/>\n", out);
    else
        fprintf(out, "><inscription><text>%d</text></inscription></arc>\n", tokens);
}

static void write_arcs(const Transition *transition, uint32_t number, FILE *out) {
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        write_arc(out, 'p', arc.place, 't', number, arc.tokens);
    }
    uint32_t count = 0;
    Arc *outputs = transition_outputs(transition, &count);
    for (uint32_t i = 0; i < count; i++)
        write_arc(out, 't', number, 'p', outputs[i].place, outputs[i].tokens);
    memory_free(outputs);
}

bool export_write_pnml(const Net *net, FILE *out, Error *error) {
    const Transition *variable = net_first_variable_arc(net);
    if (variable)
        return error_set(error, variable->where,
                         "transition '%s' has an arc that depends on the marking, which a PNML "
                         "place/transition net cannot hold; spn, prism and jani can",
                         variable->name);
    if (!check_names(net, error))
        return false;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n"
          "  <net id=\"net\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n    ",
          out);
    write_name(out, net->name);
    fputs("    " OPEN_TOOL "\n", out);
    if (net->parameter_count)
        write_statements(net, "parameters", spn_write_parameters, out);
    write_statements(net, "question", spn_write_question, out);
    fputs("    </toolspecific>\n    <page id=\"page\">\n", out);
    for (uint32_t p = 0; p < net->place_count; p++)
        write_place(net, p, out);
    for (uint32_t t = 0; t < net->transition_count; t++)
        write_transition(net, t, out);
    for (uint32_t t = 0; t < net->transition_count; t++)
        write_arcs(&net->transitions[t], t, out);
    fputs("    </page>\n  </net>\n</pnml>\n", out);
    return true;
}
