#include "sim/sampling/episode.h"

static void *open_episode(const void *plan) {
    Episode *episode = allocate(1, sizeof *episode);
    episode->plan = plan;
    episode->world = world_new(episode->plan->plan.problem, episode->plan->timed);
    episode->excursions = excursions_new(&episode->plan->plan, &episode->world);
    episode->particle = world_particle(&episode->world);
    episode->other = world_particle(&episode->world);
    return episode;
}

static void close_episode(void *worker) {
    Episode *episode = worker;
    excursions_free(episode->excursions);
    world_free(&episode->world);
    free(episode->particle);
    free(episode->other);
    free(episode);
}

static BlockOutcome run_block(void *worker, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    Episode *episode = worker;
    World *world = &episode->world;
    world->random = random;
    world->steps = 0;
    episode->error = error;
    for (uint64_t run = 0; run < runs; run++) {
        if (world_is_full(world)) {
            world_forget(world, NULL, 0, error);
            excursions_forget(episode->excursions);
        }
        if (!world_place(world, episode->particle, episode->plan->from, error))
            return BLOCK_FAILED;
        Worth worth = {.unit = WIDE_ONE};
        RunOutcome outcome = episode->plan->script(episode, &worth);
        if (outcome == RUN_FAILED || outcome == RUN_OUT_OF_TIME)
            return outcome == RUN_FAILED ? BLOCK_FAILED : BLOCK_OUT_OF_TIME;
        if (outcome != RUN_ENDED)
            worth.unit = WIDE_ZERO;
        run_note(tally, outcome);
        tally_add_run(tally, worth.unit, worth.value, worth.changes, world->score_count);
    }
    tally->steps = world->steps;
    return BLOCK_DONE;
}

Sampler episode_sampler(const EpisodePlan *plan) {
    return (Sampler){plan, open_episode, run_block, close_episode,
                     .least_runs = plan->plan.bias->weigh ? 10000 : 1000};
}

static void note_stay(Episode *episode, Stretch *stretch, Node node, double from, double to) {
    World *world = &episode->world;
    bool down = chain_facts(&world->chain, node)->in_goal && to > from;
    if (down)
        stretch->downtime += to - from;
    double drawn =
        down && world->timed ? random_uniform(world->random) * stretch->downtime : INFINITY;
    if (drawn <= to - from)
        stretch->down_at = from + drawn;
    const double *elasticities = world->timed ? NULL : world_elasticities(world, node);
    for (unsigned k = 0; elasticities && k < world->score_count; k++) {
        stretch->time_changes[k] -= (to - from) * elasticities[k];
        stretch->downtime_changes[k] -= down ? (to - from) * elasticities[k] : 0;
    }
}

static bool regenerates(Episode *episode, Particle *particle) {
    const Chain *chain = &episode->world.chain;
    const Transition *old = world_old_clock(&episode->world, particle);
    return !old ||
           fail(episode->error, old->where,
                "the net does not regenerate: it comes back to the marking (%s) with the clock of "
                "'%s' "
                "still running, and no other marking will do; ask for a measure with a time bound",
                net_marking_name(chain->net, chain_marking(chain, particle->node)).text, old->name);
}

RunOutcome episode_stretch(Episode *episode, Particle *particle, Stretch *stretch) {
    World *world = &episode->world;
    for (uint64_t first = world->steps;;) {
        const NodeFacts *facts = world_facts(world, particle);
        if (facts->in_goal && stretch->ends_in_goal)
            return RUN_ENDED;
        if (facts->in_taboo && stretch->ends_in_taboo && world->steps > first)
            return isfinite(stretch->horizon) || regenerates(episode, particle) ? RUN_ENDED
                                                                                : RUN_FAILED;
        Node node = particle->node;
        double from = particle->time;
        uint64_t steps = world->steps;
        if (!world_step(world, particle, stretch->horizon, episode->error))
            return RUN_FAILED;
        if (isinf(particle->time))
            return RUN_STUCK;
        note_stay(episode, stretch, node, from, particle->time);
        RunOutcome outcome = run_check(world, first);
        if (outcome != RUN_ENDED || world->steps == steps)
            return outcome;
    }
}

void worth_settle(Worth *worth, double value, const Episode *episode, const Particle *particle) {
    worth->value = value;
    for (unsigned k = 0; k < episode->world.score_count; k++)
        worth->changes[k] += value * particle->scores[k];
}
