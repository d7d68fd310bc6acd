/* The measures without a horizon, by regeneration: the chain is cut at a marking that it often
 * visits, so that iteration has only short cycles to follow, however rare the goal. */
#ifndef SIM_NUMERIC_LONGRUN_H
#define SIM_NUMERIC_LONGRUN_H

#include "sim/numeric/process.h"

/* For whole processes. */
bool longrun_mttf(const Process *process, Effort *effort, Figure *mttf);
bool longrun_unavailability(const Process *process, Effort *effort, Figure *share);

/* The means over a run from a marking until it is back there, or in a sink. */
typedef struct {
    Wide time, downtime;
    Wide ends[SINKS]; /* the probability of each */
    double slack;
} Cycle;

/* Every marking must have a way out, and reach `home` or a sink. */
bool longrun_cycle(const Process *process, uint32_t home, Effort *effort, Cycle *cycle);

#endif
