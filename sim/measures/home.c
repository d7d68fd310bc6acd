#include "sim/measures/home.h"

#include "sim/world.h"

enum {
    CYCLES = 32,
    STEPS_OF_A_CYCLE = 200, /* on average, if the initial marking is to do */
    WANDERINGS = 8,
    STEPS_OF_A_WANDERING = 4000,
};

typedef struct {
    uint32_t count, wanderings, last_wandering;
    bool stale; /* it was come to with a clock running on, so the net does not start afresh there */
} Visits;

typedef struct {
    Problem problem;
    World world;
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
    pilot->world = world_new(&pilot->problem, false);
    pilot->particle = world_particle(&pilot->world);
    /* With a seed of its own, every seed finds the same home, and so shares its zone graph. */
    pilot->random = random_stream(0, SERIES_HOME, 0);
    pilot->world.random = &pilot->random;
}

static void pilot_end(Pilot *pilot) {
    world_free(&pilot->world);
    free(pilot->particle);
    free(pilot->visits.items);
}

static bool can_be_home(const NodeFacts *facts) {
    return !facts->in_goal && facts->sojourn > 0 && facts->edge_count > 0;
}

static bool has_ended(const Pilot *pilot) {
    const NodeFacts *facts = world_facts(&pilot->world, pilot->particle);
    return facts->in_taboo || (facts->in_goal && pilot->goal_ends) || isinf(pilot->particle->time);
}

/* The pilot's taboo set holds the initial marking. */
static bool try_initial(Pilot *pilot, Home *home, Error *error) {
    World *world = &pilot->world;
    const Tokens *initial = pilot->problem.net->initial;
    Node start = chain_node(&world->chain, initial);
    if (!world_expand(world, start, error))
        return false;
    unsigned returns = 0, failures = 0;
    for (unsigned cycle = 0; cycle < CYCLES && can_be_home(chain_facts(&world->chain, start));
         cycle++) {
        if (!world_place(world, pilot->particle, initial, error))
            return false;
        do {
            if (!world_step(world, pilot->particle, INFINITY, error))
                return false;
            if (world->steps > (uint64_t)CYCLES * STEPS_OF_A_CYCLE)
                return true;
        } while (!has_ended(pilot));
        if (pilot->particle->node == start && world_old_clock(world, pilot->particle))
            return true;
        returns += pilot->particle->node == start;
        failures += pilot->goal_ends && world_facts(world, pilot->particle)->in_goal;
        pilot->time += pilot->particle->time;
    }
    pilot->comes_back = 4 * returns >= 3 * CYCLES;
    if (returns + failures > 0)
        *home = (Home){initial, returns == CYCLES, isinf(pilot->time), pilot->time / CYCLES};
    return true;
}

static bool wander(Pilot *pilot, uint32_t number, Home *home, Error *error) {
    World *world = &pilot->world;
    if (!world_place(world, pilot->particle, pilot->problem.net->initial, error))
        return false;
    for (unsigned step = 0; step < STEPS_OF_A_WANDERING && (!step || !has_ended(pilot)); step++) {
        Node node = pilot->particle->node;
        bool stale = world_old_clock(world, pilot->particle);
        if (!world_step(world, pilot->particle, INFINITY, error))
            return false;
        while (pilot->visits.count <= node)
            ARRAY_PUSH(pilot->visits, (Visits){0});
        const NodeFacts *facts = chain_facts(&world->chain, node);
        bool sealed = facts->in_cycle && !facts->edge_count && !facts->in_goal;
        home->deadlocks = home->deadlocks || (!facts->edge_count && !sealed);
        Visits *visits = &pilot->visits.items[node];
        if (stale)
            *visits = (Visits){.stale = true};
        if ((!can_be_home(facts) && !sealed) || facts->in_taboo || visits->stale)
            continue;
        /* One step passes a whole cycle of high probability. */
        visits->count += facts->in_cycle ? STEPS_OF_A_WANDERING : 1;
        visits->wanderings += visits->last_wandering != number;
        visits->last_wandering = number;
    }
    pilot->time += pilot->particle->time;
    return true;
}

static bool try_most_visited(Pilot *pilot, Home *home, Error *error) {
    for (uint32_t number = 1; number <= WANDERINGS; number++)
        if (!wander(pilot, number, home, error))
            return false;
    Node best = 0;
    for (Node node = 0; node < pilot->visits.count; node++)
        best = pilot->visits.items[node].count > pilot->visits.items[best].count ? node : best;
    Visits visits = pilot->visits.items[best];
    if (visits.count < 3 * WANDERINGS)
        return true;
    home->marking =
        study_keep_marking(pilot->problem.study, chain_marking(&pilot->world.chain, best));
    home->recurs = visits.wanderings == WANDERINGS && !home->deadlocks;
    home->cycle_time = pilot->time / visits.count;
    return true;
}

bool home_find(const Problem *problem, Target target, bool goal_ends, Home *home, Error *error) {
    const Net *net = problem->net;
    Pilot pilot = {0};
    bool sound = true;
    *home = (Home){0};
    if (!expr_holds(target.taboo, net->initial)) {
        Target cycle = {.goal = target.goal,
                        .taboo = study_taboo(problem->study, net->initial, target.taboo)};
        pilot_start(&pilot, problem, cycle, goal_ends);
        sound = try_initial(&pilot, home, error);
        pilot_end(&pilot);
    }
    if (!sound || (home->marking && pilot.comes_back && (goal_ends || home->recurs)))
        return sound;
    Home initial = *home;
    *home = (Home){0};
    pilot_start(&pilot, problem, target, goal_ends);
    sound = try_most_visited(&pilot, home, error);
    pilot_end(&pilot);
    /* Where nothing is seen twice, as without repair, one cycle from the start is the whole life.
     */
    if (!home->marking && goal_ends)
        *home = initial;
    return sound;
}

Problem home_problem(const Problem *problem, const Tokens *home, const Expr *taboo) {
    Problem cycle = *problem;
    bool only_home = !taboo || (taboo->constant && taboo->value == 0);
    cycle.start = home;
    cycle.home = only_home ? home : NULL;
    cycle.target.taboo = study_taboo(problem->study, home, taboo);
    cycle.graph = study_graph(problem->study, cycle.target, problem->deadline);
    return cycle;
}
