/* The clocks of a NetState, in a heap for each class. They follow the rule of model/net/firing.h.
 * A clock's time is drawn when it starts. */
#ifndef SIM_STATE_DATAFLOW_AGENDA_H
#define SIM_STATE_DATAFLOW_AGENDA_H

#include "sim/state/dataflow/stepper.h"

#define NO_CLOCK UINT32_MAX

/* Applies that rule to a clock. A delay that is out of range makes the stepper faulty. */
void agenda_review(Stepper *stepper, NetState *state, uint32_t clock, bool enabled);

/* A transition whose clock has been running since before the last firing, or NULL. */
const Transition *agenda_old_clock(const Program *program, const NetState *state);

/* The clock that is due first, or NO_CLOCK; and the time until then, or infinity. */
uint32_t agenda_next(const Program *program, NetState *state, double *left);

/* Draws anew what is left on a clock that runs, or on all. */
void agenda_redraw(Stepper *stepper, NetState *state, uint32_t clock);
void agenda_redraw_all(Stepper *stepper, NetState *state);

/* Sets the state's `hazard_span`, and estimates the hazard of every clock anew. */
void agenda_estimate_hazards(Stepper *stepper, NetState *state, double span);

static inline Timepiece *agenda_clocks(const Program *program, const NetState *state) {
    return (void *)((char *)state + program->clocks_offset);
}

/* Element 0 is the number of clocks that run in this queue, and their numbers follow. */
static inline uint32_t *agenda_heap(const Program *program, const NetState *state, uint32_t queue) {
    return (uint32_t *)(void *)((char *)state + program->heaps_offset) +
           program->queues[queue].first + queue;
}

#endif
