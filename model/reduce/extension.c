#include "model/reduce/extension.h"

#include "model/net/rewrite.h"

#include <string.h>

uint32_t extension_add_place(Extension *extension, const char *name, Location where) {
    extension->made->places[extension->made->place_count] = (Place){name, where};
    return extension->made->place_count++;
}

Arcs arcs_with(Arena *arena, Arcs arcs, uint32_t place, Tokens tokens) {
    Arc *items = arena_allocate(arena, (size_t)arcs.count + 1, sizeof *items);
    for (uint32_t i = 0; i < arcs.count; i++)
        items[i] = arcs.items[i];
    items[arcs.count] = (Arc){place, tokens};
    return (Arcs){items, arcs.count + (tokens != 0)};
}

void extension_add_drain(Extension *extension, uint32_t place, Tokens least, const Expr *guard) {
    Net *made = extension->made;
    made->transitions[made->transition_count++] =
        (Transition){made->places[place].name,
                     made->places[place].where,
                     arcs_with(extension->arena, (Arcs){0}, place, least + 1),
                     arcs_with(extension->arena, (Arcs){0}, place, -1),
                     guard,
                     .timing = TIMING_IMMEDIATE,
                     .rate = expr_number(extension->arena, 1),
                     .priority = extension->priority};
}

static void note_firings(Extension *extension) {
    Net *made = extension->made;
    Arena *arena = extension->arena;
    uint32_t fired = extension_add_place(extension, "has fired", NOWHERE);
    for (uint32_t t = 0; t < extension->own_transitions; t++)
        made->transitions[t].effect = arcs_with(arena, made->transitions[t].effect, fired, 1);
    extension_add_drain(extension, fired, 1, expr_number(arena, 1));
    made->taboo = expr_binary(arena, EXPR_AND, made->taboo,
                              expr_compared(arena, expr_place(arena, fired), EXPR_AT_LEAST, 1));
}

Extension extension_begin(const Net *net, const Expr *taboo, uint32_t room, Arena *arena) {
    int32_t highest = 0;
    Net *made = arena_allocate(arena, 1, sizeof *made);
    size_t places = (size_t)net->place_count + room + 1;
    Tokens *initial = arena_allocate(arena, places, sizeof *initial);
    *made = net_without_structure(net);
    made->places = arena_allocate(arena, places, sizeof(Place));
    made->transitions =
        arena_allocate(arena, net->transition_count + 2 * (size_t)room + 1, sizeof(Transition));
    for (; made->place_count < net->place_count; made->place_count++) {
        made->places[made->place_count] = net->places[made->place_count];
        initial[made->place_count] = net->initial[made->place_count];
    }
    made->transition_count = net->transition_count;
    memcpy(made->transitions, net->transitions, net->transition_count * sizeof(Transition));
    made->initial = initial;
    made->goal = net->goal;
    made->reward = net->reward;
    made->importance = net->importance;
    made->taboo = taboo ? taboo : expr_number(arena, 0);
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_IMMEDIATE &&
            net->transitions[t].priority > highest)
            highest = net->transitions[t].priority;
    return (Extension){made, arena, net->transition_count, highest + (highest < INT32_MAX)};
}

const Net *extension_finish(Extension *extension) {
    Net *made = extension->made;
    if (expr_holds(made->taboo, made->initial))
        note_firings(extension);
    for (uint32_t t = 0; t < made->transition_count; t++)
        transition_complete(&made->transitions[t], extension->arena);
    return made;
}
