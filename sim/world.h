/* The net under its true dynamics, for one thread: one run at a time, with its time.
 *
 * For derivatives a run also carries its scores: the derivatives of the logarithm of its likelihood
 * by that of each parameter (Glynn 1990). */
#ifndef SIM_WORLD_H
#define SIM_WORLD_H

#include "sim/chain.h"
#include "sim/problem.h"
#include "sim/random.h"

/* Where a run is. It takes the world's `particle_bytes`, and may be copied as such. */
typedef struct {
    Node node;
    double time;
    double scores[];
} Particle;

typedef struct {
    const Problem *problem;
    Chain chain;
    /* Else each stay lasts its mean, which does for every sum over an unbounded time. */
    bool timed;
    bool past_cycles;
    unsigned score_count;
    size_t particle_bytes;
    ARRAY(size_t) first_elasticity; /* for each node, plus 1; 0 until worked out */
    ARRAY(double) elasticities;     /* of a node's total rate, then of each edge's */
    Random *random;                 /* borrowed, for one block */
    uint64_t steps;
} World;

/* Borrows the problem. */
World world_new(const Problem *problem, bool timed);
void world_free(World *world);

/* Forgets all nodes if they fill the thread's share of memory. No particle may be in use. */
bool world_tidy(World *world);

/* The caller frees it. */
Particle *world_particle(const World *world);
void world_place(World *world, Particle *particle, const Tokens *marking);

bool world_expand(World *world, Node node, Error *error);

/* These two move a particle at an expanded node as the caller has chosen. */
void world_stay(World *world, Particle *particle, double time);
bool world_take(World *world, Particle *particle, uint32_t edge, Error *error);

/* One stay and one firing; or only a stay, if that reaches `horizon`, as in a deadlock it does. */
bool world_step(World *world, Particle *particle, double horizon, Error *error);

/* Of the expanded node's total rate. */
const double *world_elasticities(World *world, Node node);

static inline const NodeFacts *world_facts(const World *world, const Particle *particle) {
    return chain_facts(&world->chain, particle->node);
}

#endif
