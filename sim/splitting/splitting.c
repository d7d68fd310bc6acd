#include "sim/splitting/splitting.h"

#include "sim/guess/guide.h"

/* The user's own; the zone distance where orders differ; else the distance in firings, or a tilt if
 * that foretells the way better. */
static bool choose_importance(Splitting *splitting, const Problem *problem, Error *error) {
    const Net *net = problem->net;
    Slope *slope = &splitting->slope;
    if (net->importance) {
        slope->importance =
            (Importance){"the expression given", problem->target, problem->graph, net->importance};
    } else if (zone_graph_summary(problem->graph).order > 0) {
        slope->importance =
            (Importance){"the zone distance", problem->target, .graph = problem->graph};
    } else {
        slope->importance = importance_automatic(problem);
        if (net_first_delay(net) || isfinite(slope->horizon))
            return true;
        if (!guide_by_ladder(&splitting->guide, problem, error))
            return false;
        if (splitting->guide.tilt.slopes) {
            slope->guide = &splitting->guide;
            slope->importance.name = "a tilt fitted to the distance in firings";
        }
    }
    return true;
}

bool splitting_prepare(Splitting *splitting, const Splitter *splitter, const Problem *problem,
                       double horizon, Error *error) {
    *splitting = (Splitting){splitter, .slope = {.problem = problem, .horizon = horizon}};
    return choose_importance(splitting, problem, error) &&
           levels_find(&splitting->levels, &splitting->slope, error);
}

void splitting_free(Splitting *splitting) {
    levels_free(&splitting->levels);
    guide_free(&splitting->guide);
}

static void *open_party(const void *plan) {
    Party *party = allocate(1, sizeof *party);
    party->splitting = plan;
    party->climber = climber_new(&party->splitting->slope);
    party->runner = world_particle(&party->climber.world);
    return party;
}

static void close_party(void *worker) {
    Party *party = worker;
    climber_free(&party->climber);
    free(party->runner);
    crowd_free(&party->crowd);
    crowd_free(&party->next);
    free(party->retrials.items);
    free(party);
}

static BlockOutcome run_block(void *worker, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    Party *party = worker;
    World *world = &party->climber.world;
    world->random = random;
    world->steps = party->climber.next_look = 0;
    party->error = error;
    for (uint64_t run = 0; run < runs; run++) {
        Wide value = WIDE_ZERO;
        if (!climber_tidy(&party->climber, NULL, 0, error) ||
            !world_place(world, party->runner, world->problem->start, error))
            return BLOCK_FAILED;
        RunOutcome outcome = party->splitting->splitter->sample(party, &value);
        if (outcome == RUN_FAILED || outcome == RUN_OUT_OF_TIME)
            return outcome == RUN_FAILED ? BLOCK_FAILED : BLOCK_OUT_OF_TIME;
        run_note(tally, outcome);
        tally_add_run(tally, value, 1, NULL, 0);
    }
    tally->steps = world->steps;
    return BLOCK_DONE;
}

Sampler splitting_sampler(const Splitting *splitting) {
    return (Sampler){splitting, open_party, run_block, close_party,
                     .least_runs = splitting->splitter->least_runs};
}

void splitting_describe(const Splitting *splitting, Result *result) {
    const Importance *importance = &splitting->slope.importance;
    SET_TEXT(result->importance, importance->name);
    result->level_count = (unsigned)splitting->levels.items.count - 1;
    for (unsigned i = 0; i < result->level_count && i < MAX_SHOWN_LEVELS; i++) {
        Level level = splitting->levels.items.items[i + 1];
        result->levels[i] =
            (ShownLevel){importance_shown(importance, level.distance), level.factor};
    }
}
