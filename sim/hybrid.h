/* `hybrid` solves a core numerically and simulates only what leaves it. `path` is its sampler
 * alone. */
#ifndef SIM_HYBRID_H
#define SIM_HYBRID_H

#include "sim/guess/guide.h"

typedef struct {
    Core core;
    Guide guide;
    Guesser *guesser; /* NULL until a guess is needed */
} Hybrid;

/* These fail on a fault of the net. The Hybrid keeps the last core; call hybrid_free() either way.
 */
bool hybrid_run(Hybrid *hybrid, const Problem *problem, Result *result, Error *error);

/* Makes the guide for `path`, with a core to refine it where it is rough. */
bool path_prepare(Hybrid *hybrid, const Problem *problem, Error *error);

void warn_of_cycles(const Guide *guide, Result *result);
void hybrid_free(Hybrid *hybrid);

#endif
