/* A map of the zones over two places or counts of parts, with the others as at the start. */
#include "study/report/html.h"
#include "study/report/sections.h"
#include "study/zones/notation.h"
#include "zones/build/contents.h"

#include <inttypes.h>

enum { MOST_CELLS = 18, CELL = 30, MARGIN = 52, LEAST_REACH = 4 };

typedef struct {
    uint32_t place;
    Tokens stride;
    int cells;
} MapAxis;

/* The place, other than `taken`, that most distances depend on; failing that, most constraints. */
static uint32_t busiest_place(ZoneView view, uint32_t taken) {
    uint64_t *scores = memory_allocate(view.listing->graph->built->place_count, sizeof *scores);
    for (size_t z = 0; z < view.chart->zones.count; z++) {
        const ChartZone *zone = &view.chart->zones.items[z];
        for (uint32_t c = 0; c <= zone->cell.count; c++) {
            const Form *form = c < zone->cell.count ? zone->cell.constraints[c].form
                                                    : zone->distance.numerator.form;
            for (uint32_t i = 0; form && i < form->vector.count; i++)
                scores[form->vector.terms[i].place] += c < zone->cell.count ? 1 : 1000;
        }
    }
    uint32_t best = UINT32_MAX;
    for (uint32_t p = 0; p < view.listing->graph->built->place_count; p++)
        if (p != taken && scores[p] && (best == UINT32_MAX || scores[p] > scores[best]))
            best = p;
    memory_free(scores);
    return best;
}

/* Far enough to show every bound on the place, and a little beyond. */
static MapAxis axis_for(ZoneView view, uint32_t place) {
    if (place == UINT32_MAX)
        return (MapAxis){place, 1, 1};
    int64_t reach = LEAST_REACH, most = MAX_TOKENS;
    for (size_t z = 0; z < view.chart->zones.count; z++) {
        Cell cell = view.chart->zones.items[z].cell;
        for (const Constraint *c = cell.constraints; c && c < cell.constraints + cell.count; c++)
            for (uint32_t i = 0; !c->modulus && i < c->form->vector.count; i++) {
                Term term = c->form->vector.terms[i];
                int64_t bound =
                    llabs((c->upper != NO_UPPER ? c->upper : c->lower) / term.coefficient) + 2;
                reach = term.place == place && bound > reach ? bound : reach;
            }
    }
    for (uint32_t i = 0; i < view.listing->graph->linear.domain.count; i++) {
        const Constraint *c = &view.listing->graph->linear.domain.constraints[i];
        if (!c->modulus && c->form->id == place && c->upper < most)
            most = c->upper;
    }
    reach = reach < most ? reach : most;
    Tokens stride = (Tokens)(reach / MOST_CELLS + 1);
    return (MapAxis){place, stride, (int)(reach / stride + 1)};
}

static const char *fill_of(const ChartZone *zone, size_t number) {
    return zone->kind == ZONE_GOAL    ? "#e8706a"
           : zone->kind == ZONE_TABOO ? "#9aa5b1"
           : zone->kind == ZONE_LIVE  ? html_tint(number)
           : zone->kind == ZONE_DEAD  ? "#dde1e6"
                                      : "#ffffff";
}

static void draw_cell(FILE *out, ZoneView view, const Tokens *marking, int x, int y, bool *shown) {
    size_t z = 0;
    while (z < view.chart->zones.count && !cell_holds(view.chart->zones.items[z].cell, marking))
        z++;
    if (z == view.chart->zones.count)
        return;
    const ChartZone *zone = &view.chart->zones.items[z];
    shown[z] = true;
    fprintf(out,
            "<rect x='%d' y='%d' width='%d' height='%d' fill='%s' stroke='#fff'><title>zone "
            "%zu</title></rect>",
            x, y, CELL, CELL, fill_of(zone, z), z);
    if (zone->kind == ZONE_LIVE)
        fprintf(out, "<text x='%d' y='%d' text-anchor='middle'>%" PRId64 "</text>", x + CELL / 2,
                y + CELL / 2 + 5, quotient_value(zone->distance, marking));
}

