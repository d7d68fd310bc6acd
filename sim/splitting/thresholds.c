#include "sim/splitting/thresholds.h"

enum {
    EFFORT = 256,
    LEAST_SUCCESSES = 64,
    FEWEST_SUCCESSES = 4, /* if the steps run out */
    QUANTILE_RUNS = 1000,
    STEPS_FOR_A_RUNG = 4000000,
    STEPS_FOR_A_RUN = 100000,
};

/* A pilot run is given up where the goal has become this much less likely, in its logarithm. */
static const double HOPELESS_FALL = 6;

typedef struct {
    Climber climber;
    Random random;
    Crowd starts, arrivals;
    Particle *runner;
    Ladder *ladder;
    double log_reached;
    Error *error;
} Pilot;

static int64_t too_far(const Ladder *ladder) {
    for (size_t i = ladder->rungs.count; i-- > 0;)
        if (ladder->rungs.items[i].log_value <
            ladder->rungs.items[ladder->rungs.count - 1].log_value - HOPELESS_FALL)
            return ladder->rungs.items[i].distance;
    return INFINITE_DISTANCE - 1;
}

/* From one of the starts, until the distance is at most `wanted`. Leaves the least that it had. */
static bool run(Pilot *pilot, int64_t wanted, int64_t hopeless, int64_t *least) {
    Climber *climber = &pilot->climber;
    if (!climber_tidy(climber, pilot->starts.bytes.items, pilot->starts.weights.count,
                      pilot->error))
        return false;
    crowd_draw(&pilot->starts, &climber->world, pilot->runner);
    int64_t distance = *least = climber_distance(climber, pilot->runner->node);
    for (unsigned step = 0;
         distance > wanted && step < STEPS_FOR_A_RUN && (!step || distance <= hopeless); step++) {
        if (!climber_step(climber, pilot->runner, &distance, pilot->error))
            return false;
        *least = distance < *least ? distance : *least;
    }
    return !climber_is_late(climber) ||
           fail(pilot->error, NOWHERE, "%s while the levels were being found",
                interrupt_requested() ? "interrupted" : "the time limit came");
}

static int64_t farthest_start(Pilot *pilot) {
    int64_t farthest = GOAL_DISTANCE;
    for (size_t i = 0; i < pilot->starts.weights.count; i++) {
        int64_t distance = climber_distance(
            &pilot->climber, crowd_member(&pilot->starts, &pilot->climber.world, i)->node);
        farthest = distance > farthest ? distance : farthest;
    }
    return farthest;
}

/* One stage of fixed effort: the starts become the runs that came within `wanted`. The arrivals
 * wait behind the starts, so that tidying renumbers both. */
static bool climb_to(Pilot *pilot, int64_t wanted) {
    World *world = &pilot->climber.world;
    uint64_t runs = 0, last_step = world->steps + STEPS_FOR_A_RUNG;
    size_t first = pilot->starts.weights.count, arrived = 0;
    int64_t hopeless = too_far(pilot->ladder), least = 0;
    for (; (runs < EFFORT || arrived < LEAST_SUCCESSES) && runs < STEPS_FOR_A_RUNG &&
           world->steps < last_step;
         runs++) {
        if (!run(pilot, wanted, hopeless, &least))
            return false;
        if (least <= wanted)
            crowd_add(&pilot->starts, world, pilot->runner, 0);
        arrived += least <= wanted;
    }
    if (arrived < FEWEST_SUCCESSES)
        return fail(pilot->error, NOWHERE,
                    "splitting cannot get past the marking (%s): %zu of %llu pilot runs came "
                    "nearer. One step holds "
                    "too much of the rarity; use --method auto, or give a finer --importance",
                    net_marking_name(
                        world->chain.net,
                        chain_marking(&world->chain, crowd_member(&pilot->starts, world, 0)->node))
                        .text,
                    arrived, (unsigned long long)runs);
    crowd_clear(&pilot->arrivals);
    for (size_t i = first; i < pilot->starts.weights.count; i++)
        crowd_add(&pilot->arrivals, world, crowd_member(&pilot->starts, world, i), 1);
    Crowd swapped = pilot->starts;
    pilot->starts = pilot->arrivals;
    pilot->arrivals = swapped;
    pilot->log_reached += log((double)arrived / (double)runs);
    return true;
}

