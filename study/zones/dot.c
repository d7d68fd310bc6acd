#include "model/text/runs.h"
#include "study/writing/graphviz.h"
#include "study/writing/text_buffer.h"
#include "study/zones/notation.h"
#include "study/zones/output.h"

#include <string.h>

static const char *const FILLS[] = {[ZONE_GOAL] = "#f6c9c4",
                                    [ZONE_TABOO] = "#cfe8cf",
                                    [ZONE_LIVE] = "#ffffff",
                                    [ZONE_DEAD] = "#dddddd",
                                    [ZONE_OPEN] = "#fdf0c2"};

static void finish_label(FILE *out, TextBuffer *label) {
    text_buffer_close(label);
    fputs("label=", out);
    graphviz_write_string(out, label->text);
    fputs("];\n", out);
    memory_free(label->text);
}

/* Fewer alike zones are drawn each by itself, and more derived places are not explained. */
enum { LEAST_ALIKE = 3, MOST_DERIVED_PLACES = 16 };

/* Zones are alike if their kinds, distances and steps differ only in indices. Those of the goal,
 * and the taboo ones, always are. */
typedef struct {
    ZoneView view;
    const char **outcomes, **steps; /* the texts of each zone */
    size_t *boxes;                  /* the first zone that it is drawn with */
    size_t *sizes;                  /* of the box at that zone */
    Tokens *start;
} Picture;

static void describe_zones(Picture *picture, const char **patterns) {
    ZoneView view = picture->view;
    Arena *arena = &view.brief->arena;
    for (size_t z = 0; z < view.chart->zones.count; z++) {
        TextBuffer text;
        text_buffer_open(&text);
        notation_write_outcome(text.stream, view.brief, &view.zones[z]);
        picture->outcomes[z] = text_buffer_keep(&text, arena);
        text_buffer_open(&text);
        notation_write_step(text.stream, view.brief, &view.zones[z]);
        picture->steps[z] = text_buffer_keep(&text, arena);
        const char *both = arena_format(arena, "%s\n%s", picture->outcomes[z], picture->steps[z]);
        patterns[z] = view.zones[z].kind != ZONE_LIVE || strchr(picture->steps[z], '[')
                          ? text_pattern(arena, both)
                          : NULL;
    }
}

static Picture picture_of(ZoneView view) {
    Arena *arena = &view.brief->arena;
    size_t count = view.chart->zones.count;
    Picture picture = {view,
                       arena_allocate(arena, count, sizeof(char *)),
                       arena_allocate(arena, count, sizeof(char *)),
                       arena_allocate(arena, count, sizeof(size_t)),
                       arena_allocate(arena, count, sizeof(size_t)),
                       listing_marking(view.listing, view.net->initial)};
    const char **patterns = arena_allocate(arena, count, sizeof *patterns);
    describe_zones(&picture, patterns);
    for (size_t z = 0; z < count; z++) {
        size_t first = patterns[z] ? 0 : z;
        while (first < z && !(picture.sizes[first] && patterns[first] &&
                              strcmp(patterns[first], patterns[z]) == 0))
            first++;
        picture.boxes[z] = first;
        picture.sizes[first]++;
    }
    for (size_t z = count; z-- > 0;)
        if (picture.sizes[picture.boxes[z]] < LEAST_ALIKE) {
            picture.boxes[z] = z;
            picture.sizes[z] = 1;
        }
    return picture;
}

/* The texts of a box's zones, each once, in runs. */
static const char *texts_of_box(const Picture *picture, size_t box, const char *const *texts,
                                const char *separator) {
    Arena *arena = &picture->view.brief->arena;
    const char **own = arena_allocate(arena, picture->sizes[box], sizeof *own);
    size_t count = 0;
    for (size_t z = box; z < picture->view.chart->zones.count; z++) {
        bool is_new = picture->boxes[z] == box;
        for (size_t i = 0; is_new && i < count; i++)
            is_new = strcmp(own[i], texts[z]) != 0;
        if (is_new)
            own[count++] = texts[z];
    }
    return text_runs_join(arena, own, count, separator);
}

