#include "sim/importance/level_pilot.h"

#include "sim/tuning/samplers.h"

#include <inttypes.h>

typedef struct {
    size_t arrivals, fewest_arrivals; /* that a stage aims at, and needs if its steps run out */
    uint64_t run_steps, stage_steps, all_steps;
} PilotBudget;

static const PilotBudget BUDGETS[] = {
    [PILOT_PLAIN] = {PILOT_PLAIN_ARRIVALS, PILOT_PLAIN_LEAST_ARRIVALS, PILOT_PLAIN_RUN_STEPS,
                     PILOT_PLAIN_STAGE_STEPS, UINT64_MAX},
    [PILOT_CONDITIONAL] = {PILOT_CONDITIONAL_ARRIVALS, PILOT_CONDITIONAL_LEAST_ARRIVALS,
                           PILOT_CONDITIONAL_RUN_STEPS, PILOT_CONDITIONAL_STAGE_STEPS,
                           PILOT_CONDITIONAL_ALL_STEPS},
};

typedef struct {
    PilotKind kind;
    PilotBudget budget;
    LevelSimulator levels;
    Random random;
    /* A stage's arrivals wait behind its starts, without a weight, so that both are renumbered when
     * the cache is emptied. */
    Population starts, next;
    ARRAY(double) arrivals; /* their weights */
    int64_t wanted;         /* the distance that the stage aims at */
    int64_t cutoff;         /* a run ends beyond this one */
    Particle *runner;
    LevelProfile *profile;
    double log_reached;
    Error *error;
} Pilot;

static int64_t cutoff_distance(const Pilot *pilot) {
    const ProfilePoint *points = pilot->profile->points.items;
    size_t count = pilot->profile->points.count;
    for (size_t i = count; i-- > 0;)
        if (points[i].log_value < points[count - 1].log_value - PILOT_ABANDON_FALL)
            return points[i].distance;
    /* A conditional run does not end by arriving, so it needs a limit from the first stage on. */
    return count && pilot->kind == PILOT_CONDITIONAL
               ? PILOT_ABANDON_FACTOR * points->distance + PILOT_ABANDON_MARGIN
               : INFINITE_DISTANCE - 1;
}

static void arrive(Pilot *pilot, double weight) {
    population_add(&pilot->starts, &pilot->levels.simulator, pilot->runner, 0);
    ARRAY_PUSH(pilot->arrivals, weight);
}

typedef struct {
    Node node;
    double weight;
} Branch;

/* Counts one of the edges that lead nearer as an arrival, and moves on by one of the others. */
static bool conditional_step(Pilot *pilot, double *weight) {
    Simulator *simulator = &pilot->levels.simulator;
    EmbeddedChain *chain = &simulator->chain;
    Node node = pilot->runner->node, target = NO_NODE;
    if (!simulator_expand(simulator, node, pilot->error))
        return false;
    Branch nearer = {NO_NODE, 0}, onward = {NO_NODE, 0};
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
        if (!chain_follow(chain, node, i, &target, pilot->error))
            return false;
        int64_t distance = level_simulator_node_distance(&pilot->levels, target);
        if (distance > pilot->cutoff)
            continue;
        Branch *side = distance <= pilot->wanted ? &nearer : &onward;
        double share = *weight * chain_edges(chain, node)[i].probability;
        side->weight += share;
        if (random_uniform(&pilot->random) * side->weight <= share)
            side->node = target;
    }
    pilot->runner->node = nearer.node;
    if (nearer.weight > 0)
        arrive(pilot, nearer.weight);
    pilot->runner->node = onward.node;
    *weight = onward.weight;
    if (*weight < PILOT_ROULETTE_WEIGHT)
        *weight = random_uniform(&pilot->random) * PILOT_ROULETTE_WEIGHT < *weight
                      ? PILOT_ROULETTE_WEIGHT
                      : 0;
    simulator->steps++;
    deadline_spend(chain->deadline, 30.0 * chain_facts(chain, node)->edge_count);
    return true;
}

