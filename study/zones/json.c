#include "study/zones/json.h"

#include "model/net/rewrite.h"
#include "model/text/expr_text.h"
#include "study/zones/notation.h"
#include "study/zones/output.h"
#include "zones/build/contents.h"

enum { SCHEMA_VERSION = 1, MOST_ROUTE_ENTRIES = 100000 };

/* Coefficients are written in full, so only these begin a line. */
static const char BEFORE_LIST[] = "\n ", BEFORE_ITEM[] = "\n  ";

static JsonWriter begin_document(FILE *out) {
    JsonWriter json = {out, .digits = 17};
    json_open(&json, NULL, '{');
    json_put_whole(&json, "version", SCHEMA_VERSION);
    return json;
}

static void open_item(JsonWriter *json) {
    json->gap = BEFORE_ITEM;
    json_open(json, NULL, '{');
}

static void put_distance(JsonWriter *json, const char *key, int64_t distance) {
    if (distance == INFINITE_DISTANCE)
        json_put_null(json, key);
    else
        json_put_whole(json, key, distance);
}

static void put_names(JsonWriter *json, const char *key, const Net *net,
                      const uint32_t *transitions, uint32_t count) {
    json_open(json, key, '[');
    for (uint32_t i = 0; i < count; i++)
        json_put_text(json, NULL, net->transitions[transitions[i]].name);
    json_close(json, ']');
}

/* Names the first transition of a stutter step, and lists them all if it is a cycle. */
static void put_step(JsonWriter *json, const Net *net, const uint32_t *transitions,
                     uint32_t length) {
    json_put_text(json, "transition", length ? net->transitions[transitions[0]].name : NULL);
    if (length > 1)
        put_names(json, "cycle", net, transitions, length);
}

/* The same for a zone. Where a firing may be of any of several transitions, the first is named, and
 * `any_of` lists them all. */
static void put_firings(JsonWriter *json, const Net *net, const ListedZone *zone) {
    uint32_t *firsts = memory_allocate(zone->length, sizeof *firsts);
    bool has_choice = false;
    for (uint32_t i = 0; i < zone->length; i++) {
        Members any_of = zone->firings[i].any_of;
        firsts[i] = any_of.count ? *any_of.items : 0;
        has_choice |= any_of.count > 1;
    }
    put_step(json, net, firsts, zone->length);
    memory_free(firsts);
    if (!has_choice)
        return;
    json_open(json, "any_of", '[');
    for (uint32_t i = 0; i < zone->length; i++)
        put_names(json, NULL, net, zone->firings[i].any_of.items, zone->firings[i].any_of.count);
    json_close(json, ']');
}

/* Leaves the object open. */
static void open_affine(JsonWriter *json, const char *key, const Net *net, Affine function) {
    Vector vector = function.form ? function.form->vector : (Vector){0};
    json_open(json, key, '{');
    json_open(json, "coefficients", '[');
    for (uint32_t place = 0, i = 0; place < net->place_count; place++) {
        bool present = i < vector.count && vector.terms[i].place == place;
        json_put_whole(json, NULL, present ? function.scale * vector.terms[i++].coefficient : 0);
    }
    json_close(json, ']');
    json_put_whole(json, "constant", function.constant);
}

void cell_write_json(JsonWriter *json, const char *key, const Net *net, Cell cell) {
    json_open(json, key, '[');
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        if (constraint.lower != NO_LOWER) {
            open_affine(json, NULL, net, (Affine){constraint.form, 1, -constraint.lower});
            if (constraint.modulus)
                json_put_whole(json, "modulus", constraint.modulus);
            json_close(json, '}');
        }
        if (constraint.upper != NO_UPPER && !constraint.modulus) {
            open_affine(json, NULL, net, (Affine){constraint.form, -1, constraint.upper});
            json_close(json, '}');
        }
    }
    json_close(json, ']');
}

static void put_zone(JsonWriter *json, const Net *net, size_t id, const ListedZone *zone) {
    open_item(json);
    json_put_whole(json, "id", (int64_t)id);
    json_put_text(json, "kind", notation_zone_kind(zone->kind));
    put_firings(json, net, zone);
    cell_write_json(json, "constraints", net, zone->cell);
    if (zone->kind == ZONE_LIVE || zone->kind == ZONE_GOAL) {
        open_affine(json, "distance", net, zone->distance.numerator);
        json_put_whole(json, "denominator", zone->distance.denominator);
        json_close(json, '}');
    } else {
        json_put_null(json, "distance");
    }
    json_close(json, '}');
}

static void put_arc(JsonWriter *json, ZoneView view, ChartArc arc) {
    open_item(json);
    json_put_whole(json, "from", (int64_t)arc.from);
    json_put_whole(json, "to", (int64_t)arc.to);
    put_firings(json, view.net, &view.zones[arc.from]);
    json_close(json, '}');
}