static int by_distance(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Sequential Monte Carlo: the distance that one run in `factor` comes within. */
static bool quantile(Pilot *pilot, uint64_t factor, int64_t *wanted) {
    int64_t least[QUANTILE_RUNS], hopeless = too_far(pilot->ladder);
    for (size_t i = 0; i < QUANTILE_RUNS; i++)
        if (!run(pilot, GOAL_DISTANCE, hopeless, &least[i]))
            return false;
    qsort(least, QUANTILE_RUNS, sizeof *least, by_distance);
    *wanted = least[QUANTILE_RUNS / factor] < *wanted ? least[QUANTILE_RUNS / factor] : *wanted;
    return true;
}

static bool climb(Pilot *pilot, uint64_t factor) {
    for (int64_t here = farthest_start(pilot); here != GOAL_DISTANCE;
         here = farthest_start(pilot)) {
        int64_t wanted = here - 1;
        if (here != INFINITE_DISTANCE)
            ARRAY_PUSH(pilot->ladder->rungs, (Rung){here, -pilot->log_reached});
        if ((factor && !quantile(pilot, factor, &wanted)) || !climb_to(pilot, wanted))
            return false;
    }
    ARRAY_PUSH(pilot->ladder->rungs, (Rung){0, -pilot->log_reached});
    pilot->ladder->log_start = pilot->log_reached;
    for (size_t i = 0; i < pilot->ladder->rungs.count; i++)
        pilot->ladder->rungs.items[i].log_value += pilot->log_reached;
    return true;
}

/* Expected success: a level's factor makes up for the runs lost on the way to the next, so that
 * about one goes on for each that came. What rounding leaves is carried over. */
static void set_factors(Levels *levels, uint64_t given, bool starts_on_a_rung) {
    const Rung *rungs = levels->ladder.rungs.items;
    Wide weight = WIDE_ONE;
    ARRAY_PUSH(levels->items, (Level){INFINITE_DISTANCE, 1, weight});
    for (size_t i = starts_on_a_rung; i + 1 < levels->ladder.rungs.count; i++) {
        double owed =
            exp(rungs[i + 1].log_value - rungs[starts_on_a_rung].log_value + wide_log(weight));
        double factor = given ? (double)given : round(owed);
        if (factor < 2)
            continue;
        weight = wide_times(weight, 1 / factor);
        ARRAY_PUSH(levels->items, (Level){rungs[i].distance, factor, weight});
    }
}

bool levels_find(Levels *levels, const Slope *slope, Error *error) {
    const Settings *settings = slope->problem->settings;
    *levels = (Levels){.ladder = {.importance = slope->importance}};
    Pilot pilot = {climber_new(slope), random_stream(settings->seed, SERIES_LEVELS, 0),
                   .ladder = &levels->ladder, .error = error};
    World *world = &pilot.climber.world;
    world->random = &pilot.random;
    pilot.runner = world_particle(world);
    bool sound = world_place(world, pilot.runner, slope->problem->start, error);
    crowd_add(&pilot.starts, world, pilot.runner, 1);
    bool starts_on_a_rung = farthest_start(&pilot) != INFINITE_DISTANCE;
    sound = sound && climb(&pilot, settings->factor);
    if (sound)
        set_factors(levels, settings->factor, starts_on_a_rung);
    crowd_free(&pilot.starts);
    crowd_free(&pilot.arrivals);
    free(pilot.runner);
    climber_free(&pilot.climber);
    return sound;
}

void levels_free(Levels *levels) {
    free(levels->items.items);
    ladder_free(&levels->ladder);
}
