#include "model/reduce/components.h"

#include "model/net/rewrite.h"

uint32_t components_find(Components *components, uint32_t place) {
    uint32_t *parents = components->parents;
    if (parents[place] == NO_COMPONENT)
        return NO_COMPONENT;
    while (parents[place] != place)
        place = parents[place] = parents[parents[place]];
    return place;
}

static void join(void *context, uint32_t place) {
    Components *components = context;
    uint32_t root = components_find(components, place);
    if (root == NO_COMPONENT)
        return;
    if (components->current == NO_COMPONENT)
        components->current = root;
    components->parents[root] = components->current;
}

uint32_t components_join_expr(Components *components, const Expr *expr) {
    components->current = NO_COMPONENT;
    expr_visit_places(expr, join, components);
    return components->current;
}

uint32_t components_join_transition(Components *components, const Transition *transition) {
    components->current = NO_COMPONENT;
    transition_visit_reads(transition, join, components);
    for (uint32_t i = 0; i < transition->effect.count; i++)
        join(components, transition->effect.items[i].place);
    return components->current;
}

Components components_of(const Net *net) {
    Components components = {.parents = memory_allocate(net->place_count, sizeof(uint32_t))};
    for (uint32_t p = 0; p < net->place_count; p++)
        components.parents[p] = NO_COMPONENT;
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++) {
            uint32_t place = net->transitions[t].effect.items[i].place;
            components.parents[place] = place;
        }
    for (uint32_t t = 0; t < net->transition_count; t++)
        components_join_transition(&components, &net->transitions[t]);
    return components;
}

void components_free(Components *components) {
    memory_free(components->parents);
}
