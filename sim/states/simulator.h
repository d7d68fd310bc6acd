/* Discrete-event simulation of the net under its original measure, for one thread: one run at a
 * time, with its time. A Simulator owns its chain and borrows the problem; the caller owns the
 * particles.
 *
 * For derivatives by the likelihood ratio method (Glynn 1990), a run also carries its scores: the
 * derivatives of the logarithm of its likelihood by that of each parameter. */
#ifndef SIM_STATES_SIMULATOR_H
#define SIM_STATES_SIMULATOR_H

#include "sim/problem/problem.h"
#include "sim/state/dataflow/stepper.h"
#include "sim/states/clocks.h"

/* The state of a run. Its size is the simulator's `particle_bytes`, since clocks follow the
 * scores. */
typedef struct {
    Node node;
    double time;
    double scores[];
} Particle;

typedef struct {
    const Problem *problem;
    EmbeddedChain chain;
    /* Whether sojourn times are drawn. If not, one with no clock lasts its mean, which leaves sums
     * over an unbounded time unbiased (discrete-time conversion; Hordijk, Iglehart and Schassberger
     * 1976). */
    bool draws_times;
    bool past_cycles;
    unsigned score_count;
    size_t particle_bytes;
    Timers timers;
    ARRAY(double) scratch;
    ARRAY(size_t) first_elasticity; /* for each node, plus 1; 0 until worked out */
    ARRAY(double) elasticities;     /* of a node's total rate, then of each edge's */
    Random *random;                 /* borrowed, for one block */
    uint64_t steps;
    Stepper stepper; /* if it has a program, it stands in for the chain */
    size_t capacity; /* in bytes, of what it stores */
} Simulator;

/* Borrows the problem. */
Simulator simulator_new(const Problem *problem, bool draws_times);
void simulator_free(Simulator *simulator);

/* Makes it store no markings: a particle then holds a NetState in place of its node, scores and
 * clocks. It can be placed, copied and stepped, and no more. Borrows the program. */
void simulator_use_program(Simulator *simulator, const Program *program);

static inline NetState *simulator_state(const Particle *particle) {
    return (void *)particle->scores;
}

/* Borrowed until the next step. */
const Tokens *simulator_marking(const Simulator *simulator, const Particle *particle);

/* Whether the nodes fill the thread's share of memory. */
bool simulator_is_full(const Simulator *simulator);

/* Forgets all nodes but those of `count` contiguous particles, which it renumbers. */
bool simulator_forget(Simulator *simulator, void *particles, size_t count, Error *error);

/* The caller frees it. */
Particle *simulator_particle(const Simulator *simulator);
bool simulator_place(Simulator *simulator, Particle *particle, const Tokens *marking, Error *error);

/* An independent copy: the residual times of its random clocks are drawn again. */
void simulator_copy(Simulator *simulator, Particle *copy, const Particle *particle);

/* A transition whose clock has been running since before the last firing, or NULL. */
const Transition *simulator_old_clock(const Simulator *simulator, Particle *particle);

bool simulator_expand(Simulator *simulator, Node node, Error *error);

/* These two move a particle at an expanded node as the caller has chosen. */
void simulator_sojourn(Simulator *simulator, Particle *particle, double time);
bool simulator_take(Simulator *simulator, Particle *particle, uint32_t edge, Error *error);

/* One sojourn and one firing; or only a sojourn, if that reaches `horizon`, as in a deadlock. */
bool simulator_step(Simulator *simulator, Particle *particle, double horizon, Error *error);

/* Of the expanded node's total rate. */
const double *simulator_elasticities(Simulator *simulator, Node node);

static inline const NodeFacts *simulator_facts(const Simulator *simulator,
                                               const Particle *particle) {
    return chain_facts(&simulator->chain, particle->node);
}

static inline Clock *simulator_clocks(const Simulator *simulator, Particle *particle) {
    return (void *)(particle->scores + simulator->score_count);
}

/* Whether clocks decide the particle's next firing. Its node is expanded. */
static inline bool simulator_has_race(const Simulator *simulator, const Particle *particle) {
    return simulator->timers.count && simulator->timers.spans.items[particle->node].count &&
           simulator_facts(simulator, particle)->sojourn > 0;
}

#endif
