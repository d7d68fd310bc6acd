#include "sim/sampling/replication.h"

#include "sim/tuning/samplers.h"

static bool branches_in_outages(const ReplicationPlan *plan) {
    return plan->follows_outages && !plan->plan.problem->variations &&
           (plan->plan.change_of_measure || plan->plan.bias->weigh);
}

static void *open_replication(const void *plan) {
    Replication *replication = memory_allocate(1, sizeof *replication);
    replication->plan = plan;
    replication->simulator =
        simulator_new(replication->plan->plan.problem, replication->plan->draws_times);

    replication->particle = simulator_particle(&replication->simulator);
    replication->other = simulator_particle(&replication->simulator);
    replication->excursions = excursions_new(&replication->plan->plan, &replication->simulator,
                                             replication->particle, replication->other);
    if (branches_in_outages(plan))
        replication->aftermath = aftermath_new(&replication->simulator);
    return replication;
}

static void close_replication(void *worker) {
    Replication *replication = worker;
    excursions_free(replication->excursions);
    aftermath_free(replication->aftermath);
    simulator_free(&replication->simulator);
    memory_free(replication->particle);
    memory_free(replication->other);
    memory_free(replication);
}

static BlockOutcome run_block(void *worker, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    Replication *replication = worker;
    Simulator *simulator = &replication->simulator;
    simulator->random = random;
    simulator->steps = 0;
    replication->error = error;
    for (uint64_t run = 0; run < runs; run++) {
        if (!simulator_place(simulator, replication->particle, replication->plan->from, error))
            return BLOCK_FAILED;
        Observation observation = {.unit = WIDE_ONE};
        RunOutcome outcome = replication->plan->estimator(replication, &observation);
        if (run_outcome_is_final(outcome))
            return run_outcome_of_block(outcome);
        if (outcome != RUN_ENDED)
            observation.unit = WIDE_ZERO;
        run_outcome_record(tally, outcome);
        tally_add_run(tally, observation.unit, observation.value, observation.derivatives,
                      simulator->score_count);
    }
    tally->steps = simulator->steps;
    return BLOCK_DONE;
}

Sampler replication_sampler(const ReplicationPlan *plan) {
    return (Sampler){plan,
                     open_replication,
                     run_block,
                     close_replication,
                     .least_runs = plan->plan.bias->weigh ? STOPPING_LEAST_RUNS_UNWINDOWED
                                                          : STOPPING_LEAST_RUNS,
                     .revision = branches_in_outages(plan) ? 2 : plan_revision(&plan->plan)};
}

static void record_sojourn(Replication *replication, Segment *segment, Node node, double from,
                           double to) {
    Simulator *simulator = &replication->simulator;
    bool down = chain_facts(&simulator->chain, node)->in_goal && to > from;
    if (down)
        segment->downtime += to - from;
    double drawn = down && simulator->draws_times
                       ? random_uniform(simulator->random) * segment->downtime
                       : INFINITY;
    if (drawn <= to - from)
        segment->down_at = from + drawn;
    const double *elasticities =
        simulator->draws_times ? NULL : simulator_elasticities(simulator, node);
    for (unsigned k = 0; elasticities && k < simulator->score_count; k++) {
        segment->time_derivatives[k] -= (to - from) * elasticities[k];
        segment->downtime_derivatives[k] -= down ? (to - from) * elasticities[k] : 0;
    }
}

static bool regenerates(Replication *replication, Particle *particle) {
    const EmbeddedChain *chain = &replication->simulator.chain;
    const Transition *old = simulator_old_clock(&replication->simulator, particle);
    if (!old)
        return true;
    error_refuse(replication->error, old->where,
                 "the net does not regenerate: it comes back to the marking (%s) with the clock of "
                 "'%s' still running, and no other marking will do; use --method ce",
                 net_marking_name(chain->net, chain_marking(chain, particle->node)).text,
                 old->name);
    replication->error->kind = ERROR_NO_REGENERATION;
    return false;
}

RunOutcome replication_segment(Replication *replication, Particle *particle, Segment *segment) {
    Simulator *simulator = &replication->simulator;
    for (uint64_t first = simulator->steps;;) {
        if (!excursions_make_room(replication->excursions, replication->error))
            return RUN_FAILED;
        const NodeFacts *facts = simulator_facts(simulator, particle);
        if (facts->in_goal && segment->ends_in_goal)
            return RUN_ENDED;
        if (facts->in_taboo && segment->ends_in_taboo && simulator->steps > first)
            return isfinite(segment->horizon) || regenerates(replication, particle) ? RUN_ENDED
                                                                                    : RUN_FAILED;
        Node node = particle->node;
        double from = particle->time;
        uint64_t steps = simulator->steps;
        if (!simulator_step(simulator, particle, segment->horizon, replication->error))
            return RUN_FAILED;
        if (isinf(particle->time))
            return RUN_STUCK;
        record_sojourn(replication, segment, node, from, particle->time);
        RunOutcome outcome = run_outcome_check(simulator, first);
        if (outcome != RUN_ENDED || simulator->steps == steps)
            return outcome;
    }
}

RunOutcome replication_outage(Replication *replication, Particle *particle, Segment *segment) {
    segment->ends_in_taboo = true;
    if (!replication->aftermath) {
        RunOutcome outcome = replication_segment(replication, particle, segment);
        segment->at_end = simulator_facts(&replication->simulator, particle)->in_goal;
        return outcome;
    }
    Outage outage = {.horizon = segment->horizon};
    RunOutcome outcome =
        aftermath_follow(replication->aftermath, particle, &outage, replication->error);
    *segment = (Segment){segment->horizon, .downtime = outage.downtime, .down_at = outage.down_at,
                         .at_end = outage.at_end};
    return outcome;
}

void observation_set(Observation *observation, double value, const Replication *replication,
                     const Particle *particle) {
    observation->value = value;
    for (unsigned k = 0; k < replication->simulator.score_count; k++)
        observation->derivatives[k] += value * particle->scores[k];
}
