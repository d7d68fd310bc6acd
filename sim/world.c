#include "sim/world.h"

#include "sim/cycles.h"

World world_new(const Problem *problem, bool timed) {
    unsigned scores = problem->variations ? problem->variations->count : 0;
    Timers timers = timers_new(problem->net);
    return (World){problem,
                   chain_new(problem->net, problem->target),
                   timed,
                   .past_cycles = !timed && !scores && !timers.count,
                   .score_count = scores,
                   .particle_bytes =
                       sizeof(Particle) + scores * sizeof(double) + timers.count * sizeof(Clock),
                   .timers = timers};
}

void world_free(World *world) {
    chain_free(&world->chain);
    timers_free(&world->timers);
    free(world->scratch.items);
    free(world->first_elasticity.items);
    free(world->elasticities.items);
}

bool world_is_full(const World *world) {
    const Settings *settings = world->problem->settings;
    return chain_bytes(&world->chain) + world->elasticities.count * sizeof(double) +
               world->timers.timers.count * sizeof(Timer) >
           settings->memory / settings->threads / 4;
}

bool world_forget(World *world, void *particles, size_t count, Error *error) {
    size_t width = world->chain.net->place_count;
    Tokens *markings = allocate(count * width, sizeof *markings);
    Particle *fresh = world_particle(world);
    for (size_t i = 0; i < count; i++) {
        const Particle *particle = (void *)((char *)particles + i * world->particle_bytes);
        memcpy(markings + i * width, chain_marking(&world->chain, particle->node),
               width * sizeof *markings);
    }
    chain_clear(&world->chain);
    timers_forget(&world->timers);
    world->first_elasticity.count = world->elasticities.count = 0;
    bool sound = true;
    for (size_t i = 0; sound && i < count; i++) {
        Particle *particle = (void *)((char *)particles + i * world->particle_bytes);
        sound = world_place(world, fresh, markings + i * width, error);
        particle->node = fresh->node;
    }
    free(fresh);
    free(markings);
    return sound;
}

Particle *world_particle(const World *world) {
    return allocate(1, world->particle_bytes);
}

bool world_place(World *world, Particle *particle, const Tokens *marking, Error *error) {
    memset(particle, 0, world->particle_bytes);
    particle->node = chain_node(&world->chain, marking);
    return !world->timers.count ||
           clocks_arrive(&world->timers, &world->chain, world_clocks(world, particle), NO_NODE, 0,
                         particle->node, error);
}

void world_copy(const World *world, Particle *copy, const Particle *particle) {
    memcpy(copy, particle, world->particle_bytes);
    Clock *clocks = world_clocks(world, copy);
    for (uint32_t i = 0; i < world->timers.count; i++)
        if (clocks[i].left > 0 && clocks[i].lifetime.kind != DELAY_DETERMINISTIC)
            clocks[i].left = NAN;
}

const Transition *world_old_clock(const World *world, Particle *particle) {
    for (uint32_t i = 0; i < world->timers.count; i++)
        if (world_clocks(world, particle)[i].age > 0)
            return &world->chain.net->transitions[world->timers.transitions[i]];
    return NULL;
}

bool world_expand(World *world, Node node, Error *error) {
    return (world->past_cycles ? chain_expand_past_cycles : chain_expand)(&world->chain, node,
                                                                          error);
}

static void work_out_elasticities(World *world, Node node) {
    unsigned width = world->score_count;
    uint32_t count = chain_facts(&world->chain, node)->edge_count;
    const Edge *edges = chain_edges(&world->chain, node);
    size_t first = world->elasticities.count;
    world->first_elasticity.items[node] = first + 1;
    world->elasticities.count += ((size_t)count + 1) * width;
    double *total = ARRAY_RESERVE(world->elasticities, world->elasticities.count) + first;
    for (unsigned k = 0; k < width; k++) {
        total[k] = 0;
        for (size_t i = 0; i < count; i++) {
            total[(i + 1) * width + k] =
                variation_elasticity(&world->problem->variations->items[k], edges[i].transition,
                                     chain_marking(&world->chain, node));
            total[k] += edges[i].probability * total[(i + 1) * width + k];
        }
    }
}

