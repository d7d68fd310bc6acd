/* A sample of the states in which a stratum's excursions begin in the long run, for learning. Those
 * near the last level are the ones that matter, so it holds more than their share of them. */
#ifndef SIM_GUIDE_LEARNING_LAUNCHES_H
#define SIM_GUIDE_LEARNING_LAUNCHES_H

#include "sim/sample/run/run.h"

#include "sim/guide/learning/tilted_stratum.h"

/* Zeroed, it is empty. It owns its arrays. */
typedef struct {
    char *states;
    double *rates; /* for each: the steps in unit time that it stands for, times `count` */
    size_t count;
    uint32_t near_level;        /* from beyond this, no firing was seen to leave the base */
    double near_rate, far_rate; /* the steps in unit time from up to that level, and from beyond */
    double work;                /* that making it took */
    double work_rate;           /* of a true run, in unit time */
} Launches;

/* From true runs, after `warm_up`. Fails on a fault of the net, at the deadline, and if the runs
 * find no such state. Call launches_free() either way. */
bool launches_collect(Launches *launches, const TiltedStratum *stratum, double warm_up,
                      size_t bytes, Error *error);
void launches_free(Launches *launches);

static inline const NetState *launches_state(const Launches *launches, const Program *program,
                                             size_t number) {
    return (const void *)(launches->states + number * program->state_bytes);
}

#endif
