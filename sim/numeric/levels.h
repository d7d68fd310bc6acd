/* Lumps a net's markings into levels, by their distance in tokens from the initial marking, and
 * bounds the time that a run takes to come back there. The rates of each level are bounded by
 * interval arithmetic, for all its markings at once, so the net may be infinite. */
#ifndef SIM_NUMERIC_LEVELS_H
#define SIM_NUMERIC_LEVELS_H

#include "model/deadline.h"
#include "model/net.h"
#include "model/wide.h"

enum { LEVELS = 256 };

typedef struct {
    Wide
        descents[LEVELS + 1]; /* the bound's growth with each level; the last holds from there on */
    double jump;              /* the most levels that one firing climbs */
} Levels;

/* Fails, and says which, if a condition does not hold or cannot be proved. */
bool levels_prove(const Net *net, Deadline deadline, Levels *levels, Error *error);

/* At least the mean time to the initial marking, from any within so many firings of it. */
Wide levels_return_time(const Levels *levels, double firings);

#endif