const double *world_elasticities(World *world, Node node) {
    if (!world->score_count)
        return NULL;
    while (world->first_elasticity.count <= node)
        ARRAY_PUSH(world->first_elasticity, 0);
    if (!world->first_elasticity.items[node])
        work_out_elasticities(world, node);
    return world->elasticities.items + world->first_elasticity.items[node] - 1;
}

/* A stay has the likelihood exp(-rate * time); one that is not drawn, 1 / rate with the firing's
 * rate. */
void world_stay(World *world, Particle *particle, double time) {
    const NodeFacts *facts = world_facts(world, particle);
    double exposure = world->timed && facts->sojourn > 0 ? facts->rate * time : 1;
    const double *total = world->score_count ? world_elasticities(world, particle->node) : NULL;
    for (unsigned k = 0; k < world->score_count; k++)
        particle->scores[k] -= exposure * total[k];
    if (world->timers.count)
        clocks_advance(&world->timers, world_clocks(world, particle), particle->node, time);
    particle->time += time;
}

bool world_take(World *world, Particle *particle, uint32_t edge, Error *error) {
    const double *total = world->score_count ? world_elasticities(world, particle->node) : NULL;
    for (unsigned k = 0; k < world->score_count; k++)
        particle->scores[k] += total[((size_t)edge + 1) * world->score_count + k];
    world->steps++;
    world->firings++;
    Node from = particle->node;
    return chain_follow(&world->chain, from, edge, &particle->node, error) &&
           (!world->timers.count ||
            clocks_arrive(&world->timers, &world->chain, world_clocks(world, particle), from,
                          chain_edges(&world->chain, from)[edge].transition, particle->node,
                          error));
}

/* Returns the time until the next firing, by the clocks and the rates, and sets its edge. */
static double run_race(World *world, Particle *particle, uint32_t *winner) {
    const NodeFacts *facts = world_facts(world, particle);
    const Edge *edges = chain_edges(&world->chain, particle->node);
    double first = INFINITY, exponential = 0;
    uint32_t by_rate = 0;
    for (uint32_t i = 0; i < facts->edge_count; i++) {
        if (world->chain.net->transitions[edges[i].transition].timing != TIMING_DELAY) {
            exponential += edges[i].probability;
            if (exponential == edges[i].probability ||
                random_uniform(world->random) * exponential < edges[i].probability)
                by_rate = i;
            continue;
        }
        Clock *clock =
            &world_clocks(world, particle)[world->timers.of_transition[edges[i].transition]];
        if (isnan(clock->left))
            clock->left = lifetime_draw(clock->lifetime, clock->age, world->random);
        if (is_sooner(clock->left, first)) {
            first = clock->left;
            *winner = i;
        }
    }
    double time = exponential > 0
                      ? -log(random_uniform(world->random)) / (exponential * facts->rate)
                      : INFINITY;
    *winner = time < first ? by_rate : *winner;
    return time < first ? time : first;
}

bool world_step(World *world, Particle *particle, double horizon, Error *error) {
    const NodeFacts *facts = world_facts(world, particle);
    if (!(world->past_cycles ? facts->judged : facts->expanded) &&
        !world_expand(world, particle->node, error))
        return false;
    double time = world_facts(world, particle)->sojourn;
    uint32_t edge = 0;
    if (world_has_race(world, particle)) {
        time = run_race(world, particle, &edge);
    } else if (time < INFINITY) {
        time *= world->timed && time > 0 ? -log(random_uniform(world->random)) : 1;
        edge = chain_draw(&world->chain, particle->node, random_uniform(world->random));
    }
    /* A firing that is due at the horizon itself still counts. */
    if (time == INFINITY || is_sooner(horizon, particle->time + time)) {
        world_stay(world, particle, fmax(0, horizon - particle->time));
        particle->time = horizon;
        return true;
    }
    world_stay(world, particle, time);
    return world_take(world, particle, edge, error);
}
