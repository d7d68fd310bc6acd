#include "sim/guide/importance/level_pilot.h"

#include "sim/state/cycles.h"
#include "sim/tuning/samplers.h"

#include <inttypes.h>

/* A conditional run counts every way nearer, so it arrives more often, and its steps cost more. */
typedef struct {
    size_t arrivals; /* that a stage aims at; it needs a sixteenth of them if its steps run out */
    uint64_t stage_steps, run_steps, all_steps;
} PilotBudget;

static const PilotBudget BUDGETS[] = {
    [PILOT_PLAIN] = {LEVELS_STAGE_RUNS / 4, LEVELS_STAGE_STEPS, LEVELS_STAGE_STEPS / 64,
                     UINT64_MAX},
    [PILOT_CONDITIONAL] = {LEVELS_STAGE_RUNS, LEVELS_STAGE_STEPS / 10, LEVELS_STAGE_STEPS / 640,
                           LEVELS_ALL_STEPS},
};

typedef struct {
    PilotKind kind;
    PilotBudget budget;
    ImportanceReader reader;
    Run run; /* a conditional pilot takes only its random stream, its table and its count of steps
              */
    Population starts, next; /* of states; of markings in a conditional pilot */
    int64_t wanted;          /* the distance that the stage aims at */
    int64_t cutoff;          /* a run ends beyond this one */
    int64_t least;           /* that the last run had */
    LevelProfile *profile;
    double log_reached;
} Pilot;

static int64_t cutoff_distance(const Pilot *pilot) {
    const ProfilePoint *points = pilot->profile->points.items;
    size_t count = pilot->profile->points.count;
    for (size_t i = count; i-- > 0;)
        if (points[i].log_value < points[count - 1].log_value - LEVELS_ABANDON_FALL)
            return points[i].distance;
    /* A conditional run does not end by arriving, so it needs a limit from the first stage on. */
    return count && pilot->kind == PILOT_CONDITIONAL ? 2 * points->distance + LEVELS_ABANDON_MARGIN
                                                     : INFINITE_DISTANCE - 1;
}

typedef struct {
    Node node;
    double weight;
} Branch;

/* Counts one of the edges that lead nearer as an arrival, and moves on by one of the others. */
static bool conditional_step(Pilot *pilot, Branch *here) {
    Stepper *stepper = &pilot->run.stepper;
    MarkingTable *table = pilot->run.table;
    EmbeddedChain *chain = &table->chain;
    Branch nearer = {NO_NODE, 0}, onward = {NO_NODE, 0};
    if (!chain_expand_past_cycles(chain, here->node, stepper->error))
        return false;
    for (uint32_t i = 0; i < chain_facts(chain, here->node)->edge_count; i++) {
        Node target = NO_NODE;
        if (!chain_follow(chain, here->node, i, &target, stepper->error))
            return false;
        int64_t distance = importance_of_node(&pilot->reader, table, target);
        if (distance > pilot->cutoff)
            continue;
        Branch *side = distance <= pilot->wanted ? &nearer : &onward;
        double share = here->weight * chain_edges(chain, here->node)[i].probability;
        side->weight += share;
        if (random_uniform(&stepper->random) * side->weight <= share)
            side->node = target;
    }
    if (nearer.weight > 0)
        population_add(&pilot->next, chain_marking(chain, nearer.node),
                       importance_of_node(&pilot->reader, table, nearer.node), nearer.weight);
    deadline_spend(chain->deadline, 30.0 * chain_facts(chain, here->node)->edge_count);
    *here = onward;
    if (here->weight < LEVELS_ROULETTE_WEIGHT)
        here->weight = random_uniform(&stepper->random) * LEVELS_ROULETTE_WEIGHT < here->weight
                           ? LEVELS_ROULETTE_WEIGHT
                           : 0;
    stepper->steps++;
    return true;
}

static bool run_conditionally(Pilot *pilot, size_t member) {
    MarkingTable *table = pilot->run.table;
    table_trim(table);
    Branch here = {chain_node(&table->chain, population_member(&pilot->starts, member)), 1};
    if (pilot->starts.distances.items[member] <= pilot->wanted) {
        population_add(&pilot->next, population_member(&pilot->starts, member),
                       pilot->starts.distances.items[member], 1);
        return true;
    }
    for (uint64_t step = 0; here.weight > 0 && step < pilot->budget.run_steps; step++)
        if (!conditional_step(pilot, &here))
            return false;
    return true;
}

static bool review(void *self, Run *run) {
    Pilot *pilot = self;
    int64_t distance =
        run->event == RUN_PAUSED ? INFINITE_DISTANCE : importance_of_run(&pilot->reader, run);
    pilot->least = distance < pilot->least ? distance : pilot->least;
    return distance > pilot->wanted && (distance <= pilot->cutoff || run->event == RUN_BEGUN);
}

/* From one of the starts, until the distance is at most `wanted`. */
static bool run_once(Pilot *pilot) {
    Run *run = &pilot->run;
    size_t member = population_draw(&pilot->starts, &run->stepper.random);
    pilot->least = INFINITE_DISTANCE;
    if (pilot->kind == PILOT_CONDITIONAL
            ? !run_conditionally(pilot, member)
            : importance_follow_member(run, &pilot->starts, member, 0) == RUN_FAILED)
        return false;
    return !stepper_check_deadline(&run->stepper) ||
           error_out_of_time(run->stepper.error, "while the levels were being found");
}

static const Tokens *start_marking(const Pilot *pilot, size_t i) {
    const void *member = population_member(&pilot->starts, i);
    return pilot->kind == PILOT_CONDITIONAL ? member
                                            : state_marking(pilot->run.stepper.program, member);
}

