#include "sim/problem/modules.h"

#include "model/net/rewrite.h"

/* Transitions that read no changing place go to the first module. */
static Module module_of(Modules *modules, const Net *net, uint32_t number,
                        const Tokens *regeneration_state) {
    Arena *arena = &modules->arena;
    Decomposition *series = &modules->series;
    NetPart *part = &series->parts.items[number];
    Exprs at_regeneration = {0};
    for (size_t i = 0; !number && i < series->rest.transitions.count; i++)
        ARRAY_PUSH(part->transitions, series->rest.transitions.items[i]);
    numbers_sort(&part->transitions);
    for (size_t i = 0; i < part->places.count; i++)
        ARRAY_PUSH(at_regeneration,
                   expr_compared(arena, expr_place(arena, part->places.items[i]), EXPR_EQUAL,
                                 regeneration_state[part->places.items[i]]));
    Module module = {*net,
                     {.goal = series->root.inputs[number].expr,
                      .taboo = expr_joined(arena, EXPR_AND, &at_regeneration)},
                     part->places.items,
                     (uint32_t)part->places.count};
    module.net.transition_count = (uint32_t)part->transitions.count;
    module.net.transitions = arena_allocate(arena, part->transitions.count, sizeof(Transition));
    for (uint32_t i = 0; i < part->transitions.count; i++) {
        uint32_t t = part->transitions.items[i];
        module.net.transitions[i] = net->transitions[t];
        modules->of_transition[t] = number;
        modules->local_number[t] = i;
    }
    return module;
}

static void keep_whole(Modules *modules, const Net *net, Target target) {
    uint32_t *places = arena_allocate(&modules->arena, net->place_count, sizeof *places);
    for (uint32_t p = 0; p < net->place_count; p++)
        places[p] = p;
    for (uint32_t t = 0; t < net->transition_count; t++)
        modules->local_number[t] = t;
    Module whole = {*net, target, places, net->place_count};
    modules->items = arena_copy(&modules->arena, &whole, 1, sizeof whole);
    modules->count = 1;
}

Modules modules_find(const Net *net, Target target, const Tokens *regeneration_state) {
    Modules modules = {0};
    modules.of_transition = arena_allocate(&modules.arena, net->transition_count, sizeof(uint32_t));
    modules.local_number = arena_allocate(&modules.arena, net->transition_count, sizeof(uint32_t));
    if (regeneration_state)
        modules.series = decomposition_in_series(net, target.goal);
    modules.count = (uint32_t)modules.series.parts.count;
    if (!regeneration_state || modules.count < 2) {
        keep_whole(&modules, net, target);
        return modules;
    }
    modules.items = arena_allocate(&modules.arena, modules.count, sizeof(Module));
    for (uint32_t m = 0; m < modules.count; m++)
        modules.items[m] = module_of(&modules, net, m, regeneration_state);
    return modules;
}

void modules_free(Modules *modules) {
    decomposition_free(&modules->series);
    arena_release(&modules->arena);
}
