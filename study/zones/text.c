#include "model/text/runs.h"
#include "study/zones/notation.h"
#include "study/zones/output.h"
#include "zones/build/contents.h"

#include <inttypes.h>
#include <string.h>

enum { LEAST_FIRINGS_TOGETHER = 4 };

static void write_distance(FILE *out, int64_t distance, bool exact) {
    if (distance == INFINITE_DISTANCE)
        fputs("infinite", out);
    else
        fprintf(out, "%" PRId64 "%s", distance, exact ? "" : " (an estimate)");
}

static void write_zone(FILE *out, Brief *brief, const ListedZone *zone) {
    notation_write_cell(out, brief, zone->cell, ", ");
    fputs(": ", out);
    notation_write_outcome(out, brief, zone);
    if (zone->kind == ZONE_LIVE) {
        fputs(", fire ", out);
        notation_write_step(out, brief, zone);
    }
}

static void write_terms(FILE *out, ZoneView view) {
    const Listing *listing = view.listing;
    MissionEnd end = listing->graph->target.end;
    if (end.competes)
        fprintf(out, "the end of the mission, at %g, competes as a transition of order %d\n",
                view.net->measures->horizon, end.order);
    if (view.summary.left_out)
        fprintf(out, "left out: %u transition%s with no influence\n", view.summary.left_out,
                view.summary.left_out == 1 ? "" : "s");
    if (listing->derived.count) {
        fputs("derived places:\n", out);
        notation_write_derived(out, view.brief, listing, "  ");
    }
    if (listing->invariants.count) {
        fputs("invariants: ", out);
        notation_write_cell(out, view.brief, listing->invariants, ", ");
        fputc('\n', out);
    }
}

static void write_heading(FILE *out, ZoneView view) {
    size_t counts[ZONE_OPEN + 1] = {0};
    for (size_t i = 0; i < view.chart->zones.count; i++)
        counts[view.chart->zones.items[i].kind]++;
    fprintf(out, "%s: %zu zone%s", view.net->name, view.summary.zones,
            view.summary.zones == 1 ? "" : "s");
    const char *separator = " (";
    for (ZoneKind kind = ZONE_GOAL; kind <= ZONE_OPEN; kind++) {
        if (counts[kind] == 0)
            continue;
        fprintf(out, "%s%zu %s", separator, counts[kind], notation_zone_kind(kind));
        separator = ", ";
    }
    fputs("), order ", out);
    write_distance(out, view.summary.order, view.summary.order_exact);
    fprintf(out, ", %" PRIu64 " GLPK call%s\n", view.summary.integer_programs,
            view.summary.integer_programs == 1 ? "" : "s");
    write_terms(out, view);
    fputc('\n', out);
}

void zones_write_text(FILE *out, ZoneView view) {
    const Chart *chart = view.chart;
    int width = snprintf(NULL, 0, "%zu", chart->zones.count - 1);
    write_heading(out, view);
    for (size_t i = 0, arc = 0; i < chart->zones.count; i++) {
        fprintf(out, "%*zu  ", width, i);
        write_zone(out, view.brief, &view.zones[i]);
        for (const char *separator = " -> ";
             arc < chart->arcs.count && chart->arcs.items[arc].from == i; separator = ", ")
            fprintf(out, "%s%zu", separator, chart->arcs.items[arc++].to);
        fputc('\n', out);
    }
    if (view.proof && view.proof->outcome == PROOF_HOLDS)
        fprintf(out, "\nverified for all markings, with %" PRIu64 " more GLPK call%s\n",
                view.proof->integer_programs, view.proof->integer_programs == 1 ? "" : "s");
}

/* Single firings of the elements of one array stand together. */
static void write_route(FILE *out, Brief *brief, const Explanation *explanation) {
    const Leg *legs = explanation->route.items, *end = legs + explanation->route.count;
    for (const Leg *leg = legs, *next = legs; leg < end; leg = next) {
        fputs(leg > legs ? ", then " : "", out);
        Numbers alike = {0};
        const char *pattern =
            text_pattern(&brief->arena, brief->net->transitions[*leg->transitions].name);
        for (; next < end && next->length == 1 && next->times == 1 &&
               strcmp(pattern, text_pattern(&brief->arena,
                                            brief->net->transitions[*next->transitions].name)) == 0;
             next++)
            ARRAY_PUSH(alike, *next->transitions);
        numbers_sort(&alike);
        if (alike.count >= LEAST_FIRINGS_TOGETHER && alike.count == (size_t)(next - leg)) {
            fputs("each of ", out);
            notation_write_names(out, brief, (Members){alike.items, (uint32_t)alike.count},
                                 " and ");
        } else {
            next = leg + 1;
            notation_write_transitions(out, brief->net, leg->transitions, leg->length);
            if (leg->times > 1)
                fprintf(out, " %" PRId64 " times", leg->times);
        }
        memory_free(alike.items);
    }
}

static const char *why_no_route(const Net *net, const Tokens *marking, int64_t distance) {
    if (expr_holds(net->goal, marking))
        return "none is needed: this is a goal marking";
    if (expr_holds(net->taboo, marking))
        return "none: a run that comes to this taboo marking ends";
    return distance == INFINITE_DISTANCE ? "none: the goal is out of reach" : "none is known";
}

void explanation_write_text(FILE *out, ZoneView view, const Tokens *marking, const ChartZone *zone,
                            const Explanation *explanation) {
    const Net *net = view.net;
    ListedZone listed = listing_zone(view.listing, zone);
    fprintf(out, "marking   %s\n", net_marking_name(net, marking).text);
    fprintf(out, "zone %-4zu ", explanation->zone);
    write_zone(out, view.brief, &listed);
    fputs("\ndistance  ", out);
    write_distance(out, explanation->distance, explanation->exact);
    fputs("\nroute     ", out);
    if (explanation->route.count > 0)
        write_route(out, view.brief, explanation);
    else
        fputs(why_no_route(net, marking, explanation->distance), out);
    fputc('\n', out);
    if (expr_holds(net->taboo, marking) && !expr_holds(net->goal, marking) &&
        memcmp(marking, net->initial, net->place_count * sizeof *marking) == 0) {
        fputs("\nThis is also the initial marking, and the taboo set counts from the first firing "
              "on.\nFor a run that starts here, the distance is ",
              out);
        write_distance(out, view.summary.order, view.summary.order_exact);
        fputs(".\n", out);
    }
}
