/* Steers the runs of a stratum by its learnt factors, for one thread.
 *
 * If the stratum has a weight window, it is applied when a run comes to a band for the first time,
 * and now and then while it lingers there. */
#ifndef SIM_GUIDE_LEARNING_TILTED_RUN_H
#define SIM_GUIDE_LEARNING_TILTED_RUN_H

#include "sim/guide/learning/fit.h"
#include "sim/sample/run/run.h"

/* What learning asks of a run. Such a run goes on past the goal's other alternatives. */
typedef struct {
    double
        threshold; /* it counts as a hit, worth 1, at a score this low; 0 for the measure itself */
    bool goes_on;  /* but it does not end there, and is recorded only from there on */
    uint64_t most_steps;
    PathStatistics *statistics; /* may be NULL */
    double weight;              /* with which it is recorded */
    const Lineage *lineage;     /* of the one copy that is recorded */
    /* If not NULL: for each inner band, gets the logarithm of the likelihood ratio and the tokens
     * in each class of places when the run first enters it. */
    float *entries;
} Lesson;

typedef struct {
    /* How near it came: its lowest level, or its level at the horizon if that is what counts. Where
     * downtime is needed, it falls from 1 to 0 as that comes. */
    double score;
    double log_value; /* of its worth times its likelihood ratio */
    double duration;  /* until the change of measure ended */
    Lineage lineage;  /* of one copy, drawn in proportion to their values */
} PathResult;

/* As in a Guide, for a TiltedStratum. */
void tilted_run_open(const void *plan, Run *run);
void tilted_run_close(void *self);
double tilted_run_launches(void *self, const Program *program, const NetState *state);

/* Makes a run from the state of a Run that is so opened. */
RunOutcome tilted_run_learn(Run *run, const Lesson *lesson, PathResult *result);

#endif
