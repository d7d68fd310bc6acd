/* Steers runs by a change of measure that is a function of the marking: a bias, or the value
 * approximation of `path`. Each marking is weighed once, in the run's table.
 *
 * Before a horizon, each stay is forced to end in the time that is left (forcing; Lewis and Boehm
 * 1984). Where clocks run, the exponential transitions race at changed rates (Nicola, Heidelberger
 * and Shahabuddin 1992), and a delay that the bias wants far sooner than it would come gets a rate
 * of its own. The plan is borrowed. */
#ifndef SIM_GUIDE_TABLE_BIASED_RUN_H
#define SIM_GUIDE_TABLE_BIASED_RUN_H

#include "sim/guide/table/plan.h"
#include "sim/sample/run/run.h"

/* With a slot for each transition. */
Program biased_run_program(const Problem *problem);

/* As in a Guide, for a Plan. */
void biased_run_open(const void *opened, Run *run);
void biased_run_close(void *self);

#endif
