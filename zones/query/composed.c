#include "zones/query/composed.h"

#include "model/net/firing.h"
#include "zones/query/navigator.h"

#include <string.h>

typedef struct {
    Navigator *navigator;
    Tokens *marking;
    bool is_known; /* `distance` is that of `marking` */
    int64_t distance;
} PartState;

typedef struct {
    int64_t distance;
    const DistanceGate *gate;
} Ranked;

struct ComposedNavigator {
    const Composition *composition;
    PartState *parts;
    ARRAY(Ranked) stack; /* the inputs of the gates in hand */
    Arena cycles;        /* the transitions of the last itinerary's legs */
    uint64_t effort;
};

ComposedNavigator *composed_new(const Composition *composition) {
    ComposedNavigator *composed = memory_allocate(1, sizeof *composed);
    composed->composition = composition;
    composed->parts = memory_allocate(composition->parts.count, sizeof(PartState));
    for (size_t i = 0; i < composition->parts.count; i++) {
        const ComposedPart *part = &composition->parts.items[i];
        composed->parts[i] =
            (PartState){navigator_new(part->graph),
                        .marking = memory_allocate(part->subnet->net.place_count, sizeof(Tokens))};
        composed->effort += 10 + part->subnet->net.place_count;
    }
    return composed;
}

void composed_free(ComposedNavigator *composed) {
    if (!composed)
        return;
    for (size_t i = 0; i < composed->composition->parts.count; i++) {
        navigator_free(composed->parts[i].navigator);
        memory_free(composed->parts[i].marking);
    }
    memory_free(composed->parts);
    memory_free(composed->stack.items);
    arena_release(&composed->cycles);
    memory_free(composed);
}

uint64_t composed_effort(const ComposedNavigator *composed) {
    return composed->effort;
}

static int64_t part_distance(ComposedNavigator *composed, uint32_t number, const Tokens *marking) {
    const ComposedPart *part = &composed->composition->parts.items[number];
    const Net *net = &part->subnet->net;
    PartState *state = &composed->parts[number];
    for (uint32_t p = 0; state->is_known && p < net->place_count; p++)
        state->is_known = state->marking[p] == marking[part->subnet->places[p]];
    if (state->is_known)
        return state->distance;
    subnet_project(part->subnet, marking, state->marking);
    state->distance = navigator_distance(state->navigator, state->marking);
    if (state->distance == INFINITE_DISTANCE && expr_holds(net->taboo, state->marking))
        state->distance = part->home_distance;
    state->is_known = true;
    return state->distance;
}

static int nearest_first(const void *first, const void *second) {
    const Ranked *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return (a->gate > b->gate) - (a->gate < b->gate);
}

static int64_t gate_distance(ComposedNavigator *composed, const DistanceGate *gate,
                             const Tokens *marking);

/* Pushes its inputs, those that it needs first, and returns where they begin. */
static size_t rank_inputs(ComposedNavigator *composed, const DistanceGate *gate,
                          const Tokens *marking) {
    size_t first = composed->stack.count;
    for (const DistanceGate *input = gate->inputs; input < gate->inputs + gate->count; input++) {
        Ranked ranked = {gate_distance(composed, input, marking), input};
        ARRAY_PUSH(composed->stack, ranked);
    }
    if (gate->least < gate->count)
        qsort(composed->stack.items + first, gate->count, sizeof(Ranked), nearest_first);
    return first;
}

static int64_t gate_distance(ComposedNavigator *composed, const DistanceGate *gate,
                             const Tokens *marking) {
    if (!gate->count)
        return part_distance(composed, gate->part, marking);
    size_t first = rank_inputs(composed, gate, marking);
    int64_t sum = 0;
    for (size_t i = first; i < first + gate->least && sum != INFINITE_DISTANCE; i++)
        if (__builtin_add_overflow(sum, composed->stack.items[i].distance, &sum))
            sum = INFINITE_DISTANCE;
    composed->stack.count = first;
    return sum;
}

int64_t composed_distance(ComposedNavigator *composed, const Tokens *marking) {
    return gate_distance(composed, &composed->composition->root, marking);
}

static void add_leg(ComposedNavigator *composed, const Subnet *subnet, Leg leg, Itineraries *list) {
    uint32_t *transitions = arena_allocate(&composed->cycles, leg.length, sizeof *transitions);
    for (uint32_t i = 0; i < leg.length; i++)
        transitions[i] = subnet->transitions[leg.transitions[i]];
    itineraries_add_leg(list, (Leg){transitions, leg.length, leg.times});
}

static bool add_part(ComposedNavigator *composed, uint32_t number, Itineraries *list) {
    const ComposedPart *part = &composed->composition->parts.items[number];
    const Net *net = &part->subnet->net;
    PartState *state = &composed->parts[number];
    Error ignored;
    if (!expr_holds(net->goal, state->marking) && expr_holds(net->taboo, state->marking)) {
        add_leg(composed, part->subnet, (Leg){&part->first_firing, 1, 1}, list);
        state->is_known = false;
        net_fire(net, part->first_firing, state->marking, &ignored);
    }
    if (expr_holds(net->goal, state->marking))
        return true;
    size_t count = 0;
    const Itinerary *found = navigator_itineraries(state->navigator, state->marking, &count),
                    *best = NULL;
    for (size_t i = 0; i < count; i++)
        best = !best || found[i].cost < best->cost ? &found[i] : best;
    for (uint32_t i = 0; best && i < best->count; i++)
        add_leg(composed, part->subnet, best->legs[i], list);
    return best != NULL;
}

static bool add_gate(ComposedNavigator *composed, const DistanceGate *gate, const Tokens *marking,
                     Itineraries *list) {
    if (!gate->count)
        return add_part(composed, gate->part, list);
    size_t first = rank_inputs(composed, gate, marking);
    bool whole = true;
    for (size_t i = first; whole && i < first + gate->least; i++)
        whole = add_gate(composed, composed->stack.items[i].gate, marking, list);
    composed->stack.count = first;
    return whole;
}

void composed_list(ComposedNavigator *composed, const Tokens *marking, Itineraries *list) {
    int64_t cost = composed_distance(composed, marking);
    arena_release(&composed->cycles);
    if (cost != INFINITE_DISTANCE)
        itineraries_end(list, add_gate(composed, &composed->composition->root, marking, list), cost,
                        0);
}