/* From one of the starts, until the distance is at most `wanted`. Leaves the least that it had. */
static bool run(Pilot *pilot, int64_t wanted, int64_t *least) {
    LevelSimulator *levels = &pilot->levels;
    if (!level_simulator_trim_cache(levels, pilot->starts.bytes.items, pilot->starts.weights.count,
                                    pilot->error))
        return false;
    population_draw(&pilot->starts, &levels->simulator, pilot->runner);
    int64_t distance = *least = level_simulator_distance(levels, pilot->runner);
    double weight = 1;
    for (uint64_t step = 0; distance > wanted && weight > 0 && step < pilot->budget.run_steps;
         step++) {
        if (!(pilot->kind == PILOT_CONDITIONAL
                  ? conditional_step(pilot, &weight)
                  : level_simulator_step(levels, pilot->runner, &distance, pilot->error)))
            return false;
        weight = pilot->kind == PILOT_PLAIN && distance > pilot->cutoff ? 0 : weight;
        *least = distance < *least ? distance : *least;
    }
    return !level_simulator_is_out_of_time(levels) ||
           error_out_of_time(pilot->error, "while the levels were being found");
}

static const Tokens *start_marking(const Pilot *pilot, size_t i) {
    const Simulator *simulator = &pilot->levels.simulator;
    return simulator_marking(simulator, population_member(&pilot->starts, simulator, i));
}

static int64_t farthest_start(Pilot *pilot) {
    int64_t farthest = DISTANCE_IN_GOAL;
    for (size_t i = 0; i < pilot->starts.weights.count; i++) {
        int64_t distance = level_simulator_distance(
            &pilot->levels, population_member(&pilot->starts, &pilot->levels.simulator, i));
        farthest = distance > farthest ? distance : farthest;
    }
    return farthest;
}

/* The starts become the runs that came within the distance wanted. */
static bool run_stage(Pilot *pilot) {
    Simulator *simulator = &pilot->levels.simulator;
    PilotBudget budget = pilot->budget;
    uint64_t runs = 0, last_step = simulator->steps + budget.stage_steps;
    size_t first = pilot->starts.weights.count;
    pilot->arrivals.count = 0;
    for (int64_t least = 0; (runs < PILOT_STAGE_RUNS || pilot->arrivals.count < budget.arrivals) &&
                            runs < budget.stage_steps && simulator->steps < last_step;
         runs++) {
        if (!run(pilot, pilot->wanted, &least))
            return false;
        if (least <= pilot->wanted)
            arrive(pilot, 1);
    }
    if (pilot->arrivals.count < budget.fewest_arrivals || simulator->steps > budget.all_steps)
        return error_refuse(pilot->error, NOWHERE,
                            "splitting cannot get past the marking (%s): %zu of %" PRIu64
                            " pilot runs came nearer. "
                            "One step holds too much of the rarity; use --method auto, or give a "
                            "finer --importance",
                            net_marking_name(simulator->chain.net, start_marking(pilot, 0)).text,
                            pilot->arrivals.count, runs);
    population_clear(&pilot->next);
    for (size_t i = 0; i < pilot->arrivals.count; i++)
        population_add(&pilot->next, simulator,
                       population_member(&pilot->starts, simulator, first + i),
                       pilot->arrivals.items[i]);
    Population swapped = pilot->starts;
    pilot->starts = pilot->next;
    pilot->next = swapped;
    pilot->log_reached += log(pilot->starts.total / (double)runs);
    return true;
}

