#include "cli/zones_notation.h"
#include "cli/zones_output.h"

#include <jansson.h>

enum { SCHEMA_VERSION = 1 };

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

static json_t *transitions_json(const Net *net, const uint32_t *transitions, uint32_t length) {
    TextBuffer name;
    text_open(&name);
    write_transitions(name.stream, net, transitions, length);
    text_close(&name);
    json_t *string = json_string(name.text);
    free(name.text);
    return string;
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

static json_t *cell_json(const Net *net, Cell cell) {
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

static json_t *zone_json(const Net *net, size_t id, const ChartZone *zone) {
    const Region *region = zone->region;
    json_t *distance = json_null();
    if (zone->kind == ZONE_LIVE || zone->kind == ZONE_GOAL) {
        distance = affine_json(net, zone->distance.numerator);
        set(distance, "denominator", json_integer(zone->distance.denominator));
    }
    return json_pack(
        "{sI ss so so so}", "id", (json_int_t)id, "kind", zone_kind_name(zone->kind), "transition",
        region ? transitions_json(net, region->transitions, region->length) : json_null(),
        "constraints", cell_json(net, zone->cell), "distance", distance);
}

static json_t *arc_json(ZoneView view, ChartArc arc) {
    const Region *region = view.chart->zones.items[arc.from].region;
    return json_pack("{sI sI so}", "from", (json_int_t)arc.from, "to", (json_int_t)arc.to,
                     "transition", transitions_json(view.net, region->transitions, region->length));
}

static json_t *heading_json(ZoneView view) {
    json_t *places = made(json_array());
    for (uint32_t i = 0; i < view.net->place_count; i++)
        append(places, json_string(view.net->places[i].name));
    return json_pack("{si ss so so sb s[]}", "version", SCHEMA_VERSION, "net", view.net->name,
                     "places", places, "order", distance_json(view.summary.order), "complete",
                     view.summary.complete, "invariants");
}

/* Coefficients are written in full, so a large graph goes out a zone at a time. */
void zones_write_json(FILE *out, ZoneView view) {
    const Chart *chart = view.chart;
    fputc('{', out);
    dump(out, heading_json(view), JSON_EMBED);
    fputs(",\n \"zones\": [", out);
    for (size_t i = 0; i < chart->zones.count; i++) {
        fputs(i ? ",\n  " : "\n  ", out);
        dump(out, zone_json(view.net, i, &chart->zones.items[i]), 0);
    }
    fputs("],\n \"arcs\": [", out);
    for (size_t i = 0; i < chart->arcs.count; i++) {
        fputs(i ? ",\n  " : "\n  ", out);
        dump(out, arc_json(view, chart->arcs.items[i]), 0);
    }
    fputs("]}\n", out);
}

void explanation_write_json(FILE *out, const Net *net, const Explanation *explanation) {
    json_t *route = made(json_array());
    for (size_t i = 0; i < explanation->route.count; i++) {
        Leg leg = explanation->route.items[i];
        append(route, json_pack("{so sI}", "transition",
                                transitions_json(net, leg.transitions, leg.length), "times",
                                (json_int_t)leg.times));
    }
    dump(out,
         json_pack("{si sI so so}", "version", SCHEMA_VERSION, "zone",
                   (json_int_t)explanation->zone, "distance", distance_json(explanation->distance),
                   "route", route),
         0);
    fputc('\n', out);
}
