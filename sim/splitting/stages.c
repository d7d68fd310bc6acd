/* Fixed effort (Garvels 2000) and fixed success (Amrein and Kuensch 2011). Level by level, runs
 * start where those of the stage before arrived, and the sample is the product of the shares that
 * arrive. A run that has jumped past the next level arrives at once. */
#include "sim/splitting/splitting.h"

enum { DEFAULT_EFFORT = 128, DEFAULT_SUCCESSES = 64 };

/* Fixed success stops after so many times the tries that it expected, in case the goal is out of
 * reach from all its starts. Its share is then that of fixed effort, and the sample still unbiased.
 */
static const double PATIENCE = 100;

/* A run that has fallen so far that it is worth less than this of what it was, is played for. */
static const double LEAST_WORTH = 1.0 / 32;

/* Leaves the weight with which the runner arrives above `stage`, or 0. */
static RunOutcome try_to_arrive(Party *party, uint32_t stage, double *weight) {
    const Levels *levels = &party->splitting->levels;
    Climber *climber = &party->climber;
    int64_t distance = climber_distance(climber, party->runner->node);
    uint32_t lowest = stage;
    *weight = 1;
    for (unsigned step = 0; distance != GOAL_DISTANCE; step++) {
        uint32_t level = distance == INFINITE_DISTANCE ? 0 : level_of(levels, lowest, distance);
        if (level > stage)
            break;
        while (level<lowest && * weight> 0 &&
               *weight * wide_ratio(levels->items.items[stage].weight,
                                    levels->items.items[level].weight) <
                   LEAST_WORTH)
            *weight = random_uniform(climber->world.random) < 0.5 ? 2 * *weight : 0;
        lowest = level < lowest ? level : lowest;
        if (distance == INFINITE_DISTANCE && step)
            *weight = 0;
        if (*weight == 0)
            break;
        if (!climber_step(climber, party->runner, &distance, party->error))
            return RUN_FAILED;
        if (step == MAX_RUN_STEPS || climber_is_late(climber))
            return step == MAX_RUN_STEPS ? RUN_TOO_LONG : RUN_OUT_OF_TIME;
    }
    return RUN_ENDED;
}

/* Tries until `tries` runs are made or `successes` have arrived. In the second case the last is
 * left out of both counts, which is what makes the share unbiased. */
static RunOutcome run_stage(Party *party, uint32_t stage, double tries, size_t successes,
                            Wide *value) {
    World *world = &party->climber.world;
    uint64_t made = 0;
    crowd_clear(&party->next);
    for (; (double)made < tries; made++) {
        double weight = 0;
        crowd_draw(&party->crowd, world, party->runner);
        RunOutcome outcome = try_to_arrive(party, stage, &weight);
        if (outcome != RUN_ENDED)
            return outcome;
        if (weight > 0 && party->next.weights.count + 1 == successes)
            break;
        if (weight > 0)
            crowd_add(&party->next, world, party->runner, weight);
    }
    *value = wide_times(*value, party->next.total / (double)made);
    Crowd swapped = party->crowd;
    party->crowd = party->next;
    party->next = swapped;
    return climber_tidy(&party->climber, party->crowd.bytes.items, party->crowd.weights.count,
                        party->error)
               ? RUN_ENDED
               : RUN_FAILED;
}

static RunOutcome run_stages(Party *party, bool until_success, Wide *value) {
    const Settings *settings = party->climber.world.problem->settings;
    const Levels *levels = &party->splitting->levels;
    uint64_t effort = settings->effort ? settings->effort
                      : until_success  ? DEFAULT_SUCCESSES
                                       : DEFAULT_EFFORT;
    RunOutcome outcome = RUN_ENDED;
    *value = WIDE_ONE;
    crowd_clear(&party->crowd);
    crowd_add(&party->crowd, &party->climber.world, party->runner, 1);
    for (uint32_t stage = 0;
         stage < levels->items.count && outcome == RUN_ENDED && !wide_is_zero(*value); stage++) {
        /* No factor makes up for the way to level 1, so the pilot's own figure stands in. */
        double expected = stage
                              ? levels->items.items[stage].factor
                              : exp(wide_log(levels->items.items[levels->items.count - 1].weight) -
                                    levels->ladder.log_start);
        double tries = (double)effort * (until_success        ? PATIENCE * fmax(1, expected)
                                         : settings->weighted ? fmax(1, round(expected))
                                                              : 1);
        outcome = run_stage(party, stage, tries, until_success ? effort : 0, value);
    }
    if (outcome != RUN_ENDED)
        *value = WIDE_ZERO;
    return outcome;
}

static RunOutcome by_effort(Party *party, Wide *value) {
    return run_stages(party, false, value);
}

static RunOutcome by_success(Party *party, Wide *value) {
    return run_stages(party, true, value);
}

const Splitter SPLIT_FIXED_EFFORT = {by_effort, 100}, SPLIT_FIXED_SUCCESS = {by_success, 100};
