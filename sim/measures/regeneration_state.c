#include "sim/measures/regeneration_state.h"

#include "sim/states/simulator.h"
#include "sim/tuning/samplers.h"

typedef struct {
    uint32_t count, runs, last_run;
    bool has_old_clock; /* it was entered with an old clock, so the net does not regenerate there */
} Visits;

typedef struct {
    Problem problem;
    Simulator simulator;
    Particle *particle;
    Random random;
    bool goal_ends, comes_back;
    ARRAY(Visits) visits;
    double time;
} Pilot;

static void pilot_start(Pilot *pilot, const Problem *problem, Target target, bool goal_ends) {
    *pilot = (Pilot){*problem, .goal_ends = goal_ends};
    pilot->problem.target = target;
    pilot->problem.variations = NULL;
    pilot->simulator = simulator_new(&pilot->problem, false);
    pilot->particle = simulator_particle(&pilot->simulator);
    /* The seed is fixed, so that every seed of the user's finds the same state and shares its zone
     * graph. */
    pilot->random = random_stream(0, SERIES_REGENERATION, 0);
    pilot->simulator.random = &pilot->random;
}

static void pilot_end(Pilot *pilot) {
    simulator_free(&pilot->simulator);
    memory_free(pilot->particle);
    memory_free(pilot->visits.items);
}

static bool can_regenerate(const NodeFacts *facts) {
    return !facts->in_goal && facts->sojourn > 0 && facts->edge_count > 0;
}

static bool has_ended(const Pilot *pilot) {
    const NodeFacts *facts = simulator_facts(&pilot->simulator, pilot->particle);
    return facts->in_taboo || (facts->in_goal && pilot->goal_ends) || isinf(pilot->particle->time);
}

/* The pilot's taboo set holds the initial marking. */
static bool try_initial(Pilot *pilot, RegenerationState *found, Error *error) {
    Simulator *simulator = &pilot->simulator;
    const Tokens *initial = pilot->problem.net->initial;
    Node start = chain_node(&simulator->chain, initial);
    if (!simulator_expand(simulator, start, error))
        return false;
    unsigned returns = 0, failures = 0;
    for (unsigned cycle = 0;
         cycle < REGENERATION_CYCLES && can_regenerate(chain_facts(&simulator->chain, start));
         cycle++) {
        if (!simulator_place(simulator, pilot->particle, initial, error))
            return false;
        do {
            if (!simulator_step(simulator, pilot->particle, INFINITY, error))
                return false;
            if (simulator->steps > (uint64_t)REGENERATION_CYCLES * REGENERATION_CYCLE_STEPS)
                return true;
        } while (!has_ended(pilot));
        if (pilot->particle->node == start && simulator_old_clock(simulator, pilot->particle))
            return true;
        returns += pilot->particle->node == start;
        failures += pilot->goal_ends && simulator_facts(simulator, pilot->particle)->in_goal;
        pilot->time += pilot->particle->time;
    }
    pilot->comes_back = returns >= REGENERATION_LEAST_RETURNS;
    if (returns + failures > 0)
        *found = (RegenerationState){initial, returns == REGENERATION_CYCLES, isinf(pilot->time),
                                     pilot->time / REGENERATION_CYCLES};
    return true;
}

static bool count_visits(Pilot *pilot, uint32_t number, RegenerationState *found, Error *error) {
    Simulator *simulator = &pilot->simulator;
    if (!simulator_place(simulator, pilot->particle, pilot->problem.net->initial, error))
        return false;
    for (unsigned step = 0; step < REGENERATION_RUN_STEPS && (!step || !has_ended(pilot)); step++) {
        Node node = pilot->particle->node;
        bool has_old_clock = simulator_old_clock(simulator, pilot->particle);
        if (!simulator_step(simulator, pilot->particle, INFINITY, error))
            return false;
        while (pilot->visits.count <= node)
            ARRAY_PUSH(pilot->visits, (Visits){0});
        const NodeFacts *facts = chain_facts(&simulator->chain, node);
        bool absorbing = facts->in_cycle && !facts->edge_count && !facts->in_goal;
        found->deadlocks = found->deadlocks || (!facts->edge_count && !absorbing);
        Visits *visits = &pilot->visits.items[node];
        if (has_old_clock)
            *visits = (Visits){.has_old_clock = true};
        if ((!can_regenerate(facts) && !absorbing) || facts->in_taboo || visits->has_old_clock)
            continue;
        /* One step passes a whole cycle of high probability. */
        visits->count += facts->in_cycle ? REGENERATION_RUN_STEPS : 1;
        visits->runs += visits->last_run != number;
        visits->last_run = number;
    }
    pilot->time += pilot->particle->time;
    return true;
}

static bool try_most_visited(Pilot *pilot, RegenerationState *found, Error *error) {
    for (uint32_t number = 1; number <= REGENERATION_RUNS; number++)
        if (!count_visits(pilot, number, found, error))
            return false;
    Node best = 0;
    for (Node node = 0; node < pilot->visits.count; node++)
        best = pilot->visits.items[node].count > pilot->visits.items[best].count ? node : best;
    Visits visits = pilot->visits.items[best];
    if (visits.count < REGENERATION_LEAST_VISITS * REGENERATION_RUNS)
        return true;
    found->marking =
        study_keep_marking(pilot->problem.study, chain_marking(&pilot->simulator.chain, best));
    found->recurs = visits.runs == REGENERATION_RUNS && !found->deadlocks;
    found->cycle_time = pilot->time / visits.count;
    return true;
}

/* Runs that fill the memory with new markings have none that they keep coming back to. */
static bool is_sound(bool ended, const Error *error) {
    return ended || error->kind == ERROR_REFUSED;
}

bool regeneration_state_find(const Problem *problem, Target target, bool goal_ends,
                             RegenerationState *found, Error *error) {
    const Net *net = problem->net;
    Pilot pilot = {0};
    bool sound = true;
    *found = (RegenerationState){0};
    if (!expr_holds(target.taboo, net->initial)) {
        Target cycle = {.goal = target.goal,
                        .taboo = study_taboo(problem->study, net->initial, target.taboo)};
        pilot_start(&pilot, problem, cycle, goal_ends);
        sound = is_sound(try_initial(&pilot, found, error), error);
        pilot_end(&pilot);
    }
    if (!sound || (found->marking && pilot.comes_back && (goal_ends || found->recurs)))
        return sound;
    RegenerationState initial = *found;
    *found = (RegenerationState){0};
    pilot_start(&pilot, problem, target, goal_ends);
    sound = is_sound(try_most_visited(&pilot, found, error), error);
    pilot_end(&pilot);
    /* Where nothing is seen twice, as without repair, one cycle from the start is the whole run. */
    if (!found->marking && goal_ends)
        *found = initial;
    return sound;
}

Problem regeneration_state_problem(const Problem *problem, const Tokens *regeneration_state,
                                   const Expr *taboo) {
    settings_trace(problem->settings, "cycles begin in the marking (%s)",
                   net_marking_name(problem->net, regeneration_state).text);
    Problem cycle = *problem;
    bool only_regeneration = !taboo || (taboo->constant && taboo->value == 0);
    cycle.start = regeneration_state;
    cycle.regeneration_state = only_regeneration ? regeneration_state : NULL;
    cycle.target.taboo = study_taboo(problem->study, regeneration_state, taboo);
    cycle.graph = study_graph(problem->study, cycle.target, problem->deadline);
    return cycle;
}
