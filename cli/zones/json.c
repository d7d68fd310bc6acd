#include "cli/zones/json.h"

#include "cli/zones/notation.h"
#include "cli/zones/output.h"
#include "model/net/rewrite.h"
#include "model/text/expr_text.h"
#include "zones/build/contents.h"

enum { SCHEMA_VERSION = 1, MOST_ROUTE_ENTRIES = 100000 };

/* Jansson gives NULL only for lack of memory here: names are valid UTF-8. */
static json_t *made(json_t *value) {
    if (!value)
        out_of_memory();
    return value;
}

static void append(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) != 0)
        out_of_memory();
}

static void set(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) != 0)
        out_of_memory();
}

/* Writes the value on one line, and releases it. */
static void dump(FILE *out, json_t *value, size_t flags) {
    char *text = json_dumps(made(value), flags);
    if (!text)
        out_of_memory();
    fputs(text, out);
    free(text);
    json_decref(value);
}

static json_t *distance_json(int64_t distance) {
    return distance == INFINITE_DISTANCE ? json_null() : json_integer(distance);
}

/* Names the first transition of a stutter step, and lists them all if it is a cycle. */
static json_t *with_step(json_t *object, const Net *net, const uint32_t *transitions,
                         uint32_t length) {
    set(made(object), "transition",
        length ? json_string(net->transitions[transitions[0]].name) : json_null());
    if (length > 1) {
        json_t *cycle = made(json_array());
        for (uint32_t i = 0; i < length; i++)
            append(cycle, json_string(net->transitions[transitions[i]].name));
        set(object, "cycle", cycle);
    }
    return object;
}

/* The same for a zone. Where a firing may be of any of several transitions, the first is named, and
 * `any_of` lists them all. */
static json_t *with_firings(json_t *object, const Net *net, const ListedZone *zone) {
    uint32_t *firsts = memory_allocate(zone->length, sizeof *firsts);
    json_t *choices = made(json_array());
    bool has_choice = false;
    for (uint32_t i = 0; i < zone->length; i++) {
        Members any_of = zone->firings[i].any_of;
        json_t *names = made(json_array());
        for (uint32_t j = 0; j < any_of.count; j++)
            append(names, json_string(net->transitions[any_of.items[j]].name));
        append(choices, names);
        firsts[i] = any_of.count ? *any_of.items : 0;
        has_choice |= any_of.count > 1;
    }
    with_step(object, net, firsts, zone->length);
    if (has_choice)
        set(object, "any_of", json_incref(choices));
    json_decref(choices);
    memory_free(firsts);
    return object;
}

static json_t *affine_json(const Net *net, Affine function) {
    Vector vector = function.form ? function.form->vector : (Vector){0};
    json_t *coefficients = made(json_array()), *zero = made(json_integer(0));
    for (uint32_t place = 0, i = 0; place < net->place_count; place++) {
        bool present = i < vector.count && vector.terms[i].place == place;
        append(coefficients, present ? json_integer(function.scale * vector.terms[i++].coefficient)
                                     : json_incref(zero));
    }
    json_decref(zero);
    return made(json_pack("{so sI}", "coefficients", coefficients, "constant",
                          (json_int_t)function.constant));
}

json_t *cell_json(const Net *net, Cell cell) {
    json_t *list = made(json_array());
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        if (constraint.lower != NO_LOWER) {
            json_t *side = affine_json(net, (Affine){constraint.form, 1, -constraint.lower});
            if (constraint.modulus)
                set(side, "modulus", json_integer(constraint.modulus));
            append(list, side);
        }
        if (constraint.upper != NO_UPPER && !constraint.modulus)
            append(list, affine_json(net, (Affine){constraint.form, -1, constraint.upper}));
    }
    return list;
}

static json_t *zone_json(const Net *net, size_t id, const ListedZone *zone) {
    json_t *distance = json_null();
    if (zone->kind == ZONE_LIVE || zone->kind == ZONE_GOAL) {
        distance = affine_json(net, zone->distance.numerator);
        set(distance, "denominator", json_integer(zone->distance.denominator));
    }
    json_t *object =
        json_pack("{sI ss}", "id", (json_int_t)id, "kind", notation_zone_kind(zone->kind));
    with_firings(object, net, zone);
    set(object, "constraints", cell_json(net, zone->cell));
    set(object, "distance", distance);
    return object;
}

static json_t *arc_json(ZoneView view, ChartArc arc) {
    return with_firings(
        json_pack("{sI sI}", "from", (json_int_t)arc.from, "to", (json_int_t)arc.to), view.net,
        &view.zones[arc.from]);
}

static json_t *proof_json(const Net *net, const Proof *proof) {
    json_t *marking = proof->marking ? made(json_array()) : json_null();
    for (uint32_t p = 0; proof->marking && p < net->place_count; p++)
        append(marking, json_integer(proof->marking[p]));
    return json_pack("{so? so sI}", "reason",
                     proof->outcome == PROOF_HOLDS ? NULL : json_string(proof->reason), "marking",
                     marking, "glpk_calls", (json_int_t)proof->integer_programs);
}

