/* The sections that show the net and its zone graph. */
#include "study/export/dot.h"
#include "study/report/html.h"
#include "study/report/sections.h"
#include "study/writing/figures.h"

#include "zones/build/contents.h"

#include <inttypes.h>

/* Larger pictures take Graphviz long, and nobody can read them. */
enum { MOST_BOXES = 120, MOST_NET_PARTS = 300, MOST_CONDITION = 600 };

static void write_condition(FILE *out, const char *label, Brief *brief, const Expr *condition) {
    const char *text = brief_expr(brief, condition);
    fprintf(out, "<br>%s: ", label);
    html_element(out, "code",
                 strlen(text) > MOST_CONDITION ? "(too long to show; see spnrare check)" : text);
}

/* Draws it unless it is too large, and frees the buffer. */
static void write_picture(FILE *out, TextBuffer *dot, bool fits, const char *otherwise) {
    if (fits) {
        html_graph(out, dot);
        return;
    }
    fprintf(out, "<p class=note>It is too large to draw here; %s.</p>\n", otherwise);
    text_buffer_close(dot);
    memory_free(dot->text);
}

void report_net(FILE *out, ZoneView view) {
    const Net *net = view.net;
    fprintf(out, "<h2>The net</h2>\n<p>%u place%s and %u transition%s.", net->place_count,
            figure_plural(net->place_count), net->transition_count,
            figure_plural(net->transition_count));
    if (net_needs_goal(net)) {
        write_condition(out, "Goal", view.brief, net->goal);
        if (net->taboo_given)
            write_condition(out, "Taboo", view.brief, net->taboo);
        else
            fputs("<br>Taboo: the initial marking", out);
    }
    for (uint32_t i = 0; i < net->parameter_count; i++) {
        fputs(i ? ", " : "<br>Parameters: ", out);
        html_text(out, net->parameters[i].name);
        fprintf(out, "&nbsp;=&nbsp;%g", net->parameters[i].value->value);
    }
    fputs("</p>\n", out);
    TextBuffer dot;
    text_buffer_open(&dot);
    bool fits = net_write_dot(net, true, dot.stream) <= MOST_NET_PARTS;
    write_picture(out, &dot, fits, "<code>spnrare export --to dot</code> writes its picture");
}

void report_zone_graph(FILE *out, ZoneView view) {
    fprintf(out,
            "<h2>The zone graph</h2>\n<p>A marking's distance counts the powers of eps on its "
            "likeliest way to the goal. "
            "In each of these %zu zones it has one formula, and an arrow shows what fires next.",
            view.summary.zones);
    if (view.summary.order != INFINITE_DISTANCE)
        fprintf(out, " The initial marking's distance is %s%" PRId64 ".",
                view.summary.order_exact ? "" : "about ", view.summary.order);
    if (view.listing->graph->target.end.competes)
        fprintf(out, " The end of the mission, at %g, competes with the transitions.",
                view.net->measures->horizon);
    if (!view.summary.complete) {
        fputs(" Some zones are open, since ", out);
        html_text(out, view.summary.why_open);
        fputc('.', out);
    }
    fputs("</p>\n", out);
    TextBuffer dot;
    text_buffer_open(&dot);
    bool fits = zones_write_dot(dot.stream, view) <= MOST_BOXES;
    write_picture(out, &dot, fits, "<code>spnrare zones</code> lists it");
}