static void put_proof(JsonWriter *json, const Net *net, const Proof *proof) {
    json_put_flag(json, "verified", proof->outcome == PROOF_HOLDS);
    json_open(json, "proof", '{');
    json_put_text(json, "reason", proof->outcome == PROOF_HOLDS ? NULL : proof->reason);
    if (proof->marking) {
        json_open(json, "marking", '[');
        for (uint32_t p = 0; p < net->place_count; p++)
            json_put_whole(json, NULL, proof->marking[p]);
        json_close(json, ']');
    } else {
        json_put_null(json, "marking");
    }
    json_put_whole(json, "glpk_calls", (int64_t)proof->integer_programs);
    json_close(json, '}');
}

static void put_derived(JsonWriter *json, const Listing *listing) {
    const Net *net = &listing->net;
    json_open(json, "derived", '[');
    for (size_t i = 0; i < listing->derived.count; i++) {
        DerivedPlace place = listing->derived.items[i];
        Arena arena = {0};
        json_open(json, NULL, '{');
        json_put_text(json, "name",
                      net->places[net->place_count - listing->derived.count + i].name);
        json_put_own_text(json, "definition",
                          expr_text(net, expr_without_parameters(&arena, place.definition)));
        if (place.least)
            json_put_whole(json, "least", place.least);
        json_close(json, '}');
        arena_release(&arena);
    }
    json_close(json, ']');
}

static void put_heading(JsonWriter *json, ZoneView view) {
    const Net *listed = &view.listing->net;
    json_put_text(json, "net", view.net->name);
    json_open(json, "places", '[');
    for (uint32_t i = 0; i < listed->place_count; i++)
        json_put_text(json, NULL, listed->places[i].name);
    json_close(json, ']');
    put_distance(json, "order", view.summary.order);
    json_put_flag(json, "complete", view.summary.complete);
    json_put_whole(json, "glpk_calls", (int64_t)view.summary.integer_programs);
    if (view.proof)
        put_proof(json, view.net, view.proof);
    if (view.listing->derived.count)
        put_derived(json, view.listing);
    if (view.listing->graph->target.end.competes)
        json_put_real(json, "horizon", view.net->measures->horizon);
}

void zones_write_json(FILE *out, ZoneView view) {
    JsonWriter json = begin_document(out);
    put_heading(&json, view);
    json.gap = BEFORE_LIST;
    cell_write_json(&json, "invariants", &view.listing->net, view.listing->invariants);
    json.gap = BEFORE_LIST;
    json_open(&json, "zones", '[');
    for (size_t i = 0; i < view.chart->zones.count; i++)
        put_zone(&json, &view.listing->net, i, &view.zones[i]);
    json_close(&json, ']');
    json.gap = BEFORE_LIST;
    json_open(&json, "arcs", '[');
    for (size_t i = 0; i < view.chart->arcs.count; i++)
        put_arc(&json, view, view.chart->arcs.items[i]);
    json_close(&json, ']');
    json_close(&json, '}');
}

static void put_leg(JsonWriter *json, const Net *net, Leg leg) {
    json_open(json, NULL, '{');
    put_step(json, net, leg.transitions, leg.length);
    json_put_whole(json, "times", leg.times);
    json_close(json, '}');
}

static bool can_write_out(const Explanation *explanation) {
    int64_t entries = 0;
    for (size_t i = 0; i < explanation->route.count; i++) {
        Leg leg = explanation->route.items[i];
        if (leg.length > 1 && leg.times > (MOST_ROUTE_ENTRIES - entries) / leg.length)
            return false;
        entries += leg.length > 1 ? leg.times * leg.length : 1;
    }
    return true;
}

/* Cycles are written out, so that each entry is one transition; null if that takes too many. */
static void put_route(JsonWriter *json, const Net *net, const Explanation *explanation) {
    if (!can_write_out(explanation)) {
        json_put_null(json, "route");
        return;
    }
    json_open(json, "route", '[');
    for (size_t i = 0; i < explanation->route.count; i++) {
        Leg leg = explanation->route.items[i];
        if (leg.length == 1)
            put_leg(json, net, leg);
        for (int64_t n = 0; leg.length > 1 && n < leg.times * leg.length; n++)
            put_leg(json, net, (Leg){&leg.transitions[n % leg.length], 1, 1});
    }
    json_close(json, ']');
}

static void put_explanation(JsonWriter *json, const Net *net, const Explanation *explanation) {
    json_put_whole(json, "zone", (int64_t)explanation->zone);
    put_distance(json, "distance", explanation->distance);
    put_route(json, net, explanation);
    bool has_cycle = false;
    for (size_t i = 0; i < explanation->route.count; i++)
        has_cycle |= explanation->route.items[i].length > 1;
    if (has_cycle) {
        json_open(json, "steps", '[');
        for (size_t i = 0; i < explanation->route.count; i++)
            put_leg(json, net, explanation->route.items[i]);
        json_close(json, ']');
    }
    if (!explanation->exact)
        json_put_flag(json, "exact", false);
}

void explanation_write_json(FILE *out, const Net *net, const Explanation *explanations,
                            size_t count) {
    JsonWriter json = begin_document(out);
    if (count == 1) {
        put_explanation(&json, net, explanations);
    } else {
        json_open(&json, "markings", '[');
        for (size_t i = 0; i < count; i++) {
            open_item(&json);
            put_explanation(&json, net, &explanations[i]);
            json_close(&json, '}');
        }
        json_close(&json, ']');
    }
    json_close(&json, '}');
}
