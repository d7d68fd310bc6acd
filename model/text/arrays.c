#include "model/text/arrays.h"

#include "model/net/fingerprint.h"
#include "model/text/runs.h"

#include <stdlib.h>
#include <string.h>

/* Fewer are drawn one by one. */
enum { LEAST_ELEMENTS = 3 };

typedef struct {
    uint64_t kind; /* the same for elements that may stand together; 0 for one that may not */
    uint32_t number;
    const char *name;
} Candidate;

static int by_kind(const void *left, const void *right) {
    const Candidate *a = left, *b = right;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static ArrayElement *elements_of(Candidate *candidates, uint32_t count, Arena *arena) {
    ArrayElement *elements = arena_allocate(arena, count, sizeof *elements);
    const char **names = arena_allocate(arena, count, sizeof *names);
    qsort(candidates, count, sizeof *candidates, by_kind);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        for (; end < count && candidates[end].kind == candidates[first].kind; end++)
            names[end] = candidates[end].name;
        bool together = candidates[first].kind && end - first >= LEAST_ELEMENTS &&
                        text_runs_find(arena, names + first, end - first).count < end - first;
        for (uint32_t i = first; i < end; i++)
            elements[candidates[i].number] =
                (ArrayElement){candidates[together ? first : i].number, 1, names[i]};
        if (together)
            elements[candidates[first].number] =
                (ArrayElement){candidates[first].number, end - first,
                               text_runs_join(arena, names + first, end - first, ", ")};
    }
    return elements;
}

static uint64_t kind_of_name(Arena *arena, const char *name) {
    const char *pattern = text_pattern(arena, name);
    return fingerprint_bytes(1, pattern, strlen(pattern));
}

/* Takes the kind from the places of an array along which the transition moves tokens. */
static void unfold_chain(const Transition *transition, Candidate *places, uint32_t count) {
    Arcs effect = transition->effect;
    for (uint32_t i = 0; i + 1 < effect.count; i++) {
        uint64_t kind = places[effect.items[i].place].kind;
        if (!kind || kind != places[effect.items[i + 1].place].kind ||
            (effect.items[i].tokens > 0) == (effect.items[i + 1].tokens > 0))
            continue;
        for (uint32_t p = 0; p < count; p++)
            places[p].kind = places[p].kind == kind ? 0 : places[p].kind;
    }
}

static uint64_t kind_of_arcs(uint64_t kind, Arcs arcs, const ArrayElement *places) {
    uint64_t sum = 0;
    for (uint32_t i = 0; i < arcs.count; i++)
        sum += fingerprint_add(fingerprint_add(1, places[arcs.items[i].place].first),
                               (uint32_t)arcs.items[i].tokens);
    return fingerprint_add(kind, sum);
}

NetArrays net_arrays_find(const Net *net, bool folds, Arena *arena) {
    Candidate *places = arena_allocate(arena, net->place_count, sizeof *places),
              *transitions = arena_allocate(arena, net->transition_count, sizeof *transitions);
    for (uint32_t p = 0; p < net->place_count; p++)
        places[p] = (Candidate){folds ? fingerprint_add(kind_of_name(arena, net->places[p].name),
                                                        (uint32_t)net->initial[p])
                                      : 0,
                                p, net->places[p].name};
    for (uint32_t t = 0; t < net->transition_count; t++)
        unfold_chain(&net->transitions[t], places, net->place_count);
    NetArrays arrays = {.places = elements_of(places, net->place_count, arena)};
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        uint64_t kind =
            folds ? fingerprint_add(kind_of_name(arena, transition->name), transition->timing) : 0;
        kind = kind_of_arcs(kind_of_arcs(kind, transition->inputs, arrays.places),
                            transition->effect, arrays.places);
        transitions[t] = (Candidate){folds ? kind : 0, t, transition->name};
    }
    arrays.transitions = elements_of(transitions, net->transition_count, arena);
    return arrays;
}
