#include "cli/arguments/command.h"
#include "cli/output/messages.h"
#include "study/zones/output.h"
#include "zones/build/contents.h"

/* The proof compares all pairs of zones, so it may do so many times the builder's work. */
static const double PROOF_BUDGET = 30;

static Status warn(Status status, const char *first, const char *second) {
    Error warning;
    error_set(&warning, NOWHERE, "%s%s", first, second);
    message_warning(&warning);
    return status == STATUS_OK ? STATUS_WARNED : status;
}

static Status write_view(FILE *out, ZoneView view, Format format) {
    Error error;
    if (format == FORMAT_JSON) {
        zones_write_json(out, view);
    } else if (format == FORMAT_DOT) {
        zones_write_dot(out, view);
    } else if (format != FORMAT_SVG) {
        zones_write_text(out, view);
    } else if (!zones_write_svg(out, view, &error)) {
        message_error(&error);
        return STATUS_BAD_INPUT;
    }
    return STATUS_OK;
}

static Status report_unproved(const Net *net, const Proof *proof) {
    Error error;
    if (proof->marking)
        error_set(&error, NOWHERE, "not verified: in the marking (%s), %s",
                  net_marking_name(net, proof->marking).text, proof->reason);
    else
        error_set(&error, NOWHERE, "not verified: %s", proof->reason);
    message_error(&error);
    return STATUS_BAD_INPUT;
}

static Status show_graph(ZoneGraph *graph, ZoneOptions limits, const Options *options, FILE *out) {
    Chart chart = chart_new(graph, limits);
    ZoneView view = zone_view_new(graph, &chart);
    Proof proof = {0};
    if (options->verify) {
        limits.budget = PROOF_BUDGET * fmax(limits.budget, 1);
        proof = proof_of_chart(graph, &chart, limits);
        view.proof = &proof;
    }
    Status status = write_view(out, view, options->format);
    fflush(out); /* on a terminal, the messages come last */
    if (!chart.all_arcs)
        status = warn(status, "some arcs are missing: ", "the budget or the time ended");
    if (!chart.simplified)
        status =
            warn(status, "some constraints may be redundant: ", "the budget or the time ended");
    if (view.proof && proof.outcome != PROOF_HOLDS)
        status = report_unproved(graph->net, &proof);
    memory_free(proof.marking);
    zone_view_free(&view);
    chart_free(&chart);
    return status;
}

/* The markings of --at, one after another. */
typedef struct {
    Tokens *tokens;
    size_t count, width;
} Asked;

static Tokens *asked_marking(Asked asked, size_t number) {
    return asked.tokens + number * asked.width;
}

static Status show_markings(ZoneGraph *graph, ZoneView view, Asked asked, ZoneOptions limits,
                            Format format, FILE *out) {
    Error error;
    for (size_t i = 0; i < asked.count; i++)
        if (!zone_view_admits(view, asked_marking(asked, i), &error)) {
            message_error(&error);
            return STATUS_BAD_INPUT;
        }
    Explanation *explanations = memory_allocate(asked.count, sizeof *explanations);
    for (size_t i = 0; i < asked.count; i++)
        explanations[i] = explain_marking(graph, asked_marking(asked, i));
    if (format == FORMAT_JSON)
        explanation_write_json(out, graph->net, explanations, asked.count);
    for (size_t i = 0; i < asked.count; i++) {
        if (format != FORMAT_JSON) {
            ChartZone zone = chart_zone(graph, explanations[i].zone, limits);
            fputs(i ? "\n" : "", out);
            explanation_write_text(out, view, asked_marking(asked, i), &zone, &explanations[i]);
        }
        explanation_free(&explanations[i]);
    }
    memory_free(explanations);
    return STATUS_OK;
}

static Status build_and_show(const Net *net, Asked asked, const Options *options, FILE *out) {
    ZoneOptions limits = {options->settings.zone_budget,
                          .deadline = deadline_after(options->settings.time_limit)};
    ZoneGraph *graph = zone_graph_build(net, zone_view_target(net), limits);
    Status status = STATUS_OK;
    if (asked.count) {
        ZoneView view = zone_view_new(graph, NULL);
        status = show_markings(graph, view, asked, limits, options->format, out);
        zone_view_free(&view);
    } else {
        status = show_graph(graph, limits, options, out);
    }
    ZoneSummary summary = zone_graph_summary(graph);
    if (!summary.complete && !options->verify)
        status =
            warn(status, "some zones are open, and left to a search on demand: ", summary.why_open);
    zone_graph_free(graph);
    return interrupt_requested() ? STATUS_INTERRUPTED : status;
}

Status command_zones(const Net *net, const Options *options, FILE *out) {
    Asked asked = {memory_allocate(options->at.count * net->place_count, sizeof(Tokens)),
                   options->at.count, net->place_count};
    Error error;
    bool read = true;
    for (size_t i = 0; read && i < asked.count; i++)
        read = marking_read(net, "--at", options->at.items[i], asked_marking(asked, i), &error);
    if (!read)
        message_error(&error);
    Status status = read ? build_and_show(net, asked, options, out) : STATUS_BAD_INPUT;
    memory_free(asked.tokens);
    return status;
}
