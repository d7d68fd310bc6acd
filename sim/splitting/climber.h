/* True runs that know their distance by an importance, for one thread. */
#ifndef SIM_SPLITTING_CLIMBER_H
#define SIM_SPLITTING_CLIMBER_H

#include "sim/guess/guess.h"
#include "sim/world.h"

#define GOAL_DISTANCE (-1)

/* What the threads share. All of it is borrowed. */
typedef struct {
    const Problem *problem;
    Importance importance;
    const Guide *guide; /* if not NULL, the logarithm of its guess stands in for the importance */
    double horizon;
} Slope;

typedef struct {
    const Slope *slope;
    World world;
    Gauge gauge;
    Guesser *guesser;
    ARRAY(int64_t) distances; /* of each node; INT64_MIN until read */
    uint64_t next_look;       /* the step at which to look at the clock */
} Climber;

/* Borrows the slope. */
Climber climber_new(const Slope *slope);
void climber_free(Climber *climber);

/* Forgets the nodes if they fill the memory, and renumbers those of `count` particles in a row. */
bool climber_tidy(Climber *climber, void *particles, size_t count, Error *error);

/* GOAL_DISTANCE in the goal; INFINITE_DISTANCE in the taboo set, and where the goal is out of
 * reach. */
int64_t climber_read(Climber *climber, Node node);

static inline int64_t climber_distance(Climber *climber, Node node) {
    return node < climber->distances.count && climber->distances.items[node] != INT64_MIN
               ? climber->distances.items[node]
               : climber_read(climber, node);
}

/* One true step. At the horizon, and in a deadlock, the distance after it is infinite. */
static inline bool climber_step(Climber *climber, Particle *particle, int64_t *distance,
                                Error *error) {
    uint64_t steps = climber->world.steps;
    if (!world_step(&climber->world, particle, climber->slope->horizon, error))
        return false;
    *distance = climber->world.steps == steps ? INFINITE_DISTANCE
                                              : climber_distance(climber, particle->node);
    return true;
}

/* Cheap enough for every step. */
static inline bool climber_is_late(Climber *climber) {
    if (climber->world.steps < climber->next_look)
        return false;
    climber->next_look = climber->world.steps + 1024;
    return deadline_passed(climber->slope->problem->deadline);
}

/* Particles in a row, each with a weight. Zeroed, it is empty. */
typedef struct {
    ARRAY(char) bytes;
    ARRAY(double) weights;
    double total;
} Crowd;

void crowd_add(Crowd *crowd, const World *world, const Particle *particle, double weight);
void crowd_clear(Crowd *crowd);
void crowd_free(Crowd *crowd);

/* Copies one out, drawn by weight. */
void crowd_draw(const Crowd *crowd, World *world, Particle *particle);

static inline Particle *crowd_member(const Crowd *crowd, const World *world, size_t i) {
    return (void *)(crowd->bytes.items + i * world->particle_bytes);
}

#endif
