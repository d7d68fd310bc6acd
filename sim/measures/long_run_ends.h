/* What it means for each measure that a run came to a halt where it had to go on. */
#ifndef SIM_MEASURES_LONG_RUN_ENDS_H
#define SIM_MEASURES_LONG_RUN_ENDS_H

#include "sim/sample/experiment/experiment.h"

/* Makes the mean time infinite, with a warning that ends in `how`. Returns true. */
bool long_run_never_fails(Result *result, const char *how);

/* For mttf, in a net whose first markings hold a trap: in a CTMC, the same; with delays, only a
 * warning. Returns whether that settles the result. */
bool long_run_is_infinite(const Problem *problem, Result *result);

/* The same for a net that is known to have a trap. */
bool long_run_is_trapped(const Problem *problem, Result *result);

/* Whether an experiment that ended for this reason has left a result. If it is stuck, a mean time
 * is infinite, and any other measure is refused. */
bool long_run_ends(const Problem *problem, StopReason reason, Result *result, Error *error);

#endif