static void write_axis_name(FILE *out, ZoneView view, MapAxis axis) {
    TextBuffer text;
    text_buffer_open(&text);
    notation_write_quotient(text.stream, view.brief,
                            (Quotient){view.listing->values[axis.place], 1});
    html_buffer(out, &text);
}

static void draw_labels(FILE *out, ZoneView view, MapAxis x, MapAxis y) {
    int height = y.cells * CELL;
    for (int i = 0; i < x.cells; i++)
        fprintf(out, "<text x='%d' y='%d' text-anchor='middle'>%d</text>",
                MARGIN + i * CELL + CELL / 2, height + 16, i * x.stride);
    fprintf(out, "<text x='%d' y='%d' text-anchor='middle'>", MARGIN + x.cells * CELL / 2,
            height + 38);
    write_axis_name(out, view, x);
    fputs("</text>", out);
    if (y.place == UINT32_MAX)
        return;
    for (int j = 0; j < y.cells; j++)
        fprintf(out, "<text x='%d' y='%d' text-anchor='end'>%d</text>", MARGIN - 6,
                height - j * CELL - CELL / 2 + 5, j * y.stride);
    fprintf(out, "<text transform='translate(13 %d) rotate(-90)' text-anchor='middle'>",
            height / 2);
    write_axis_name(out, view, y);
    fputs("</text>", out);
}

static void write_legend(FILE *out, ZoneView view, const bool *shown) {
    fputs("<table><tr><th>zone<th>distance<th>fire</tr>\n", out);
    for (size_t z = 0; z < view.chart->zones.count; z++) {
        const ChartZone *zone = &view.chart->zones.items[z];
        if (!shown[z])
            continue;
        fprintf(out,
                "<tr><td style='white-space:nowrap'><span class=swatch "
                "style='background:%s'></span>%zu</td><td>",
                fill_of(zone, z), z);
        TextBuffer text;
        text_buffer_open(&text);
        if (zone->kind == ZONE_LIVE)
            notation_write_quotient(text.stream, view.brief, view.zones[z].distance);
        else
            fputs(notation_zone_kind(zone->kind), text.stream);
        html_buffer(out, &text);
        fputs("</td><td>", out);
        text_buffer_open(&text);
        notation_write_step(text.stream, view.brief, &view.zones[z]);
        html_buffer(out, &text);
        fputs("</td></tr>\n", out);
    }
    fputs("</table>", out);
}

void report_zone_map(FILE *out, ZoneView view) {
    const Net *net = view.listing->graph->built;
    if (view.summary.composed_parts)
        return;
    uint32_t first = busiest_place(view, UINT32_MAX), second = busiest_place(view, first);
    fputs("<h2>A map of the zones</h2>\n", out);
    if (first == UINT32_MAX) {
        fputs("<p class=note>No zone has a boundary to show.</p>\n", out);
        return;
    }
    MapAxis x = axis_for(view, first < second ? first : second),
            y = axis_for(view, first < second ? second : first);
    fprintf(out, "<p>Each square is %s, coloured by its zone and showing its distance.%s</p>\n",
            view.summary.counted_parts
                ? "a set of markings with the same numbers of parts in each state"
                : "a marking",
            net->place_count > 2
                ? " Other places are as at the start, or as the invariants make them."
                : "");
    int width = MARGIN + x.cells * CELL + 10, height = y.cells * CELL + 46;
    fprintf(out,
            "<div class=beside><div class=picture><svg class=plot width='%d' height='%d' "
            "viewBox='0 0 %d %d'>",
            width, height, width, height);
    Tokens *marking = memory_duplicate(net->initial, net->place_count, sizeof *marking);
    bool *shown = memory_allocate(view.chart->zones.count, sizeof *shown);
    for (int i = 0; i < x.cells; i++)
        for (int j = 0; j < y.cells; j++) {
            marking[x.place] = i * x.stride;
            if (y.place != UINT32_MAX)
                marking[y.place] = j * y.stride;
            draw_cell(out, view, marking, MARGIN + i * CELL, (y.cells - 1 - j) * CELL, shown);
        }
    draw_labels(out, view, x, y);
    fputs("</svg></div>", out);
    write_legend(out, view, shown);
    fputs("</div>\n", out);
    memory_free(marking);
    memory_free(shown);
}
