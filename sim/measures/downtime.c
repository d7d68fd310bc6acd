#include "sim/measures/downtime.h"

typedef struct {
    World *world;
    Particle *particle;
    double slowest;  /* 1 / D */
    bool slowed;     /* this run is one of that half */
    double lacking;  /* downtime still needed */
    double log_odds; /* of the path so far when slowed, over when not */
} Lingering;

static bool leaves(const World *world, Node node, uint32_t edge) {
    return !chain_facts(&world->chain, chain_edges(&world->chain, node)[edge].target)->in_goal;
}

/* The rates of staying in the goal, and of leaving it. */
static bool split_rate(World *world, Node node, double rates[2], Error *error) {
    for (uint32_t i = 0; i < chain_facts(&world->chain, node)->edge_count; i++) {
        Node target = NO_NODE;
        if (!chain_follow(&world->chain, node, i, &target, error))
            return false;
        rates[leaves(world, node, i)] += chain_edges(&world->chain, node)[i].probability *
                                         chain_facts(&world->chain, node)->rate;
    }
    return true;
}

static uint32_t draw_among(World *world, Node node, bool leaving, double rate) {
    double left = random_uniform(world->random) * rate / chain_facts(&world->chain, node)->rate;
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < chain_facts(&world->chain, node)->edge_count && left > 0; i++)
        if (leaves(world, node, i) == leaving) {
            chosen = i;
            left -= chain_edges(&world->chain, node)[i].probability;
        }
    return chosen;
}

static bool step_in_goal(Lingering *run, Error *error) {
    World *world = run->world;
    Node node = run->particle->node;
    double rates[2] = {0};
    if (!split_rate(world, node, rates, error))
        return false;
    double slow = fmin(rates[1], run->slowest), total = rates[0] + (run->slowed ? slow : rates[1]);
    double time = fmin(-log(random_uniform(world->random)) / total, run->lacking);
    world_stay(world, run->particle, time);
    run->log_odds += (rates[1] - slow) * time;
    if (time == run->lacking) {
        run->lacking = -1;
        return true;
    }
    run->lacking -= time;
    bool leaving = random_uniform(world->random) * total > rates[0];
    run->log_odds += leaving ? log(slow / rates[1]) : 0;
    return world_take(world, run->particle, draw_among(world, node, leaving, rates[leaving]),
                      error);
}

static bool step(Lingering *run, bool biased, double horizon, Error *error) {
    if (!world_expand(run->world, run->particle->node, error))
        return false;
    NodeFacts facts = *world_facts(run->world, run->particle);
    if (biased && facts.in_goal && facts.sojourn > 0 && !world_has_race(run->world, run->particle))
        return step_in_goal(run, error);
    double from = run->particle->time;
    if (!world_step(run->world, run->particle, horizon, error))
        return false;
    run->lacking -= facts.in_goal ? run->particle->time - from : 0;
    return true;
}

RunOutcome outlast(Episode *episode, Particle *particle, bool biased, Wide *weight) {
    World *world = &episode->world;
    const Measure *measure = world->problem->measure;
    biased = biased && measure->downtime > 0;
    Lingering run = {world,
                     particle,
                     1 / measure->downtime,
                     random_uniform(world->random) < 0.5,
                     measure->downtime,
                     0};
    for (uint64_t first = world->steps;
         run.lacking >= 0 && particle->time + run.lacking < measure->horizon;) {
        if (!step(&run, biased, measure->horizon, episode->error))
            return RUN_FAILED;
        RunOutcome outcome = run_check(world, first);
        if (outcome != RUN_ENDED)
            return outcome;
    }
    *weight = run.lacking < 0
                  ? wide_divide(wide_times(*weight, 2), wide_add(WIDE_ONE, wide_exp(run.log_odds)))
                  : WIDE_ZERO;
    return RUN_ENDED;
}
