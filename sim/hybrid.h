/* `hybrid` solves a core numerically and simulates only what leaves it. `path` is its sampler
 * alone. */
#ifndef SIM_HYBRID_H
#define SIM_HYBRID_H

#include "sim/guess/guess.h"

typedef struct {
    Core core;
    Guide guide;
    Guesser *guesser; /* NULL until a guess is needed */
} Hybrid;

/* These fail on a fault of the net. The Hybrid keeps the last core; call hybrid_free() either way.
 */
bool hybrid_run(Hybrid *hybrid, const Problem *problem, Result *result, Error *error);
bool path_run(Hybrid *hybrid, const Problem *problem, Result *result, Error *error);
void hybrid_free(Hybrid *hybrid);

#endif
