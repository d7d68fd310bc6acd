/* RESTART (Villen-Altamirano and Villen-Altamirano 1991). A run that comes up to a level is split
 * by its factor, and all but the run itself end when they fall below it again. A firing that jumps
 * levels splits at each in turn, and the copies made at one are split again at those above. */
#include "sim/splitting/splitting.h"

static const uint64_t MOST_STEPS_OF_A_FAMILY = UINT64_C(1) << 30;

typedef struct {
    uint32_t born, level;
} Standing;

static void split_up_to(Party *party, Standing *standing, uint32_t level) {
    const Level *levels = party->splitting->levels.items.items;
    for (; standing->level < level; standing->level++) {
        crowd_add(&party->crowd, &party->climber.world, party->runner, 0);
        ARRAY_PUSH(party->retrials,
                   (Retrials){standing->level + 1, levels[standing->level + 1].factor - 1});
    }
    standing->level = level;
}

/* The runner waits with the others while they are renumbered. */
static bool tidy(Party *party) {
    World *world = &party->climber.world;
    crowd_add(&party->crowd, world, party->runner, 0);
    bool sound = climber_tidy(&party->climber, party->crowd.bytes.items, party->crowd.weights.count,
                              party->error);
    memcpy(party->runner, crowd_member(&party->crowd, world, --party->crowd.weights.count),
           world->particle_bytes);
    return sound;
}

/* Where time in the goal counts, the goal lies in the top level. */
static RunOutcome follow(Party *party, Standing standing, bool first, Wide *value) {
    const Levels *levels = &party->splitting->levels;
    Climber *climber = &party->climber;
    bool lingers = party->splitting->counts_downtime;
    int64_t distance = climber_distance(climber, party->runner->node);
    for (unsigned step = 0; step < MAX_RUN_STEPS; step++, first = false) {
        if (distance == GOAL_DISTANCE && !lingers) {
            *value = wide_add(*value, levels->items.items[standing.level].weight);
            return RUN_ENDED;
        }
        if (distance == INFINITE_DISTANCE && !first)
            return RUN_ENDED;
        uint32_t level =
            distance == INFINITE_DISTANCE ? 0 : level_of(levels, standing.level, distance);
        if (level < standing.born)
            return RUN_ENDED;
        split_up_to(party, &standing, level);
        bool down = distance == GOAL_DISTANCE;
        party->runner->time = lingers ? 0 : party->runner->time;
        if (!climber_step(climber, party->runner, &distance, party->error))
            return RUN_FAILED;
        if (down && isinf(party->runner->time))
            return RUN_STUCK;
        if (down)
            *value = wide_add(*value,
                              wide_times(levels->items.items[level].weight, party->runner->time));
        if (climber->world.steps >= climber->next_look) {
            if (climber_is_late(climber))
                return RUN_OUT_OF_TIME;
            if (!tidy(party))
                return RUN_FAILED;
        }
    }
    return RUN_TOO_LONG;
}

static RunOutcome sample(Party *party, Wide *value) {
    World *world = &party->climber.world;
    uint64_t first_step = world->steps;
    crowd_clear(&party->crowd);
    party->retrials.count = 0;
    RunOutcome outcome = follow(party, (Standing){0, 0}, true, value);
    while (outcome == RUN_ENDED && party->retrials.count) {
        Retrials *last = &party->retrials.items[party->retrials.count - 1];
        Standing standing = {last->level, last->level};
        world_copy(world, party->runner,
                   crowd_member(&party->crowd, world, party->retrials.count - 1));
        if (--last->count < 1)
            party->crowd.weights.count = --party->retrials.count;
        outcome = world->steps - first_step > MOST_STEPS_OF_A_FAMILY
                      ? RUN_TOO_LONG
                      : follow(party, standing, false, value);
    }
    return outcome;
}

const Splitter SPLIT_RESTART = {sample, 1000};
