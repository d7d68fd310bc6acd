#include "sim/measures/downtime.h"

typedef struct {
    Simulator *simulator;
    Particle *particle;
    double slowest;  /* 1 / D */
    bool slowed;     /* this run leaves the goal at the lowered rate */
    double lacking;  /* downtime still needed */
    double log_odds; /* the log-likelihood of the path if slowed, less that if not */
} LongOutage;

static bool leaves(const Simulator *simulator, Node node, uint32_t edge) {
    return !chain_facts(&simulator->chain, chain_edges(&simulator->chain, node)[edge].target)
                ->in_goal;
}

/* The rates of staying in the goal, and of leaving it. */
static bool split_rate(Simulator *simulator, Node node, double rates[2], Error *error) {
    for (uint32_t i = 0; i < chain_facts(&simulator->chain, node)->edge_count; i++) {
        Node target = NO_NODE;
        if (!chain_follow(&simulator->chain, node, i, &target, error))
            return false;
        rates[leaves(simulator, node, i)] += chain_edges(&simulator->chain, node)[i].probability *
                                             chain_facts(&simulator->chain, node)->rate;
    }
    return true;
}

static uint32_t draw_among(Simulator *simulator, Node node, bool leaving, double rate) {
    double left =
        random_uniform(simulator->random) * rate / chain_facts(&simulator->chain, node)->rate;
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < chain_facts(&simulator->chain, node)->edge_count && left > 0; i++)
        if (leaves(simulator, node, i) == leaving) {
            chosen = i;
            left -= chain_edges(&simulator->chain, node)[i].probability;
        }
    return chosen;
}

static bool step_in_goal(LongOutage *run, Error *error) {
    Simulator *simulator = run->simulator;
    Node node = run->particle->node;
    double rates[2] = {0};
    if (!split_rate(simulator, node, rates, error))
        return false;
    double slow = fmin(rates[1], run->slowest), total = rates[0] + (run->slowed ? slow : rates[1]);
    double time = fmin(-log(random_uniform(simulator->random)) / total, run->lacking);
    simulator_sojourn(simulator, run->particle, time);
    run->log_odds += (rates[1] - slow) * time;
    if (time == run->lacking) {
        run->lacking = -1;
        return true;
    }
    run->lacking -= time;
    bool leaving = random_uniform(simulator->random) * total > rates[0];
    run->log_odds += leaving ? log(slow / rates[1]) : 0;
    return simulator_take(simulator, run->particle,
                          draw_among(simulator, node, leaving, rates[leaving]), error);
}

static bool step(LongOutage *run, bool biased, double horizon, Error *error) {
    if (!simulator_expand(run->simulator, run->particle->node, error))
        return false;
    NodeFacts facts = *simulator_facts(run->simulator, run->particle);
    if (biased && facts.in_goal && facts.sojourn > 0 &&
        !simulator_has_race(run->simulator, run->particle))
        return step_in_goal(run, error);
    double from = run->particle->time;
    if (!simulator_step(run->simulator, run->particle, horizon, error))
        return false;
    run->lacking -= facts.in_goal ? run->particle->time - from : 0;
    return true;
}

RunOutcome downtime_sample_excess(Replication *replication, Particle *particle, bool biased,
                                  Wide *weight) {
    Simulator *simulator = &replication->simulator;
    const Measure *measure = simulator->problem->measure;
    biased = biased && measure->downtime > 0;
    LongOutage run = {simulator,
                      particle,
                      1 / measure->downtime,
                      random_uniform(simulator->random) < 0.5,
                      measure_least_downtime(measure),
                      0};
    for (uint64_t first = simulator->steps;
         run.lacking >= 0 && particle->time + run.lacking < measure->horizon;) {
        if (!excursions_make_room(replication->excursions, replication->error) ||
            !step(&run, biased, measure->horizon, replication->error))
            return RUN_FAILED;
        RunOutcome outcome = run_outcome_check(simulator, first);
        if (outcome != RUN_ENDED)
            return outcome;
    }
    *weight = run.lacking < 0
                  ? wide_divide(wide_times(*weight, 2), wide_add(WIDE_ONE, wide_exp(run.log_odds)))
                  : WIDE_ZERO;
    return RUN_ENDED;
}
