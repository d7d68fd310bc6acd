/* Importance: a whole number for each marking that falls towards the goal. It is the measure by
 * which progress is judged where the routes say little. */
#ifndef SIM_IMPORTANCE_H
#define SIM_IMPORTANCE_H

#include "sim/problem.h"
#include "zones/navigator.h"

/* It borrows its graph from the study, and may be shared between threads. */
typedef struct {
    const char *name; /* for the user */
    Target target;
    const ZoneGraph *graph; /* whose distance it is; NULL for the gap in the goal's condition */
    const Expr
        *own; /* if not NULL, it stands in for the graph, which still tells what is hopeless */
} Importance;

/* A distance as the user knows it: the user's own importance rises towards the goal. */
int64_t importance_shown(const Importance *importance, int64_t distance);

/* The distance in firings if the builder finds all of it, else the gap. */
Importance importance_automatic(const Problem *problem);

/* Reads an importance, for one thread. */
typedef struct {
    const Importance *importance;
    Navigator *navigator;
} Gauge;

Gauge gauge_new(const Importance *importance);
void gauge_free(Gauge *gauge);

/* For a marking that is neither goal nor taboo. INFINITE_DISTANCE only if the goal is out of reach.
 */
int64_t gauge_read(Gauge *gauge, const Tokens *marking);

#endif
