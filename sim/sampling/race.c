#include "sim/sampling/race.h"

/* A delay is forced if the bias wants it this many times as often as its scale suggests. */
static const double FORCED_FROM = 2;

typedef struct {
    World *world;
    Particle *particle;
    const double *chances;
    double pace;
    double window;   /* over which a forced hazard is matched to its wanted rate */
    double time;     /* of the first firing so far */
    uint32_t winner; /* its edge, or UINT32_MAX */
    double winner_factor;
} Race;

static Clock *clock_of(const Race *race, const Edge *edge) {
    if (race->world->chain.net->transitions[edge->transition].timing != TIMING_DELAY)
        return NULL;
    return &world_clocks(race->world,
                         race->particle)[race->world->timers.of_transition[edge->transition]];
}

/* By how much the edge's hazard is multiplied. */
static double factor_of(const Race *race, uint32_t i) {
    const Edge *edge = &chain_edges(&race->world->chain, race->particle->node)[i];
    const Clock *clock = clock_of(race, edge);
    double wanted = race->chances[i] * race->pace;
    double natural = edge->probability * world_facts(race->world, race->particle)->rate;
    if (!clock)
        return wanted / natural;
    if (clock->lifetime.kind == DELAY_DETERMINISTIC || wanted < FORCED_FROM * natural)
        return 1;
    double hazard = lifetime_hazard(clock->lifetime, clock->age, race->window);
    return hazard > 1e-290 ? fmax(1, wanted * race->window / hazard) : 1;
}

static void enter(Race *race, uint32_t i, double factor) {
    World *world = race->world;
    const Edge *edge = &chain_edges(&world->chain, race->particle->node)[i];
    Clock *clock = clock_of(race, edge);
    double time = INFINITY;
    if (clock && factor == 1) {
        if (isnan(clock->left))
            clock->left = lifetime_draw(clock->lifetime, clock->age, world->random);
        time = clock->left;
    } else if (clock) {
        /* Whatever was drawn for it has not been looked at, beyond that it is still to come. */
        clock->left = NAN;
        double hazard = -log(random_uniform(world->random)) / factor;
        if (hazard < lifetime_hazard(clock->lifetime, clock->age, race->window))
            time = lifetime_span(clock->lifetime, clock->age, hazard, race->window);
    } else if (factor > 0) {
        time = -log(random_uniform(world->random)) / (race->chances[i] * race->pace);
    }
    if (is_sooner(time, race->time)) {
        race->time = time;
        race->winner = i;
        race->winner_factor = factor;
    }
}

bool race_step(World *world, Particle *particle, const double *chances, double pace, double horizon,
               Wide *weight, Error *error) {
    NodeFacts facts = *world_facts(world, particle);
    const Edge *edges = chain_edges(&world->chain, particle->node);
    double left = horizon - particle->time,
           *factors = ARRAY_RESERVE(world->scratch, facts.edge_count);
    Race race = {
        world,    particle,   chances, pace, facts.rate * left < 1 ? left : fmin(left, 2 / pace),
        INFINITY, UINT32_MAX, 1};
    double end = left;
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        factors[i] = factor_of(&race, i);
        end = factors[i] != 1 && clock_of(&race, &edges[i]) ? race.window : end;
        enter(&race, i, factors[i]);
    }
    bool fires = !is_sooner(end, race.time) && isfinite(race.time);
    if (!fires && end >= left) {
        *weight = WIDE_ZERO;
        return true;
    }
    double time = fmin(race.time, end), log_ratio = 0;
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        const Clock *clock = clock_of(&race, &edges[i]);
        if (factors[i] != 1)
            log_ratio +=
                (factors[i] - 1) * (clock ? lifetime_hazard(clock->lifetime, clock->age, time)
                                          : edges[i].probability * facts.rate * time);
    }
    *weight =
        wide_multiply(*weight, wide_times(wide_exp(log_ratio), fires ? 1 / race.winner_factor : 1));
    world_stay(world, particle, time);
    world->steps += !fires;
    return !fires || world_take(world, particle, race.winner, error);
}
