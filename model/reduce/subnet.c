#include "model/reduce/subnet.h"

#include "model/net/rewrite.h"

typedef struct {
    const Net *whole;
    const Numbers *places;
    Arena *arena;
} Renumbering;

static int by_number(const void *first, const void *second) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

void numbers_sort(Numbers *numbers) {
    size_t count = 0;
    if (numbers->count)
        qsort(numbers->items, numbers->count, sizeof(uint32_t), by_number);
    for (size_t i = 0; i < numbers->count; i++)
        if (!count || numbers->items[i] != numbers->items[count - 1])
            numbers->items[count++] = numbers->items[i];
    numbers->count = count;
}

static bool renumber(const Renumbering *renumbering, uint32_t *place) {
    const Numbers *places = renumbering->places;
    const uint32_t *found =
        places->count ? bsearch(place, places->items, places->count, sizeof *place, by_number)
                      : NULL;
    *place = found ? (uint32_t)(found - places->items) : *place;
    return found != NULL;
}

static const Expr *value_of(void *context, uint32_t place) {
    const Renumbering *renumbering = context;
    return renumber(renumbering, &place)
               ? expr_place(renumbering->arena, place)
               : expr_number(renumbering->arena, renumbering->whole->initial[place]);
}

static Arcs arcs_within(const Renumbering *renumbering, Arcs arcs) {
    Arc *items = arena_allocate(renumbering->arena, arcs.count, sizeof *items);
    uint32_t count = 0;
    for (uint32_t i = 0; i < arcs.count; i++) {
        items[count] = arcs.items[i];
        count += renumber(renumbering, &items[count].place);
    }
    return (Arcs){items, count};
}

static VariableArcs variable_arcs_within(Substitution *substitution, VariableArcs arcs) {
    VariableArc *items = arena_allocate(substitution->arena, arcs.count, sizeof *items);
    uint32_t count = 0;
    for (uint32_t i = 0; i < arcs.count; i++) {
        items[count] = (VariableArc){arcs.items[i].place,
                                     substitution_apply(substitution, arcs.items[i].taken),
                                     substitution_apply(substitution, arcs.items[i].given)};
        count += renumber(substitution->context, &items[count].place);
    }
    return (VariableArcs){items, count};
}

static Transition transition_within(Substitution *substitution, Transition transition) {
    const Renumbering *renumbering = substitution->context;
    transition.guard = substitution_apply(substitution, transition.guard);
    for (uint32_t i = 0; i < transition.inputs.count; i++) {
        Arc arc = transition.inputs.items[i];
        if (!renumber(renumbering, &arc.place) &&
            renumbering->whole->initial[arc.place] < arc.tokens)
            transition.guard = expr_number(renumbering->arena, 0);
    }
    transition.inputs = arcs_within(renumbering, transition.inputs);
    transition.effect = arcs_within(renumbering, transition.effect);
    transition.variable_arcs = variable_arcs_within(substitution, transition.variable_arcs);
    transition.rate = substitution_apply(substitution, transition.rate);
    for (size_t i = 0; i < LENGTH(transition.delay.arguments); i++)
        transition.delay.arguments[i] =
            substitution_apply(substitution, transition.delay.arguments[i]);
    transition_complete(&transition, renumbering->arena);
    return transition;
}

const Subnet *subnet_of(const Net *whole, const Numbers *places, const Numbers *transitions,
                        const Expr *goal, const Expr *taboo, Arena *arena) {
    Renumbering renumbering = {whole, places, arena};
    Substitution substitution = {arena, value_of, &renumbering, NULL};
    Subnet *subnet = arena_allocate(arena, 1, sizeof *subnet);
    Net *net = &subnet->net;
    *net = net_without_structure(whole);
    subnet->places = arena_copy(arena, places->items, places->count, sizeof(uint32_t));
    subnet->transitions =
        arena_copy(arena, transitions->items, transitions->count, sizeof(uint32_t));
    net->place_count = (uint32_t)places->count;
    net->transition_count = (uint32_t)transitions->count;
    net->places = arena_allocate(arena, places->count, sizeof(Place));
    net->transitions = arena_allocate(arena, transitions->count, sizeof(Transition));
    Tokens *initial = arena_allocate(arena, places->count, sizeof *initial);
    subnet_project(subnet, whole->initial, initial);
    net->initial = initial;
    for (size_t p = 0; p < places->count; p++)
        net->places[p] = whole->places[places->items[p]];
    for (size_t t = 0; t < transitions->count; t++)
        net->transitions[t] =
            transition_within(&substitution, whole->transitions[transitions->items[t]]);
    net->goal = substitution_apply(&substitution, goal);
    net->taboo = substitution_apply(&substitution, taboo);
    net->reward = substitution_apply(&substitution, whole->reward);
    substitution_free(&substitution);
    return subnet;
}

void subnet_project(const Subnet *subnet, const Tokens *whole, Tokens *marking) {
    for (uint32_t p = 0; p < subnet->net.place_count; p++)
        marking[p] = whole[subnet->places[p]];
}