/* The box of the initial marking has a heavy border. */
static void write_box(FILE *out, const Picture *picture, size_t box) {
    ZoneView view = picture->view;
    const ListedZone *zone = &view.zones[box];
    bool holds_start = false;
    for (size_t z = box; z < view.chart->zones.count; z++)
        holds_start = holds_start ||
                      (picture->boxes[z] == box && cell_holds(view.zones[z].cell, picture->start));
    TextBuffer label;
    text_buffer_open(&label);
    if (picture->sizes[box] == 1)
        fprintf(label.stream, "%zu: %s\n", box, picture->outcomes[box]);
    else
        fprintf(label.stream, "%zu zones: %s\n", picture->sizes[box],
                texts_of_box(picture, box, picture->outcomes, "\nor "));
    if (picture->sizes[box] > 1 && zone->kind == ZONE_GOAL) {
        graphviz_write_wrapped(label.stream, brief_expr(view.brief, view.net->goal));
    } else {
        if (picture->sizes[box] > 1)
            fprintf(label.stream, "such as zone %zu:\n", box);
        notation_write_cell(label.stream, view.brief, zone->cell, "\n");
    }
    fprintf(out, "  z%zu [fillcolor=\"%s\", %s%s", box, FILLS[zone->kind],
            holds_start ? "penwidth=2.5, " : "", picture->sizes[box] > 1 ? "peripheries=2, " : "");
    finish_label(out, &label);
}

static void write_arcs(FILE *out, const Picture *picture, size_t box) {
    const Chart *chart = picture->view.chart;
    bool *drawn = memory_allocate(chart->zones.count, sizeof *drawn);
    const char *step = texts_of_box(picture, box, picture->steps, "\nor ");
    for (size_t i = 0; i < chart->arcs.count; i++) {
        size_t to = picture->boxes[chart->arcs.items[i].to];
        if (picture->boxes[chart->arcs.items[i].from] != box || drawn[to])
            continue;
        drawn[to] = true;
        TextBuffer label;
        text_buffer_open(&label);
        graphviz_write_wrapped(label.stream, step);
        fprintf(out, "  z%zu -> z%zu [", box, to);
        finish_label(out, &label);
    }
    memory_free(drawn);
}

size_t zones_write_dot(FILE *out, ZoneView view) {
    Picture picture = picture_of(view);
    size_t boxes = 0;
    TextBuffer label;
    text_buffer_open(&label);
    fprintf(label.stream, "%s%s", view.net->name, view.listing->derived.count ? "\n" : "");
    if (view.listing->derived.count <= MOST_DERIVED_PLACES)
        notation_write_derived(label.stream, view.brief, view.listing, "");
    fputs("digraph zones {\n  label=", out);
    graphviz_write_string(out, text_buffer_keep(&label, &view.brief->arena));
    fputs(";\n"
          "  labelloc=t; fontname=\"Helvetica\"; rankdir=LR;\n"
          "  node [shape=box, style=\"rounded,filled\", fontname=\"Helvetica\"];\n"
          "  edge [fontname=\"Helvetica\"];\n",
          out);
    for (size_t z = 0; z < view.chart->zones.count; z++)
        if (picture.boxes[z] == z) {
            write_box(out, &picture, z);
            boxes++;
        }
    for (size_t z = 0; z < view.chart->zones.count; z++)
        if (picture.boxes[z] == z && view.zones[z].kind == ZONE_LIVE)
            write_arcs(out, &picture, z);
    fputs("}\n", out);
    memory_free(picture.start);
    return boxes;
}

/* Beyond this, Graphviz takes minutes over a picture that nobody could read. */
enum { MOST_ZONES_TO_DRAW = 500 };

bool zones_write_svg(FILE *out, ZoneView view, Error *error) {
    TextBuffer dot;
    text_buffer_open(&dot);
    size_t boxes = zones_write_dot(dot.stream, view);
    text_buffer_close(&dot);
    bool drawn = boxes > MOST_ZONES_TO_DRAW
                     ? error_set(error, NOWHERE,
                                 "%zu zones are too many to draw (the limit is %d); ask for DOT",
                                 boxes, MOST_ZONES_TO_DRAW)
                     : graphviz_write_svg(dot.text, dot.length, out, error);
    memory_free(dot.text);
    return drawn;
}
