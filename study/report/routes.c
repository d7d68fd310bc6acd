/* The section that shows the likeliest routes. Those that differ only in the elements of arrays
 * that they fire share a row. */
#include "model/text/runs.h"
#include "sim/explain/likeliest.h"
#include "study/report/html.h"
#include "study/report/sections.h"
#include "study/writing/figures.h"
#include "study/zones/notation.h"
#include "zones/build/contents.h"

#include <inttypes.h>

enum { MOST_ROWS = 8, MOST_LEGS = 12 };

/* Neighbouring legs that differ only in indices. */
typedef struct {
    const char *pattern;
    Leg leg;       /* the first, with the times of all */
    Numbers fired; /* by any route of its row, unless it is a cycle */
} Stretch;

typedef struct {
    ARRAY(Stretch) stretches;
    Wide probability;
    size_t routes;
    bool is_summed; /* over the choices among alike parts, and so not exact */
} Row;

typedef ARRAY(Row) RouteRows;

static const char *pattern_of(Brief *brief, Leg leg) {
    TextBuffer text;
    text_buffer_open(&text);
    notation_write_transitions(text.stream, brief->net, leg.transitions, leg.length);
    const char *name = text_buffer_keep(&text, &brief->arena);
    return strchr(name, '[') ? text_pattern(&brief->arena, name) : name;
}

static Row row_of(Brief *brief, LikelyRoute route) {
    Row row = {
        .probability = route.probability, .routes = 1, .is_summed = route.itinerary.log_ways > 0};
    for (const Leg *leg = route.itinerary.legs; leg < route.itinerary.legs + route.itinerary.count;
         leg++) {
        const char *pattern = pattern_of(brief, *leg);
        if (row.stretches.count &&
            strcmp(pattern, row.stretches.items[row.stretches.count - 1].pattern) == 0)
            row.stretches.items[row.stretches.count - 1].leg.times += leg->times;
        else
            ARRAY_PUSH(row.stretches, (Stretch){pattern, .leg = *leg});
        ARRAY_PUSH(row.stretches.items[row.stretches.count - 1].fired, *leg->transitions);
    }

    return row;
}

static void row_free(Row *row) {
    for (size_t i = 0; i < row->stretches.count; i++)
        memory_free(row->stretches.items[i].fired.items);
    memory_free(row->stretches.items);
}

static bool are_alike(const Row *a, const Row *b) {
    bool alike = a->stretches.count == b->stretches.count;
    for (size_t i = 0; alike && i < a->stretches.count && i < b->stretches.count; i++)
        alike = a->stretches.items[i].leg.times == b->stretches.items[i].leg.times &&
                strcmp(a->stretches.items[i].pattern, b->stretches.items[i].pattern) == 0;
    return alike;
}

static void add_row(RouteRows *rows, Row row) {
    for (size_t r = 0; r < rows->count; r++) {
        Row *known = &rows->items[r];
        if (!are_alike(known, &row))
            continue;
        for (size_t i = 0; i < row.stretches.count; i++)
            for (size_t j = 0; j < row.stretches.items[i].fired.count; j++)
                ARRAY_PUSH(known->stretches.items[i].fired, row.stretches.items[i].fired.items[j]);
        known->probability = wide_add(known->probability, row.probability);
        known->routes++;
        row_free(&row);
        return;
    }
    ARRAY_PUSH(*rows, row);
}

static int likelier_first(const void *left, const void *right) {
    const Row *a = left, *b = right;
    int order =
        wide_less(a->probability, b->probability) - wide_less(b->probability, a->probability);
    uint32_t first = *a->stretches.items->leg.transitions,
             second = *b->stretches.items->leg.transitions;
    return order ? order : (first > second) - (first < second);
}