static int64_t farthest_start(const Pilot *pilot) {
    int64_t farthest = DISTANCE_IN_GOAL;
    for (size_t i = 0; i < pilot->starts.distances.count; i++)
        farthest = pilot->starts.distances.items[i] > farthest ? pilot->starts.distances.items[i]
                                                               : farthest;
    return farthest;
}

/* The starts become the runs that came within the distance wanted. */
static bool run_stage(Pilot *pilot) {
    Stepper *stepper = &pilot->run.stepper;
    PilotBudget budget = pilot->budget;
    uint64_t runs = 0, last_step = stepper->steps + budget.stage_steps;
    for (; (runs < LEVELS_STAGE_RUNS || pilot->next.sums.count < budget.arrivals) &&
           runs < budget.stage_steps && stepper->steps < last_step;
         runs++) {
        if (!run_once(pilot))
            return false;
        if (pilot->least <= pilot->wanted)
            population_add(&pilot->next, pilot->run.state, pilot->least, 1);
    }
    if (pilot->next.sums.count < budget.arrivals / 16 || stepper->steps > budget.all_steps)
        return error_refuse(
            stepper->error, NOWHERE,
            "splitting cannot get past the marking (%s): %zu of %" PRIu64
            " pilot runs came nearer. "
            "One step holds too much of the rarity; use %s, or give a finer --importance",
            net_marking_name(stepper->problem->net, start_marking(pilot, 0)).text,
            pilot->next.sums.count, runs, settings_other_method(stepper->problem->settings));
    population_advance(&pilot->starts, &pilot->next);
    pilot->log_reached += log(pilot->starts.total / (double)runs);
    return true;
}

static int by_distance(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Lowers the distance wanted to the one that one run in `factor` comes within. */
static bool aim_at_quantile(Pilot *pilot, uint64_t factor) {
    int64_t least[STOPPING_LEAST_RUNS], wanted = pilot->wanted;
    pilot->wanted = DISTANCE_IN_GOAL;
    for (size_t i = 0; i < LENGTH(least); i++) {
        if (!run_once(pilot))
            return false;
        least[i] = pilot->least;
    }
    qsort(least, LENGTH(least), sizeof *least, by_distance);
    pilot->wanted = least[LENGTH(least) / factor] < wanted ? least[LENGTH(least) / factor] : wanted;
    return true;
}

/* Each stage gives an equal share of the samples, for a tilt. */
static void keep_samples(Pilot *pilot) {
    LevelProfile *profile = pilot->profile;
    uint32_t places = pilot->run.stepper.problem->net->place_count;
    size_t wanted = 1 + TILT_SAMPLES / (size_t)(profile->points.items->distance + 1);
    for (size_t i = 0; i < wanted && i < LEVELS_STAGE_RUNS &&
                       profile->samples.count < (size_t)TILT_SAMPLES * TILT_MOST_PLACES;
         i++) {
        size_t member = population_draw(&pilot->starts, &pilot->run.stepper.random);
        if (pilot->starts.distances.items[member] == DISTANCE_IN_GOAL)
            continue;
        ARRAY_PUSH(profile->sample_distances, pilot->starts.distances.items[member]);
        for (uint32_t p = 0; p < places; p++)
            ARRAY_PUSH(profile->samples, start_marking(pilot, member)[p]);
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

static bool begin_plain(Pilot *pilot, Error *error) {
    const ImportanceFunction *function = pilot->reader.function;
    Run *run = &pilot->run;
    run_open(run, function->problem, &function->program, error);
    run->steering = (Steering){.review = review, .self = pilot};
    run->most_steps = pilot->budget.run_steps;
    run->stepper.random = random_stream(function->problem->settings->seed, SERIES_LEVELS, 0);
    run_begin(run, function->course);
    if (!stepper_restart(&run->stepper, run->state, function->problem->start))
        return false;
    population_add(&pilot->starts, run->state, importance_of_run(&pilot->reader, run), 1);
    return true;
}

static bool begin_conditional(Pilot *pilot, Error *error) {
    const Problem *problem = pilot->reader.function->problem;
    MarkingTable table = table_new(problem);
    pilot->run = (Run){{.problem = problem,
                        .random = random_stream(problem->settings->seed, SERIES_PROFILE, 0),
                        .error = error},
                       .table = memory_duplicate(&table, 1, sizeof table)};
    Node start = chain_node(&pilot->run.table->chain, problem->start);
    population_add(&pilot->starts, problem->start,
                   importance_of_node(&pilot->reader, pilot->run.table, start), 1);
    return true;
}

bool level_pilot_run(LevelProfile *profile, const ImportanceFunction *function, PilotKind kind,
                     Error *error) {
    const Problem *problem = function->problem;
    bool plain = kind == PILOT_PLAIN;
    size_t bytes =
        plain ? function->program.state_bytes : problem->net->place_count * sizeof(Tokens);
    *profile = (LevelProfile){.importance = function->importance};
    Pilot pilot = {kind,
                   BUDGETS[kind],
                   importance_reader_new(function),
                   .starts = {.member_bytes = bytes},
                   .next = {.member_bytes = bytes},
                   .profile = profile};
    Run *run = &pilot.run;
    bool sound = (plain ? begin_plain : begin_conditional)(&pilot, error) &&
                 run_stages(&pilot, plain ? problem->settings->factor : 0);
    settings_trace(problem->settings,
                   "level pilot on %s: %s after %zu stages and %" PRIu64 " steps",
                   function->importance.name, sound ? "reached the goal" : "gave up",
                   profile->points.count, run->stepper.steps);
    if (!sound)
        profile->points.count = 0;
    population_free(&pilot.starts);
    population_free(&pilot.next);
    importance_reader_free(&pilot.reader);
    run_close(run);
    return sound;
}
