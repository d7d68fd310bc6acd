#include "cli/command.h"
#include "cli/graphviz.h"
#include "cli/messages.h"
#include "cli/zones_notation.h"
#include "cli/zones_output.h"

/* Beyond this, Graphviz takes minutes over a picture that nobody could read. */
enum { MOST_ZONES_TO_DRAW = 500 };

static bool write_svg(FILE *out, ZoneView view, Error *error) {
    if (view.summary.zones > MOST_ZONES_TO_DRAW)
        return fail(error, NOWHERE, "%zu zones are too many to draw (the limit is %d); ask for DOT",
                    view.summary.zones, MOST_ZONES_TO_DRAW);
    TextBuffer dot;
    text_open(&dot);
    zones_write_dot(dot.stream, view);
    text_close(&dot);
    bool drawn = graphviz_write_svg(dot.text, dot.length, out, error);
    free(dot.text);
    return drawn;
}

static Status warn(Status status, const char *first, const char *second) {
    Error warning;
    fail(&warning, NOWHERE, "%s%s", first, second);
    print_warning(&warning);
    return status == STATUS_OK ? STATUS_WARNED : status;
}

static Status show_graph(ZoneGraph *graph, const Net *net, ZoneOptions limits, Format format,
                         FILE *out) {
    Chart chart = chart_new(graph, limits);
    ZoneView view = {net, zone_graph_summary(graph), &chart};
    Status status = STATUS_OK;
    Error error;
    if (format == FORMAT_JSON) {
        zones_write_json(out, view);
    } else if (format == FORMAT_DOT) {
        zones_write_dot(out, view);
    } else if (format != FORMAT_SVG) {
        zones_write_text(out, view);
    } else if (!write_svg(out, view, &error)) {
        print_error(&error);
        status = STATUS_BAD_INPUT;
    }
    if (!chart.all_arcs)
        status = warn(status, "some arcs are missing: ", "the budget or the time ended");
    if (!chart.simplified)
        status =
            warn(status, "some constraints may be redundant: ", "the budget or the time ended");
    chart_free(&chart);
    return status;
}

static void show_marking(ZoneGraph *graph, const Net *net, const Tokens *marking,
                         ZoneOptions limits, Format format, FILE *out) {
    Explanation explanation = explain_marking(graph, marking);
    if (format == FORMAT_JSON) {
        explanation_write_json(out, net, &explanation);
    } else {
        ChartZone zone = chart_zone(graph, explanation.zone, limits);
        explanation_write_text(out, net, zone_graph_summary(graph), marking, &zone, &explanation);
    }
    explanation_free(&explanation);
}

static Status build_and_show(const Net *net, const Tokens *marking, const Options *options,
                             FILE *out) {
    ZoneOptions limits = {options->settings.zone_budget,
                          deadline_after(options->settings.time_limit)};
    ZoneGraph *graph = zone_graph_build(net, (Target){net->goal, net->taboo}, limits);
    Status status = STATUS_OK;
    if (marking)
        show_marking(graph, net, marking, limits, options->format, out);
    else
        status = show_graph(graph, net, limits, options->format, out);
    ZoneSummary summary = zone_graph_summary(graph);
    if (!summary.complete)
        status = warn(status, "some zones are open: ", summary.why_open);
    zone_graph_free(graph);
    return interrupt_requested() ? STATUS_INTERRUPTED : status;
}

Status command_zones(const Net *net, const Options *options, FILE *out) {
    if (!options->at)
        return build_and_show(net, NULL, options, out);
    Error error;
    if (options->format != FORMAT_TEXT && options->format != FORMAT_JSON) {
        fail(&error, NOWHERE, "--at gives text or JSON, not a picture");
        print_error(&error);
        return STATUS_BAD_USAGE;
    }
    Tokens *marking = allocate(net->place_count, sizeof *marking);
    Status status = STATUS_BAD_INPUT;
    if (marking_read(net, "--at", options->at, marking, &error))
        status = build_and_show(net, marking, options, out);
    else
        print_error(&error);
    free(marking);
    return status;
}
