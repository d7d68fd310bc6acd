/* The levels of splitting, found by pilot runs as in Budde, D'Argenio and Hartmanns (2017). */
#ifndef SIM_SPLITTING_THRESHOLDS_H
#define SIM_SPLITTING_THRESHOLDS_H

#include "sim/splitting/climber.h"

typedef struct {
    int64_t distance; /* the greatest in the level */
    double factor;    /* by which a run splits on coming up to it */
    Wide weight;      /* 1 over the product of the factors so far */
} Level;

/* Level 0 holds the start, and all that is farther. */
typedef struct {
    ARRAY(Level) items;
    Ladder ladder; /* what the pilot measured */
} Levels;

/* By expected success, or by sequential Monte Carlo if the settings give a factor. Fails if the
 * pilot cannot reach the goal. Call levels_free() either way. */
bool levels_find(Levels *levels, const Slope *slope, Error *error);
void levels_free(Levels *levels);

/* The level of a finite distance, sought from a level near it. */
static inline uint32_t level_of(const Levels *levels, uint32_t near, int64_t distance) {
    while (distance > levels->items.items[near].distance)
        near--;
    while (near + 1 < levels->items.count && distance <= levels->items.items[near + 1].distance)
        near++;
    return near;
}

#endif
