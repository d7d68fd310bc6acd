/* Writes lists of instructions as code. An instruction has a phase, which is no earlier than those
 * of its operands; each phase of a list becomes a section. */
#ifndef SIM_STATE_DATAFLOW_ASSEMBLY_H
#define SIM_STATE_DATAFLOW_ASSEMBLY_H

#include "model/base/memory.h"
#include "sim/state/dataflow/code.h"

typedef struct {
    uint32_t phase;
    SectionKind kind;
    union {
        Arc arc;
        Shift shift;
        Operation operation;
        Gate gate;
        Total total;
    };
} Instruction;

/* Start from {0}. It owns its arrays. */
typedef struct {
    ARRAY(Instruction) instructions; /* of all lists, each in the order of its phases */
    ARRAY(size_t) ends;              /* of each list */
} Assembly;

/* The first phase for an instruction of this kind that is not before `earliest`. */
uint32_t assembly_phase(SectionKind kind, uint32_t earliest);

/* Makes the instructions since the last list a list. */
void assembly_end_list(Assembly *assembly);

/* The code of each list, in `arena`. With `padded`, sections of nearly the same length are made the
 * same, by instructions that change nothing. It frees the assembly's arrays. */
const Section **assembly_finish(Assembly *assembly, bool padded, Arena *arena);

#endif