static int by_distance(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Lowers the distance wanted to the one that one run in `factor` comes within. */
static bool aim_at_quantile(Pilot *pilot, uint64_t factor) {
    int64_t least[PILOT_QUANTILE_RUNS];
    for (size_t i = 0; i < PILOT_QUANTILE_RUNS; i++)
        if (!run(pilot, DISTANCE_IN_GOAL, &least[i]))
            return false;
    qsort(least, PILOT_QUANTILE_RUNS, sizeof *least, by_distance);
    if (least[PILOT_QUANTILE_RUNS / factor] < pilot->wanted)
        pilot->wanted = least[PILOT_QUANTILE_RUNS / factor];
    return true;
}

/* Each stage gives an equal share of the samples. */
static void keep_samples(Pilot *pilot) {
    LevelProfile *profile = pilot->profile;
    Simulator *simulator = &pilot->levels.simulator;
    size_t wanted = 1 + PILOT_SAMPLES / (size_t)(profile->points.items->distance + 1);
    for (size_t i = 0;
         i < wanted && i < PILOT_STAGE_RUNS && profile->samples.count < PILOT_MOST_SAMPLED_TOKENS;
         i++) {
        population_draw(&pilot->starts, simulator, pilot->runner);
        int64_t distance = level_simulator_distance(&pilot->levels, pilot->runner);
        if (distance == DISTANCE_IN_GOAL)
            continue;
        ARRAY_PUSH(profile->sample_distances, distance);
        for (uint32_t p = 0; p < simulator->chain.net->place_count; p++)
            ARRAY_PUSH(profile->samples, chain_marking(&simulator->chain, pilot->runner->node)[p]);
    }
}

static bool run_stages(Pilot *pilot, uint64_t factor) {
    LevelProfile *profile = pilot->profile;
    profile->starts_on_a_point = farthest_start(pilot) != INFINITE_DISTANCE;
    for (int64_t here = farthest_start(pilot); here != DISTANCE_IN_GOAL;
         here = farthest_start(pilot)) {
        if (here != INFINITE_DISTANCE)
            ARRAY_PUSH(profile->points, (ProfilePoint){here, -pilot->log_reached});
        if (here != INFINITE_DISTANCE && pilot->kind == PILOT_CONDITIONAL)
            keep_samples(pilot);
        pilot->wanted = here - 1;
        pilot->cutoff = cutoff_distance(pilot);
        if ((factor && !aim_at_quantile(pilot, factor)) || !run_stage(pilot))
            return false;
    }
    ARRAY_PUSH(profile->points, (ProfilePoint){0, -pilot->log_reached});
    profile->log_start = pilot->log_reached;
    for (size_t i = 0; i < profile->points.count; i++)
        profile->points.items[i].log_value += pilot->log_reached;
    return true;
}

bool level_pilot_run(LevelProfile *profile, const ImportanceFunction *function, PilotKind kind,
                     Error *error) {
    const Problem *problem = function->problem;
    bool plain = kind == PILOT_PLAIN;
    *profile = (LevelProfile){.importance = function->importance};
    Pilot pilot = {
        kind,
        BUDGETS[kind],
        level_simulator_new(function),
        random_stream(problem->settings->seed, plain ? SERIES_LEVELS : SERIES_PROFILE, 0),
        .profile = profile,
        .error = error};
    Simulator *simulator = &pilot.levels.simulator;
    simulator->random = &pilot.random;
    simulator->past_cycles = !plain;
    pilot.runner = simulator_particle(simulator);
    bool sound = simulator_place(simulator, pilot.runner, problem->start, error);
    population_add(&pilot.starts, simulator, pilot.runner, 1);
    sound = sound && run_stages(&pilot, plain ? problem->settings->factor : 0);
    settings_trace(problem->settings,
                   "level pilot on %s: %s after %zu stages and %" PRIu64 " steps",
                   function->importance.name, sound ? "reached the goal" : "gave up",
                   profile->points.count, simulator->steps);
    if (!sound)
        profile->points.count = 0;
    population_free(&pilot.starts);
    population_free(&pilot.next);
    memory_free(pilot.arrivals.items);
    memory_free(pilot.runner);
    level_simulator_free(&pilot.levels);
    return sound;
}
