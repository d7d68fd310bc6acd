#include "study/zones/json.h"
#include "model/text/expr_text.h"
#include "study/check/check.h"
#include "study/results/parameters.h"

static void put_places(JsonWriter *json, const Net *net) {
    json_open(json, "places", '[');
    for (uint32_t p = 0; p < net->place_count; p++) {
        json_open(json, NULL, '{');
        json_put_text(json, "name", net->places[p].name);
        json_put_whole(json, "tokens", net->initial[p]);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void put_arcs(JsonWriter *json, const char *key, const Net *net, Arcs arcs) {
    json_open(json, key, '{');
    for (uint32_t i = 0; i < arcs.count; i++)
        json_put_whole(json, net->places[arcs.items[i].place].name, arcs.items[i].tokens);
    json_close(json, '}');
}

static void put_variable_arcs(JsonWriter *json, const Net *net, VariableArcs arcs) {
    json_open(json, "variable_arcs", '{');
    for (uint32_t i = 0; i < arcs.count; i++) {
        json_open(json, net->places[arcs.items[i].place].name, '{');
        json_put_own_text(json, "taken", expr_text(net, arcs.items[i].taken));
        json_put_own_text(json, "given", expr_text(net, arcs.items[i].given));
        json_close(json, '}');
    }
    json_close(json, '}');
}

static void put_transition(JsonWriter *json, const Net *net, const Transition *transition) {
    uint32_t count = 0;
    Arc *outputs = transition_outputs(transition, &count);
    json_open(json, NULL, '{');
    json_put_text(json, "name", transition->name);
    put_arcs(json, "inputs", net, transition->inputs);
    put_arcs(json, "outputs", net, (Arcs){outputs, count});
    json_put_own_text(json, "guard", expr_text(net, transition->guard));
    json_put_own_text(json, "timing", transition_timing_text(net, transition));
    json_put_whole(json, "order", transition->order);
    json_put_flag(json, "order_varies", transition->order_varies);
    json_put_text(json, "role", transition->role == ROLE_FAILURE ? "failure" : "repair");
    if (transition->variable_arcs.count)
        put_variable_arcs(json, net, transition->variable_arcs);
    json_close(json, '}');
    memory_free(outputs);
}

static void put_questions(JsonWriter *json, const Net *net) {
    json_put_own_text(json, "goal", expr_text(net, net->goal));
    json_put_own_text(json, "taboo", expr_text(net, net->taboo));
    json_open(json, "measures", '[');
    for (uint32_t m = 0; m < net->measure_count; m++)
        json_put_text(json, NULL, measure_name(&net->measures[m]).text);
    json_close(json, ']');
}

static void put_diagnostics(JsonWriter *json, const Diagnostics *diagnostics) {
    if (diagnostics->markings)
        json_put_whole(json, "markings", diagnostics->markings);
    else
        json_put_null(json, "markings");
    json_open(json, "warnings", '[');
    for (size_t i = 0; i < diagnostics->found.count; i++) {
        json_open(json, NULL, '{');
        json_put_text(json, "code", diagnostics->found.items[i].code);
        json_put_text(json, "message", diagnostics->found.items[i].warning.message);
        json_close(json, '}');
    }
    json_close(json, ']');
}

void net_check_write_json(const NetCheck *check, FILE *out) {
    const Net *net = check->net;
    JsonWriter json = {out, .digits = 17, .indents = true};
    json_open(&json, NULL, '{');
    json_put_whole(&json, "version", 1);
    json_put_text(&json, "net", net->name);
    json_put_real(&json, "eps", net->eps);
    json_put_flag(&json, "orders_from_sizes", !net->rarity);
    parameters_write_json(&json, net);
    put_places(&json, net);
    json_open(&json, "transitions", '[');
    for (uint32_t t = 0; t < net->transition_count; t++)
        put_transition(&json, net, &net->transitions[t]);
    json_close(&json, ']');
    cell_write_json(&json, "invariants", net, check->invariants);
    put_questions(&json, net);
    put_diagnostics(&json, &check->diagnostics);
    json_close(&json, '}');
}
