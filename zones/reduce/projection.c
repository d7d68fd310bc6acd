#include "zones/reduce/projection.h"

#include <string.h>

Projection projection_new(const Reduction *reduction) {
    Projection projection = {reduction,
                             memory_allocate(reduction->levels.count + 1, sizeof(ProjectedLevel))};
    projection.levels->marking =
        memory_allocate(reduction->levels.items->fine->place_count, sizeof(Tokens));
    for (size_t l = 0; l < reduction->levels.count; l++) {
        const Census *census = &reduction->levels.items[l].census;
        projection.levels[l + 1].marking = memory_allocate(census->place_count, sizeof(Tokens));
        projection.levels[l + 1].states = memory_allocate(census->part_count, sizeof(uint8_t));
    }
    return projection;
}

void projection_free(Projection *projection) {
    for (size_t l = 0; projection->reduction && l <= projection->reduction->levels.count; l++) {
        memory_free(projection->levels[l].marking);
        memory_free(projection->levels[l].states);
        memory_free(projection->levels[l].changes.items);
        memory_free(projection->levels[l].moves.items);
    }
    memory_free(projection->levels);
}

/* A part outside the invariants counts as in its first state. */
static uint8_t known(uint32_t state) {
    return (uint8_t)(state == NO_LOCAL_STATE ? 0 : state);
}

void projection_place(Projection *projection, const Tokens *marking) {
    const ReductionLevel *levels = projection->reduction->levels.items;
    memcpy(projection->levels->marking, marking, levels->fine->place_count * sizeof *marking);
    for (size_t l = 0; l < projection->reduction->levels.count; l++) {
        const Census *census = &levels[l].census;
        const Tokens *fine = projection->levels[l].marking;
        Tokens *counted =
            memset(projection->levels[l + 1].marking, 0, census->place_count * sizeof *counted);
        uint8_t *states = projection->levels[l + 1].states;
        for (uint32_t p = 0; p < levels[l].fine->place_count; p++)
            if (census->seats[p].class == NO_CLASS && census->seats[p].position != NO_POSITION)
                counted[census->seats[p].position] = fine[p];
        for (uint32_t c = 0; c < census->class_count; c++)
            for (uint32_t part = 0; part < census->classes[c].parts.parts; part++, states++) {
                *states = known(class_state_in(&census->classes[c], part, fine));
                counted[census->classes[c].first_place + *states]++;
            }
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

static void add_move(const Census *census, Seat seat, Tokens tokens, ProjectedLevel *level) {
    const CountedClass *class = &census->classes[seat.class];
    uint32_t part = class->first_part + seat.part;
    size_t i = 0;
    while (i < level->moves.count && level->moves.items[i].part != part)
        i++;
    if (i == level->moves.count)
        ARRAY_PUSH(level->moves, (PartMove){seat.class, part, class->keys[level->states[part]], 0});
    level->moves.items[i].key += class_key(seat.position, tokens);
}

static void count_changes(const Census *census, const Changes *fine, ProjectedLevel *level) {
    level->changes.count = level->moves.count = 0;
    for (size_t i = 0; i < fine->count; i++) {
        Seat seat = census->seats[fine->items[i].place];
        if (seat.class != NO_CLASS)
            add_move(census, seat, fine->items[i].tokens, level);
        else if (seat.position != NO_POSITION)
            ARRAY_PUSH(level->changes, (Arc){seat.position, fine->items[i].tokens});
    }
    for (size_t i = 0; i < level->moves.count; i++) {
        PartMove *move = &level->moves.items[i];
        const CountedClass *class = &census->classes[move->class];
        move->state = known(class_state_of_key(class, move->key));
        add_change(&level->changes, class->first_place + level->states[move->part], -1);
        add_change(&level->changes, class->first_place + move->state, 1);
    }
}

const Changes *projection_effect(Projection *projection, Arcs effect) {
    ProjectedLevel *level = projection->levels;
    level->changes.count = 0;
    for (uint32_t i = 0; i < effect.count; i++)
        ARRAY_PUSH(level->changes, effect.items[i]);
    for (size_t l = 0; l < projection->reduction->levels.count; l++, level++)
        count_changes(&projection->reduction->levels.items[l].census, &level->changes, level + 1);
    return &level->changes;
}

void changes_apply(const Changes *changes, int64_t times, Tokens *marking) {
    for (size_t i = 0; i < changes->count; i++)
        marking[changes->items[i].place] += (Tokens)(times * changes->items[i].tokens);
}

void projection_move(Projection *projection, int64_t times) {
    for (ProjectedLevel *level = projection->levels;
         level <= projection->levels + projection->reduction->levels.count; level++) {
        changes_apply(&level->changes, times, level->marking);
        for (size_t i = 0; i < level->moves.count; i++)
            level->states[level->moves.items[i].part] = level->moves.items[i].state;
    }
}
