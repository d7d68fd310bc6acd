#include "cli/commands/check_json.h"

#include "cli/results/parameters.h"
#include "cli/zones/json.h"
#include "model/text/expr_text.h"

static json_t *take_text(char *text) {
    json_t *string = json_string(text);
    memory_free(text);
    return string;
}

static json_t *places_json(const Net *net) {
    json_t *places = json_array();
    for (uint32_t p = 0; p < net->place_count; p++)
        json_array_append_new(
            places, json_pack("{ss si}", "name", net->places[p].name, "tokens", net->initial[p]));
    return places;
}

static json_t *arcs_json(const Net *net, const Arc *arcs, uint32_t count) {
    json_t *object = json_object();
    for (uint32_t i = 0; i < count; i++)
        json_object_set_new(object, net->places[arcs[i].place].name, json_integer(arcs[i].tokens));
    return object;
}

static json_t *variable_arcs_json(const Net *net, VariableArcs arcs) {
    json_t *object = json_object();
    for (uint32_t i = 0; i < arcs.count; i++)
        json_object_set_new(object, net->places[arcs.items[i].place].name,
                            json_pack("{so so}", "taken",
                                      take_text(expr_text(net, arcs.items[i].taken)), "given",
                                      take_text(expr_text(net, arcs.items[i].given))));
    return object;
}

static json_t *transition_json(const Net *net, const Transition *transition) {
    uint32_t count = 0;
    Arc *outputs = transition_outputs(transition, &count);
    json_t *object = json_pack("{ss so so so so si sb ss}", "name", transition->name, "inputs",
                               arcs_json(net, transition->inputs.items, transition->inputs.count),
                               "outputs", arcs_json(net, outputs, count), "guard",
                               take_text(expr_text(net, transition->guard)), "timing",
                               take_text(transition_timing_text(net, transition)), "order",
                               transition->order, "order_varies", transition->order_varies, "role",
                               transition->role == ROLE_FAILURE ? "failure" : "repair");
    if (transition->variable_arcs.count)
        json_object_set_new(object, "variable_arcs",
                            variable_arcs_json(net, transition->variable_arcs));
    memory_free(outputs);
    return object;
}

static json_t *transitions_json(const Net *net) {
    json_t *transitions = json_array();
    for (uint32_t t = 0; t < net->transition_count; t++)
        json_array_append_new(transitions, transition_json(net, &net->transitions[t]));
    return transitions;
}

static json_t *measures_json(const Net *net) {
    json_t *measures = json_array();
    for (uint32_t m = 0; m < net->measure_count; m++)
        json_array_append_new(measures, json_string(measure_name(&net->measures[m]).text));
    return measures;
}

static json_t *warnings_json(const Diagnostics *diagnostics) {
    json_t *warnings = json_array();
    for (size_t i = 0; i < diagnostics->found.count; i++) {
        const Diagnostic *diagnostic = &diagnostics->found.items[i];
        json_array_append_new(warnings, json_pack("{ss ss}", "code", diagnostic->code, "message",
                                                  diagnostic->warning.message));
    }
    return warnings;
}

void check_json_write(const Net *net, Cell invariants, const Diagnostics *diagnostics, FILE *out) {
    json_t *root =
        json_pack("{si ss sf sb so so so so so so so so so}", "version", 1, "net", net->name, "eps",
                  net->eps, "orders_from_sizes", !net->rarity, "parameters", parameters_json(net),
                  "places", places_json(net), "transitions", transitions_json(net), "invariants",
                  cell_json(net, invariants), "goal", take_text(expr_text(net, net->goal)), "taboo",
                  take_text(expr_text(net, net->taboo)), "measures", measures_json(net), "markings",
                  diagnostics->markings ? json_integer(diagnostics->markings) : json_null(),
                  "warnings", warnings_json(diagnostics));
    if (!root)
        out_of_memory();
    json_dumpf(root, out, JSON_INDENT(2));
    fputc('\n', out);
    json_decref(root);
}
