/* The levels of splitting, found by pilot runs as in Budde, D'Argenio and Hartmanns (2017).
 * Thresholds own their levels and profile. */
#ifndef SIM_GUIDE_SPLITTING_THRESHOLDS_H
#define SIM_GUIDE_SPLITTING_THRESHOLDS_H

#include "sim/guide/importance/importance_function.h"

typedef struct {
    int64_t distance;  /* the greatest in the level */
    double factor;     /* by which a run splits on coming up to it */
    double log_weight; /* of 1 over the product of the factors so far */
} Level;

/* Level 0 holds the start, and all that is farther. */
typedef struct {
    ARRAY(Level) levels;
    LevelProfile profile; /* what the pilot measured */
} Thresholds;

/* By expected success, or by sequential Monte Carlo if the settings give a factor. Fails if the
 * pilot cannot reach the goal. Call thresholds_free() either way. */
bool thresholds_find(Thresholds *thresholds, const ImportanceFunction *function, Error *error);
void thresholds_free(Thresholds *thresholds);

/* The level of a finite distance, sought from a level near it. */
static inline uint32_t thresholds_level(const Thresholds *thresholds, uint32_t near,
                                        int64_t distance) {
    while (distance > thresholds->levels.items[near].distance)
        near--;
    while (near + 1 < thresholds->levels.count &&
           distance <= thresholds->levels.items[near + 1].distance)
        near++;
    return near;
}

#endif
