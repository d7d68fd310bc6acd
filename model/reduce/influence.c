#include "model/reduce/influence.h"

#include "model/net/rewrite.h"

Influence influence_new(const Net *net) {
    Influence influence = {net, memory_allocate(net->place_count, sizeof(bool)),
                           memory_allocate(net->transition_count, sizeof(bool)),
                           .first_writer =
                               memory_allocate((size_t)net->place_count + 1, sizeof(uint32_t))};
    uint32_t *first = influence.first_writer;
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++)
            first[net->transitions[t].effect.items[i].place]++;
    for (uint32_t p = 0; p < net->place_count; p++)
        first[p + 1] += first[p];
    influence.writers = memory_allocate(first[net->place_count], sizeof(uint32_t));
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++)
            influence.writers[--first[net->transitions[t].effect.items[i].place]] = t;
    return influence;
}

void influence_free(Influence *influence) {
    memory_free(influence->places);
    memory_free(influence->transitions);
    memory_free(influence->first_writer);
    memory_free(influence->writers);
    memory_free(influence->waiting.items);
}

static void add_place(void *context, uint32_t place) {
    Influence *influence = context;
    if (!influence->places[place])
        ARRAY_PUSH(influence->waiting, place);
    influence->places[place] = true;
}

static void add_reads(Influence *influence, uint32_t transition) {
    if (!influence->transitions[transition])
        transition_visit_reads(&influence->net->transitions[transition], add_place, influence);
    influence->transitions[transition] = true;
}

static void add_writers(Influence *influence) {
    while (influence->waiting.count) {
        uint32_t place = influence->waiting.items[--influence->waiting.count];
        for (uint32_t i = influence->first_writer[place]; i < influence->first_writer[place + 1];
             i++)
            add_reads(influence, influence->writers[i]);
    }
}

void influence_add_expr(Influence *influence, const Expr *expr) {
    expr_visit_places(expr, add_place, influence);
    add_writers(influence);
}

void influence_add_transition(Influence *influence, uint32_t transition) {
    add_reads(influence, transition);
    add_writers(influence);
}

static Numbers numbers_of(const bool *chosen, uint32_t count) {
    Numbers numbers = {0};
    for (uint32_t i = 0; i < count; i++)
        if (chosen[i])
            ARRAY_PUSH(numbers, i);
    return numbers;
}

const Subnet *influence_subnet(const Influence *influence, const Expr *goal, const Expr *taboo,
                               Arena *arena) {
    const Net *net = influence->net;
    Numbers places = numbers_of(influence->places, net->place_count),
            transitions = numbers_of(influence->transitions, net->transition_count);
    const Subnet *subnet = transitions.count < net->transition_count && places.count
                               ? subnet_of(net, &places, &transitions, goal, taboo, arena)
                               : NULL;
    memory_free(places.items);
    memory_free(transitions.items);
    return subnet;
}
