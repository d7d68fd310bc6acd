/* A net compiled for a simulator that stores no markings. A state holds the value of every place,
 * shared subexpression and rate in a register. For each transition, the program lists what its
 * firing changes (the dependency graph of Gibson and Bruck 2000), so a step costs only that.
 *
 * A Program borrows its net and owns the rest. It is never changed, so threads may share it. */
#ifndef SIM_STATE_DATAFLOW_PROGRAM_H
#define SIM_STATE_DATAFLOW_PROGRAM_H

#include "sim/state/dataflow/code.h"
#include "sim/state/dataflow/vertices.h"

/* Transitions of one class have the same timing and priority. A change of measure has a slot for
 * each class and each value of its context, and treats all transitions in a slot alike. */
typedef struct {
    uint32_t count;
    const uint32_t *of_transition;
    /* For each transition, NULL or a whole number from 0 to below its class's context count. */
    const Expr *const *contexts;
    const uint32_t *context_counts;
} TransitionClasses;

/* The transitions in slot number `slot` plus the value of `context`. */
typedef struct {
    Register rate, context; /* the first holds their total rate */
    uint32_t slot;
} Channel;

/* The channels that compete with each other: all those of rates, all those of delays, or those of
 * one priority. Their rates lie side by side, and are followed by zeros up to whole rows of lanes.
 */
typedef struct {
    const Channel *channels;
    uint32_t count, rows;
    Register rates;
    bool
        in_order; /* no channel has a context, so that channel i has the slot of the first plus i */
} Stage;

typedef struct {
    const Shift *items;
    uint32_t count;
} Shifts;

typedef struct {
    uint32_t transition;
    uint32_t queue;
    Register hazard, context;
} ClockSite;

/* The clocks of one class: a state has a heap of those that run, from position `first` on. */
typedef struct {
    uint32_t first, slot, slot_count;
} ClockQueue;

/* In `branches`: the rest of the word is the number of a transition. */
#define LEAF_BRANCH (UINT32_C(1) << 31)

typedef struct {
    Arena arena;
    const Net *net;
    uint32_t register_count; /* register p is place p */
    const double *constants; /* a register's value before any operation, with no tokens */

    bool has_variable_arcs;
    const Register *operands;
    const Shifts *place_shifts;    /* for one token in each place */
    const Section *const *firings; /* the code of each transition */
    const Section *everything, *hazard_totals;
    /* For a register that holds a rate: its transition, or the first of the rates that it sums. */
    const uint32_t *branches;
    Stage rates, delays;
    const Stage *immediates; /* by falling priority */
    uint32_t immediate_count, most_rows;
    const uint32_t *first_slots; /* of each class */
    uint32_t slot_count;
    const ClockSite *clocks;  /* in the net's order */
    const uint32_t *clock_of; /* each transition */
    const ClockQueue *queues;
    uint32_t clock_count, queue_count;
    const Register *observers;
    size_t marking_offset, clocks_offset, heaps_offset, state_bytes; /* see stepper.h */
} Program;

/* The observers are expressions whose values the caller wants to read at every step. With no
 * `classes`, there are as few as can be. */
Program program_compile(const Net *net, const TransitionClasses *classes,
                        const Expr *const *observers, size_t observer_count);
void program_free(Program *program);

#endif
