#include "zones/reduce/projection.h"

#include <string.h>

Projection projection_new(const Reduction *reduction) {
    size_t count = reduction->levels.count;
    Projection projection = {reduction, memory_allocate(count + 1, sizeof(Tokens *)),
                             memory_allocate(count + 1, sizeof(Changes))};
    projection.markings[0] =
        memory_allocate(reduction->levels.items->fine->place_count, sizeof(Tokens));
    for (size_t l = 0; l < count; l++)
        projection.markings[l + 1] =
            memory_allocate(reduction->levels.items[l].net->place_count, sizeof(Tokens));
    return projection;
}

void projection_free(Projection *projection) {
    for (size_t l = 0; projection->reduction && l <= projection->reduction->levels.count; l++) {
        free(projection->markings[l]);
        free(projection->changes[l].items);
    }
    free((void *)projection->markings);
    free(projection->changes);
}

/* A part outside the invariants counts as in its first state. */
static uint32_t place_of(const CountedClass *class, uint32_t part, const Tokens *marking) {
    uint32_t state = class_state_in(class, part, marking);
    return class->first_place + (state == NO_LOCAL_STATE ? 0 : state);
}

void projection_place(Projection *projection, const Tokens *marking) {
    const ReductionLevel *levels = projection->reduction->levels.items;
    memcpy(projection->markings[0], marking, levels->fine->place_count * sizeof *marking);
    for (size_t l = 0; l < projection->reduction->levels.count; l++) {
        const Census *census = &levels[l].census;
        const Tokens *fine = projection->markings[l];
        Tokens *counted =
            memset(projection->markings[l + 1], 0, census->place_count * sizeof *counted);
        for (uint32_t p = 0; p < levels[l].fine->place_count; p++)
            if (census->seats[p].class == NO_CLASS && census->seats[p].position != NO_POSITION)
                counted[census->seats[p].position] = fine[p];
        for (const CountedClass *class = census->classes;
             class && class < census->classes + census->class_count; class ++)
            for (uint32_t part = 0; part < class->parts.parts; part++)
                counted[place_of(class, part, fine)]++;
    }
}

static void add_change(Changes *changes, uint32_t place, Tokens tokens) {
    size_t i = 0;
    while (i < changes->count && changes->items[i].place != place)
        i++;
    if (i == changes->count)
        ARRAY_PUSH(*changes, (Arc){place, 0});
    if ((changes->items[i].tokens += tokens) == 0)
        changes->items[i] = changes->items[--changes->count];
}

static void apply(Tokens *marking, const Changes *changes, int64_t times) {
    for (size_t i = 0; i < changes->count; i++)
        marking[changes->items[i].place] += (Tokens)(times * changes->items[i].tokens);
}

/* Adds `tokens` for the present state of each part that the changes touch. */
static void count_parts(const Census *census, const Changes *changes, const Tokens *marking,
                        Tokens tokens, Changes *counted) {
    for (size_t i = 0; i < changes->count; i++) {
        Seat seat = census->seats[changes->items[i].place];
        bool is_new = seat.class != NO_CLASS;
        for (size_t j = 0; is_new && j < i; j++) {
            Seat earlier = census->seats[changes->items[j].place];
            is_new = earlier.class != seat.class || earlier.part != seat.part;
        }
        if (is_new)
            add_change(counted, place_of(&census->classes[seat.class], seat.part, marking), tokens);
    }
}

const Changes *projection_effect(Projection *projection, Arcs effect) {
    Changes *changes = projection->changes;
    changes->count = 0;
    for (uint32_t i = 0; i < effect.count; i++)
        ARRAY_PUSH(*changes, effect.items[i]);
    for (size_t l = 0; l < projection->reduction->levels.count; l++, changes++) {
        const Census *census = &projection->reduction->levels.items[l].census;
        Changes *counted = changes + 1;
        counted->count = 0;
        for (size_t i = 0; i < changes->count; i++) {
            Seat seat = census->seats[changes->items[i].place];
            if (seat.class == NO_CLASS && seat.position != NO_POSITION)
                ARRAY_PUSH(*counted, (Arc){seat.position, changes->items[i].tokens});
        }
        count_parts(census, changes, projection->markings[l], -1, counted);
        apply(projection->markings[l], changes, 1);
        count_parts(census, changes, projection->markings[l], 1, counted);
        apply(projection->markings[l], changes, -1);
    }
    return changes;
}

void projection_move(Projection *projection, int64_t times) {
    for (size_t l = 0; l <= projection->reduction->levels.count; l++)
        apply(projection->markings[l], &projection->changes[l], times);
}
