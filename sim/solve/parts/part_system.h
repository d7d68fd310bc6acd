/* A net as the chains of its independent parts, and the circuit that gives its goal from them. For
 * a measure that ends in the goal, the circuit's output never falls. A PartSystem owns all that it
 * points to. */
#ifndef SIM_SOLVE_PARTS_PART_SYSTEM_H
#define SIM_SOLVE_PARTS_PART_SYSTEM_H

#include "model/net/measure.h"
#include "sim/solve/markov/bins.h"
#include "sim/solve/parts/circuit.h"

/* Equal parts have one. */
typedef struct {
    Ctmc ctmc;
    Bins bins;
    uint32_t input; /* where its probabilities begin in the circuit, for all its copies */
    uint32_t copies;
} PartChain;

typedef struct {
    ARRAY(PartChain) chains;
    Circuit circuit;
    Signal goal; /* 0 or 1 */
    uint32_t parts, lumped_parts;
    uint64_t markings;
} PartSystem;

typedef enum {
    PARTS_BUILT,
    PARTS_WHOLE,   /* the net does not fall into parts; its whole chain may do */
    PARTS_REFUSED, /* as the whole chain would be. The error is filled in */
} PartsOutcome;

/* It takes the chains' memory from the effort. Call part_system_free() in any case. */
PartsOutcome part_system_build(PartSystem *system, const Net *net, const Measure *measure,
                               Effort *effort);
void part_system_free(PartSystem *system);

static inline Wide *part_system_input(PartSystem *system, const PartChain *chain) {
    return system->circuit.probabilities.items + chain->input;
}

/* From the inputs: the probability that the goal holds, or that it does not. */
Wide part_system_probability(PartSystem *system, bool holds);

/* False only if the goal never takes this truth value; or never in the long run, for parts without
 * clocks. It overwrites the inputs. */
bool part_system_allows(PartSystem *system, bool holds, bool in_the_end);

#endif
