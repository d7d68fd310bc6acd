#include "model/net/net.h"

#include "model/base/memory.h"

#include <stdio.h>
#include <string.h>

void net_free(Net *net) {
    if (!net)
        return;
    arena_release(&net->arena);
    memory_free(net);
}

Arc *transition_outputs(const Transition *transition, uint32_t *count) {
    Arcs inputs = transition->inputs, effect = transition->effect;
    Arc *outputs = memory_allocate((size_t)inputs.count + effect.count, sizeof *outputs);
    *count = 0;
    for (uint32_t i = 0, e = 0; i < inputs.count || e < effect.count;) {
        bool input_first = e == effect.count ||
                           (i < inputs.count && inputs.items[i].place <= effect.items[e].place);
        Arc arc = input_first ? inputs.items[i++] : effect.items[e++];
        if (input_first && e < effect.count && effect.items[e].place == arc.place)
            arc.tokens += effect.items[e++].tokens;
        if (arc.tokens && !transition_variable_arc(transition, arc.place))
            outputs[(*count)++] = arc;
    }
    return outputs;
}

const Transition *net_first_variable_arc(const Net *net) {
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].variable_arcs.count)
            return &net->transitions[t];
    return NULL;
}

const VariableArc *transition_variable_arc(const Transition *transition, uint32_t place) {
    for (uint32_t i = 0; i < transition->variable_arcs.count; i++)
        if (transition->variable_arcs.items[i].place == place)
            return &transition->variable_arcs.items[i];
    return NULL;
}

bool transition_may_take(const Transition *transition, Arc arc) {
    const VariableArc *variable = transition_variable_arc(transition, arc.place);
    return arc.tokens < 0 || (variable && !expr_is_zero(variable->taken));
}

bool net_needs_goal(const Net *net) {
    return measures_need_goal(net->measures, net->measure_count);
}

const Transition *net_first_delay(const Net *net) {
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY)
            return &net->transitions[t];
    return NULL;
}

const Expr *net_marking_condition(const Net *net, const Tokens *marking, Arena *arena) {
    if (net->place_count == 0)
        return expr_number(arena, 1);
    const Expr **equal = memory_allocate(net->place_count, sizeof *equal);
    for (uint32_t p = 0; p < net->place_count; p++)
        equal[p] =
            expr_binary(arena, EXPR_EQUAL, expr_place(arena, p), expr_number(arena, marking[p]));
    const Expr *all = expr_apply(arena, EXPR_AND, net->place_count, equal);
    memory_free(equal);
    return all;
}

MarkingName net_marking_name(const Net *net, const Tokens *marking) {
    enum { ROOM_FOR_COUNT_AND_DOTS = 24 };
    MarkingName name = {"all places empty"};
    size_t length = 0;
    for (uint32_t p = 0; p < net->place_count; p++) {
        if (marking[p] == 0)
            continue;
        char *end = name.text + length;
        size_t room = sizeof name.text - length;
        const char *comma = length ? ", " : "";
        if (strlen(net->places[p].name) + ROOM_FOR_COUNT_AND_DOTS > room) {
            snprintf(end, room, "%s...", comma);
            break;
        }
        length += (size_t)snprintf(end, room, "%s%s=%d", comma, net->places[p].name, marking[p]);
    }
    return name;
}
