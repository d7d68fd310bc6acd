/* A quicker way to make the runs of sim/guide/table/biased_run.h where only their hits count, and
 * no time passes: they walk a table of rows, many at once. The plan is borrowed. */
#ifndef SIM_GUIDE_TABLE_WALK_H
#define SIM_GUIDE_TABLE_WALK_H

#include "sim/guide/table/plan.h"
#include "sim/sample/experiment/experiment.h"

/* Borrows the plan. */
Sampler walk_sampler(const Plan *plan);

#endif
