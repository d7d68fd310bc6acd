#include "sim/splitting/climber.h"

/* Steps of distance for each factor e in a guess. */
static const double FINENESS = 4;

Climber climber_new(const Slope *slope) {
    Climber climber = {slope, world_new(slope->problem, isfinite(slope->horizon)),
                       gauge_new(&slope->importance),
                       .guesser = slope->guide ? guesser_new(slope->guide) : NULL};
    climber.world.past_cycles = false;
    return climber;
}

void climber_free(Climber *climber) {
    world_free(&climber->world);
    gauge_free(&climber->gauge);
    guesser_free(climber->guesser);
    free(climber->distances.items);
}

bool climber_tidy(Climber *climber, void *particles, size_t count, Error *error) {
    if (!world_is_full(&climber->world))
        return true;
    climber->distances.count = 0;
    return world_forget(&climber->world, particles, count, error);
}

int64_t climber_read(Climber *climber, Node node) {
    while (climber->distances.count <= node)
        ARRAY_PUSH(climber->distances, INT64_MIN);
    const NodeFacts *facts = chain_facts(&climber->world.chain, node);
    const Tokens *marking = chain_marking(&climber->world.chain, node);
    int64_t distance = facts->in_goal ? GOAL_DISTANCE : INFINITE_DISTANCE;
    Wide guess = WIDE_ONE;
    Error ignored; /* a run that comes there will meet the fault */
    if (!facts->in_goal && !facts->in_taboo && !climber->guesser)
        distance = gauge_read(&climber->gauge, marking);
    else if (!facts->in_goal && !facts->in_taboo &&
             (!guess_at(climber->guesser, marking, &guess, &ignored) || !wide_is_zero(guess)))
        distance = (int64_t)fmax(0, fmin(-FINENESS * wide_log(guess), 1e15));
    return climber->distances.items[node] = distance;
}

/* The weights are kept as running sums. */
void crowd_add(Crowd *crowd, const World *world, const Particle *particle, double weight) {
    size_t at = crowd->weights.count * world->particle_bytes;
    memcpy(ARRAY_RESERVE(crowd->bytes, at + world->particle_bytes) + at, particle,
           world->particle_bytes);
    crowd->total += weight;
    ARRAY_PUSH(crowd->weights, crowd->total);
}

void crowd_clear(Crowd *crowd) {
    crowd->weights.count = 0;
    crowd->total = 0;
}

void crowd_free(Crowd *crowd) {
    free(crowd->bytes.items);
    free(crowd->weights.items);
}

void crowd_draw(const Crowd *crowd, World *world, Particle *particle) {
    double point = random_uniform(world->random) * crowd->total;
    size_t low = 0, high = crowd->weights.count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (crowd->weights.items[middle] < point)
            low = middle + 1;
        else
            high = middle;
    }
    world_copy(world, particle, crowd_member(crowd, world, low));
}
