#include "sim/problem/modules.h"

#include "model/base/memory.h"
#include "model/net/rewrite.h"
#include "model/reduce/components.h"

typedef struct {
    ARRAY(Transition) transitions;
    ARRAY(uint32_t) places;
    Exprs goal, at_regeneration;
} Draft;

static Module finish(Arena *arena, const Net *net, Draft *draft) {
    Module module = {*net,
                     {.goal = expr_joined(arena, EXPR_OR, &draft->goal),
                      .taboo = expr_joined(arena, EXPR_AND, &draft->at_regeneration)},
                     arena_copy(arena, draft->places.items, draft->places.count, sizeof(uint32_t)),
                     (uint32_t)draft->places.count};
    module.net.transition_count = (uint32_t)draft->transitions.count;
    module.net.transitions =
        arena_copy(arena, draft->transitions.items, draft->transitions.count, sizeof(Transition));
    memory_free(draft->transitions.items);
    memory_free(draft->places.items);

    return module;
}

/* `numbers` has the module of each root. What reads no changing place goes to the first. */
static void divide(Modules *modules, const Net *net, Components *components,
                   const uint32_t *numbers, const Exprs *alternatives,
                   const Tokens *regeneration_state) {
    Arena *arena = &modules->arena;
    Draft *drafts = memory_allocate(modules->count, sizeof *drafts);
    for (uint32_t p = 0; p < net->place_count; p++) {
        if (components_find(components, p) == NO_COMPONENT)
            continue;
        Draft *draft = &drafts[numbers[components_find(components, p)]];
        ARRAY_PUSH(draft->places, p);
        ARRAY_PUSH(draft->at_regeneration, expr_binary(arena, EXPR_EQUAL, expr_place(arena, p),
                                                       expr_number(arena, regeneration_state[p])));
    }
    for (uint32_t t = 0; t < net->transition_count; t++) {
        uint32_t root = components_join_transition(components, &net->transitions[t]);
        modules->of_transition[t] = root == NO_COMPONENT ? 0 : numbers[root];
        Draft *draft = &drafts[modules->of_transition[t]];
        modules->local_number[t] = (uint32_t)draft->transitions.count;
        ARRAY_PUSH(draft->transitions, net->transitions[t]);
    }
    for (size_t i = 0; i < alternatives->count; i++) {
        uint32_t root = components_join_expr(components, alternatives->items[i]);
        ARRAY_PUSH(drafts[root == NO_COMPONENT ? 0 : numbers[root]].goal, alternatives->items[i]);
    }
    modules->items = arena_allocate(arena, modules->count, sizeof(Module));
    for (uint32_t m = 0; m < modules->count; m++)
        modules->items[m] = finish(arena, net, &drafts[m]);
    memory_free(drafts);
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
    Exprs alternatives = {0};
    expr_list_terms(target.goal, EXPR_OR, &alternatives);
    Components components = components_of(net);
    for (size_t i = 0; i < alternatives.count; i++)
        components_join_expr(&components, alternatives.items[i]);
    uint32_t *numbers = memory_allocate(net->place_count, sizeof *numbers);
    for (uint32_t p = 0; p < net->place_count; p++)
        if (components_find(&components, p) == p)
            numbers[p] = modules.count++;
    if (regeneration_state && modules.count > 1)
        divide(&modules, net, &components, numbers, &alternatives, regeneration_state);
    else
        keep_whole(&modules, net, target);
    memory_free(numbers);
    components_free(&components);
    memory_free(alternatives.items);
    return modules;
}

void modules_free(Modules *modules) {
    arena_release(&modules->arena);
}
