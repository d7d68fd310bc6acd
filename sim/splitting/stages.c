/* Fixed effort (Garvels 2000) and fixed success (Amrein and Kuensch 2011). Level by level, runs
 * start where those of the stage before arrived, and the sample is the product of the fractions
 * that arrive. A run that has jumped past the next level arrives at once. */
#include "sim/splitting/splitting.h"
#include "sim/tuning/samplers.h"

/* Leaves the weight with which the runner arrives above `stage`, or 0. A run that falls far below
 * its level is ended at random, and a survivor's weight grows to match (Russian roulette). */
static RunOutcome try_to_arrive(SplittingWorker *worker, uint32_t stage, double *weight) {
    const Thresholds *thresholds = &worker->splitting->thresholds;
    LevelSimulator *levels = &worker->levels;
    int64_t distance = level_simulator_distance(levels, worker->runner);
    uint32_t lowest = stage;
    *weight = 1;
    for (unsigned step = 0; distance != DISTANCE_IN_GOAL; step++) {
        uint32_t level =
            distance == INFINITE_DISTANCE ? 0 : thresholds_level(thresholds, lowest, distance);
        if (level > stage)
            break;
        while (level<lowest && * weight> 0 &&
               *weight * wide_ratio(thresholds->levels.items[stage].weight,
                                    thresholds->levels.items[level].weight) <
                   SPLITTING_ROULETTE_SHARE)
            *weight = random_uniform(levels->simulator.random) < 0.5 ? 2 * *weight : 0;
        lowest = level < lowest ? level : lowest;
        if (distance == INFINITE_DISTANCE && step)
            *weight = 0;
        if (*weight == 0)
            break;
        if (!level_simulator_step(levels, worker->runner, &distance, worker->error))
            return RUN_FAILED;
        if (step == RUN_MOST_STEPS || level_simulator_is_out_of_time(levels))
            return step == RUN_MOST_STEPS ? RUN_TOO_LONG : RUN_OUT_OF_TIME;
    }
    return RUN_ENDED;
}

/* Runs until `tries` are made or `successes` have arrived. In the second case the last is left out
 * of both counts, which makes the fraction unbiased. Fixed success has a limit on its tries too, in
 * case the goal is out of reach from all its starts; its fraction is then that of fixed effort, and
 * still unbiased. */
static RunOutcome run_stage(SplittingWorker *worker, uint32_t stage, double tries, size_t successes,
                            Wide *value) {
    Simulator *simulator = &worker->levels.simulator;
    uint64_t made = 0;
    population_clear(&worker->next);
    for (; (double)made < tries; made++) {
        double weight = 0;
        population_draw(&worker->population, simulator, worker->runner);
        RunOutcome outcome = try_to_arrive(worker, stage, &weight);
        if (outcome != RUN_ENDED)
            return outcome;
        if (weight > 0 && worker->next.weights.count + 1 == successes)
            break;
        if (weight > 0)
            population_add(&worker->next, simulator, worker->runner, weight);
    }
    *value = wide_times(*value, worker->next.total / (double)made);
    Population swapped = worker->population;
    worker->population = worker->next;
    worker->next = swapped;
    return level_simulator_trim_cache(&worker->levels, worker->population.bytes.items,
                                      worker->population.weights.count, worker->error)
               ? RUN_ENDED
               : RUN_FAILED;
}

/* From where the last stage came to the goal, true runs go on to the horizon. */
static RunOutcome average_downtime(SplittingWorker *worker, uint64_t runs, Wide *value) {
    LevelSimulator *levels = &worker->levels;
    double sum = 0;
    for (uint64_t run = 0; run < runs; run++) {
        population_draw(&worker->population, &levels->simulator, worker->runner);
        int64_t distance = DISTANCE_IN_GOAL;
        for (unsigned step = 0; distance != INFINITE_DISTANCE; step++) {
            bool down = distance == DISTANCE_IN_GOAL;
            double from = worker->runner->time;
            uint64_t steps = levels->simulator.steps;
            if (!level_simulator_step(levels, worker->runner, &distance, worker->error))
                return RUN_FAILED;
            sum += down ? splitting_downtime(worker, from, levels->simulator.steps != steps) : 0;
            if (step == RUN_MOST_STEPS || level_simulator_is_out_of_time(levels))
                return step == RUN_MOST_STEPS ? RUN_TOO_LONG : RUN_OUT_OF_TIME;
        }
    }
    *value = wide_times(*value, sum / (double)runs);
    return RUN_ENDED;
}

static RunOutcome run_stages(SplittingWorker *worker, bool until_success, Wide *value) {
    const Settings *settings = worker->levels.simulator.problem->settings;
    const Thresholds *thresholds = &worker->splitting->thresholds;
    uint64_t effort = settings->effort ? settings->effort
                      : until_success  ? SPLITTING_DEFAULT_SUCCESSES
                                       : SPLITTING_DEFAULT_EFFORT;
    RunOutcome outcome = RUN_ENDED;
    *value = WIDE_ONE;
    population_clear(&worker->population);
    population_add(&worker->population, &worker->levels.simulator, worker->runner, 1);
    for (uint32_t stage = 0;
         stage < thresholds->levels.count && outcome == RUN_ENDED && !wide_is_zero(*value);
         stage++) {
        /* No splitting factor covers the way to level 1, so the pilot's estimate is used. */
        double expected =
            stage ? thresholds->levels.items[stage].factor
                  : exp(wide_log(thresholds->levels.items[thresholds->levels.count - 1].weight) -
                        thresholds->profile.log_start);
        double tries =
            (double)effort * (until_success        ? SPLITTING_MOST_TRIES_FACTOR * fmax(1, expected)
                              : settings->weighted ? fmax(1, round(expected))
                                                   : 1);
        outcome = run_stage(worker, stage, tries, until_success ? effort : 0, value);
    }
    if (outcome == RUN_ENDED && !wide_is_zero(*value) &&
        measure_has(worker->levels.simulator.problem->measure, TRAIT_AVAILABILITY))
        outcome = average_downtime(worker, effort, value);
    if (outcome != RUN_ENDED)
        *value = WIDE_ZERO;
    return outcome;
}

static RunOutcome by_effort(SplittingWorker *worker, Wide *value) {
    return run_stages(worker, false, value);
}

static RunOutcome by_success(SplittingWorker *worker, Wide *value) {
    return run_stages(worker, true, value);
}

const Splitter SPLIT_FIXED_EFFORT = {by_effort, STOPPING_LEAST_RUNS_STAGED},
               SPLIT_FIXED_SUCCESS = {by_success, STOPPING_LEAST_RUNS_STAGED};
