/* The net under its true dynamics, for one thread: one run at a time, with its time.
 *
 * For derivatives a run also carries its scores: the derivatives of the logarithm of its likelihood
 * by that of each parameter (Glynn 1990). */
#ifndef SIM_WORLD_H
#define SIM_WORLD_H

#include "sim/clocks.h"
#include "sim/problem.h"

/* Where a run is. It takes the world's `particle_bytes`, since its clocks follow its scores. */
typedef struct {
    Node node;
    double time;
    double scores[];
} Particle;

typedef struct {
    const Problem *problem;
    Chain chain;
    /* Else a stay with no clock lasts its mean, which does for every sum over an unbounded time. */
    bool timed;
    bool past_cycles;
    unsigned score_count;
    size_t particle_bytes;
    Timers timers;
    ARRAY(double) scratch;
    ARRAY(size_t) first_elasticity; /* for each node, plus 1; 0 until worked out */
    ARRAY(double) elasticities;     /* of a node's total rate, then of each edge's */
    Random *random;                 /* borrowed, for one block */
    uint64_t steps, firings;
} World;

/* Borrows the problem. */
World world_new(const Problem *problem, bool timed);
void world_free(World *world);

/* Whether the nodes fill the thread's share of memory. */
bool world_is_full(const World *world);

/* Forgets all nodes but those of `count` particles in a row, which it renumbers. */
bool world_forget(World *world, void *particles, size_t count, Error *error);

/* The caller frees it. */
Particle *world_particle(const World *world);
bool world_place(World *world, Particle *particle, const Tokens *marking, Error *error);

/* A copy that goes its own way: what is left on its random clocks is drawn anew. */
void world_copy(const World *world, Particle *copy, const Particle *particle);

/* A transition whose clock has been running since before the last firing, or NULL. */
const Transition *world_old_clock(const World *world, Particle *particle);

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

static inline Clock *world_clocks(const World *world, Particle *particle) {
    return (void *)(particle->scores + world->score_count);
}

/* Whether clocks decide the particle's next firing. Its node is expanded. */
static inline bool world_has_race(const World *world, const Particle *particle) {
    return world->timers.count && world->timers.spans.items[particle->node].count &&
           world_facts(world, particle)->sojourn > 0;
}

#endif