static json_t *derived_json(const Listing *listing) {
    const Net *net = &listing->net;
    json_t *list = made(json_array());
    for (size_t i = 0; i < listing->derived.count; i++) {
        DerivedPlace place = listing->derived.items[i];
        Arena arena = {0};
        char *definition = expr_text(net, expr_without_parameters(&arena, place.definition));
        arena_release(&arena);
        json_t *object = made(json_pack(
            "{ss ss}", "name", net->places[net->place_count - listing->derived.count + i].name,
            "definition", definition));
        if (place.least)
            set(object, "least", json_integer(place.least));
        append(list, object);
        memory_free(definition);
    }
    return list;
}

static json_t *heading_json(ZoneView view) {
    const Net *listed = &view.listing->net;
    json_t *places = made(json_array());
    for (uint32_t i = 0; i < listed->place_count; i++)
        append(places, json_string(listed->places[i].name));
    json_t *heading = made(
        json_pack("{si ss so so sb sI}", "version", SCHEMA_VERSION, "net", view.net->name, "places",
                  places, "order", distance_json(view.summary.order), "complete",
                  view.summary.complete, "glpk_calls", (json_int_t)view.summary.integer_programs));
    if (view.proof) {
        set(heading, "verified", json_boolean(view.proof->outcome == PROOF_HOLDS));
        set(heading, "proof", proof_json(view.net, view.proof));
    }
    if (view.listing->derived.count)
        set(heading, "derived", derived_json(view.listing));
    if (view.listing->graph->target.end.competes)
        set(heading, "horizon", json_real(view.net->measures->horizon));
    return heading;
}

/* A net of n parts has n invariants of n coefficients each. */
static void write_invariants(FILE *out, const Listing *listing) {
    fputs(",\n \"invariants\": [", out);
    for (uint32_t i = 0; i < listing->invariants.count; i++) {
        fputs(i ? ", " : "", out);
        dump(out, cell_json(&listing->net, (Cell){&listing->invariants.constraints[i], 1}),
             JSON_EMBED);
    }
    fputc(']', out);
}

/* Coefficients are written in full, so a large graph goes out a zone at a time. */
void zones_write_json(FILE *out, ZoneView view) {
    const Chart *chart = view.chart;
    fputc('{', out);
    dump(out, heading_json(view), JSON_EMBED);
    write_invariants(out, view.listing);
    fputs(",\n \"zones\": [", out);
    for (size_t i = 0; i < chart->zones.count; i++) {
        fputs(i ? ",\n  " : "\n  ", out);
        dump(out, zone_json(&view.listing->net, i, &view.zones[i]), 0);
    }
    fputs("],\n \"arcs\": [", out);
    for (size_t i = 0; i < chart->arcs.count; i++) {
        fputs(i ? ",\n  " : "\n  ", out);
        dump(out, arc_json(view, chart->arcs.items[i]), 0);
    }
    fputs("]}\n", out);
}

static json_t *leg_json(const Net *net, Leg leg) {
    json_t *object = with_step(json_object(), net, leg.transitions, leg.length);
    set(object, "times", json_integer(leg.times));
    return object;
}

/* Cycles are written out, so that each entry is one transition; null if that takes too many. */
static json_t *route_json(const Net *net, const Explanation *explanation) {
    json_t *route = made(json_array());
    for (size_t i = 0; i < explanation->route.count; i++) {
        Leg leg = explanation->route.items[i];
        if (leg.length == 1) {
            append(route, leg_json(net, leg));
        } else if (leg.times >
                   (MOST_ROUTE_ENTRIES - (int64_t)json_array_size(route)) / leg.length) {
            json_decref(route);
            return json_null();
        } else {
            for (int64_t n = 0; n < leg.times * leg.length; n++)
                append(route, leg_json(net, (Leg){&leg.transitions[n % leg.length], 1, 1}));
        }
    }
    return route;
}

static json_t *explanation_json(const Net *net, const Explanation *explanation) {
    json_t *object = made(json_pack("{sI so so}", "zone", (json_int_t)explanation->zone, "distance",
                                    distance_json(explanation->distance), "route",
                                    route_json(net, explanation)));
    json_t *steps = made(json_array());
    bool has_cycle = false;
    for (size_t i = 0; i < explanation->route.count; i++) {
        append(steps, leg_json(net, explanation->route.items[i]));
        has_cycle |= explanation->route.items[i].length > 1;
    }
    if (has_cycle)
        set(object, "steps", json_incref(steps));
    json_decref(steps);
    if (!explanation->exact)
        set(object, "exact", json_false());
    return object;
}

void explanation_write_json(FILE *out, const Net *net, const Explanation *explanations,
                            size_t count) {
    fprintf(out, "{\"version\": %d, ", SCHEMA_VERSION);
    if (count == 1) {
        dump(out, explanation_json(net, explanations), JSON_EMBED);
    } else {
        fputs("\"markings\": [", out);
        for (size_t i = 0; i < count; i++) {
            fputs(i ? ",\n  " : "\n  ", out);
            dump(out, explanation_json(net, &explanations[i]), 0);
        }
        fputc(']', out);
    }
    fputs("}\n", out);
}