/* Where a row sums over alike parts, it stands for every transition of each pattern. */
static void write_stretch(FILE *out, Brief *brief, Stretch *stretch, bool is_summed) {
    Numbers *fired = &stretch->fired;
    for (uint32_t t = 0; is_summed && t < brief->net->transition_count; t++)
        if (strcmp(stretch->pattern, pattern_of(brief, (Leg){&t, 1, 1})) == 0)
            ARRAY_PUSH(*fired, t);
    numbers_sort(fired);
    if (stretch->leg.length == 1)
        notation_write_any_of(out, brief, (Members){fired->items, (uint32_t)fired->count});
    else
        notation_write_transitions(out, brief->net, stretch->leg.transitions, stretch->leg.length);
    if (stretch->leg.times > 1)
        fprintf(out, " × %" PRId64, stretch->leg.times);
}

static void write_row(FILE *out, Brief *brief, Row *row, bool is_rough) {
    TextBuffer text;
    text_buffer_open(&text);
    for (size_t i = 0; i < row->stretches.count && i < MOST_LEGS; i++) {
        fputs(i ? ", then " : "", text.stream);
        write_stretch(text.stream, brief, &row->stretches.items[i], row->is_summed);
    }
    fputs(row->stretches.count > MOST_LEGS ? ", ..." : "", text.stream);
    if (row->routes > 1 && !row->is_summed)
        fprintf(text.stream, " (%zu routes)", row->routes);
    fputs("<tr><td>", out);
    html_buffer(out, &text);
    fprintf(out, "</td><td>%s%s</td>", is_rough ? "about " : "",
            wide_text(row->probability, is_rough ? 1 : 3, ROUND_NEAREST).text);
}

static void write_share(FILE *out, double share) {
    fprintf(
        out,
        "<td style='white-space:nowrap'><span class=bar style='width:%.0fpx'></span>%s</td></tr>\n",
        160 * fmin(share, 1), figure_percent(share).text);
}

static void write_table(FILE *out, Brief *brief, const LikelyRoutes *routes, const Result *reach,
                        bool timed) {
    RouteRows rows = {0};
    for (size_t i = 0; i < routes->items.count; i++)
        add_row(&rows, row_of(brief, routes->items.items[i]));
    qsort(rows.items, rows.count, sizeof(Row), likelier_first);
    Wide whole = reach ? wide_max(reach->estimate, routes->total) : routes->total,
         shown = WIDE_ZERO;
    fprintf(out,
            "<p>The probability of following each exactly, from the initial marking%s, and its "
            "share of %s.</p>\n"
            "<table><tr><th>route<th>probability<th>share</tr>\n",
            timed ? " and within the mission" : "",
            reach ? "<i>reach</i>" : "all the routes known");
    for (size_t i = 0; i < rows.count; i++) {
        if (i < MOST_ROWS) {
            write_row(out, brief, &rows.items[i], timed || rows.items[i].is_summed);
            write_share(out, wide_ratio(rows.items[i].probability, whole));
            shown = wide_add(shown, rows.items[i].probability);
        }
        row_free(&rows.items[i]);
    }
    double rest = 1 - wide_ratio(shown, whole);
    if (rest > 5e-4) {
        fputs("<tr class=note><td>all other paths, with their detours</td><td></td>", out);
        write_share(out, rest);
    }
    fputs("</table>\n", out);
    memory_free(rows.items);
}

void report_routes(FILE *out, ZoneView view, const Result *reach, Deadline deadline) {
    const ZoneGraph *graph = view.listing->graph;
    bool timed = graph->target.end.competes;
    LikelyRoutes routes =
        likeliest_routes(view.net, graph, timed ? view.net->measures->horizon : INFINITY, deadline);
    fputs("<h2>The likeliest routes to failure</h2>\n", out);
    if (!routes.items.count)
        fputs("<p class=note>No route from the initial marking is known.</p>\n", out);
    else if (net_first_delay(view.net))
        fputs("<p class=note>Routes have no probabilities of their own in a net with delays.</p>\n",
              out);
    else
        write_table(out, view.brief, &routes, timed ? NULL : reach, timed);
    likely_routes_free(&routes);
}
