/* RESTART (Villen-Altamirano and Villen-Altamirano 1991). A run that comes up to a level is split
 * by its factor, and all but the run itself end when they fall below it again. A firing that jumps
 * levels splits at each in turn, and the copies made at one are split again at those above. */
#include "sim/splitting/splitting.h"
#include "sim/tuning/samplers.h"

typedef struct {
    uint32_t birth, level;
} TrialLevels;

static void split_up_to(SplittingWorker *worker, TrialLevels *trial, uint32_t level) {
    const Level *items = worker->splitting->thresholds.levels.items;
    for (; trial->level < level; trial->level++) {
        population_add(&worker->population, &worker->levels.simulator, worker->runner, 0);
        ARRAY_PUSH(worker->retrials,
                   (Retrials){trial->level + 1, items[trial->level + 1].factor - 1});
    }
    trial->level = level;
}

/* The runner is stored with the waiting retrials while their nodes are renumbered. */
static bool trim_cache(SplittingWorker *worker) {
    Simulator *simulator = &worker->levels.simulator;
    population_add(&worker->population, simulator, worker->runner, 0);
    bool sound = level_simulator_trim_cache(&worker->levels, worker->population.bytes.items,
                                            worker->population.weights.count, worker->error);
    memcpy(worker->runner,
           population_member(&worker->population, simulator, --worker->population.weights.count),
           simulator->particle_bytes);
    return sound;
}

/* Where time in the goal counts, the goal lies in the top level. */
static RunOutcome follow(SplittingWorker *worker, TrialLevels trial, bool first, Wide *value) {
    const Thresholds *thresholds = &worker->splitting->thresholds;
    LevelSimulator *levels = &worker->levels;
    bool counts_downtime = measure_has(levels->function->problem->measure, TRAIT_AVAILABILITY);
    int64_t distance = level_simulator_distance(levels, worker->runner);
    for (unsigned step = 0; step < (worker->splitting->long_run ? PATH_MOST_STEPS : RUN_MOST_STEPS);
         step++, first = false) {
        if (distance == DISTANCE_IN_GOAL && !counts_downtime) {
            Wide *sum = worker->runner->time < worker->window_start ? &worker->early : value;
            *sum = wide_add(*sum, thresholds->levels.items[trial.level].weight);
            return RUN_ENDED;
        }
        if (distance == INFINITE_DISTANCE && !first)
            return RUN_ENDED;
        uint32_t level =
            distance == INFINITE_DISTANCE ? 0 : thresholds_level(thresholds, trial.level, distance);
        if (level < trial.birth)
            return RUN_ENDED;
        /* Downtime does not count in the warm-up, so one run does for its first half. */
        if (!counts_downtime || worker->runner->time >= worker->window_start / 2)
            split_up_to(worker, &trial, level);
        bool down = distance == DISTANCE_IN_GOAL;
        /* With no horizon, a short stay keeps its digits if each begins at 0. */
        double from = worker->runner->time =
            counts_downtime && isinf(levels->horizon) ? 0 : worker->runner->time;
        uint64_t steps = levels->simulator.steps;
        if (!level_simulator_step(levels, worker->runner, &distance, worker->error))
            return RUN_FAILED;
        if (down && isinf(worker->runner->time))
            return RUN_STUCK;
        if (down)
            *value = wide_add(
                *value,
                wide_times(thresholds->levels.items[trial.level].weight,
                           splitting_downtime(worker, from, levels->simulator.steps != steps)));
        if (levels->simulator.steps >= levels->next_check) {
            if (level_simulator_is_out_of_time(levels))
                return RUN_OUT_OF_TIME;
            if (!trim_cache(worker))
                return RUN_FAILED;
        }
    }
    return RUN_TOO_LONG;
}

static RunOutcome sample(SplittingWorker *worker, Wide *value) {
    Simulator *simulator = &worker->levels.simulator;
    uint64_t first_step = simulator->steps;
    population_clear(&worker->population);
    worker->retrials.count = 0;
    RunOutcome outcome = follow(worker, (TrialLevels){0, 0}, true, value);
    while (outcome == RUN_ENDED && worker->retrials.count) {
        Retrials *last = &worker->retrials.items[worker->retrials.count - 1];
        TrialLevels trial = {last->level, last->level};
        simulator_copy(
            simulator, worker->runner,
            population_member(&worker->population, simulator, worker->retrials.count - 1));
        if (--last->count < 1)
            worker->population.weights.count = --worker->retrials.count;
        outcome = simulator->steps - first_step > SPLITTING_MOST_SAMPLE_STEPS
                      ? RUN_TOO_LONG
                      : follow(worker, trial, false, value);
    }
    return outcome;
}

const Splitter SPLIT_RESTART = {sample, STOPPING_LEAST_RUNS};
