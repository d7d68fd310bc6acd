#include "sim/world.h"

#include "sim/cycles.h"

World world_new(const Problem *problem, bool timed) {
    unsigned scores = problem->variations ? problem->variations->count : 0;
    return (World){problem,
                   chain_new(problem->net, problem->target),
                   timed,
                   .past_cycles = !timed && !scores,
                   .score_count = scores,
                   .particle_bytes = sizeof(Particle) + scores * sizeof(double)};
}

void world_free(World *world) {
    chain_free(&world->chain);
    free(world->first_elasticity.items);
    free(world->elasticities.items);
}

bool world_tidy(World *world) {
    const Settings *settings = world->problem->settings;
    if (chain_bytes(&world->chain) + world->elasticities.count * sizeof(double) <
        settings->memory / settings->threads / 8)
        return false;
    chain_clear(&world->chain);
    world->first_elasticity.count = world->elasticities.count = 0;
    return true;
}

Particle *world_particle(const World *world) {
    return allocate(1, world->particle_bytes);
}

void world_place(World *world, Particle *particle, const Tokens *marking) {
    memset(particle, 0, world->particle_bytes);
    particle->node = chain_node(&world->chain, marking);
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
    const double *total = world_elasticities(world, particle->node);
    for (unsigned k = 0; k < world->score_count; k++)
        particle->scores[k] -= exposure * total[k];
    particle->time += time;
}

bool world_take(World *world, Particle *particle, uint32_t edge, Error *error) {
    const double *total = world_elasticities(world, particle->node);
    for (unsigned k = 0; k < world->score_count; k++)
        particle->scores[k] += total[((size_t)edge + 1) * world->score_count + k];
    world->steps++;
    return chain_follow(&world->chain, particle->node, edge, &particle->node, error);
}

bool world_step(World *world, Particle *particle, double horizon, Error *error) {
    if (!world_expand(world, particle->node, error))
        return false;
    double time = world_facts(world, particle)->sojourn;
    if (world->timed && time > 0)
        time *= -log(random_uniform(world->random));
    if (time > 0 && particle->time + time >= horizon) {
        world_stay(world, particle, horizon - particle->time);
        particle->time = horizon;
        return true;
    }
    world_stay(world, particle, time);
    return world_take(world, particle,
                      chain_draw(&world->chain, particle->node, random_uniform(world->random)),
                      error);
}
