/* A batch of learning runs, made side by side by the threads. Each run has a random stream of its
 * own, so it can be made again, to be recorded once its weight is known. Nothing depends on the
 * number of threads. */
#ifndef SIM_GUIDE_LEARNING_BATCH_H
#define SIM_GUIDE_LEARNING_BATCH_H

#include "sim/guide/learning/launches.h"
#include "sim/guide/learning/tilted_run.h"

typedef struct {
    PathResult result; /* for an excursion, its value is for unit time */
    double log_rate;   /* the factor in that value for where it began */
    bool wanted;
    double weight; /* with which it is recorded */
    uint32_t steps;

} BatchRun;

/* It borrows the stratum and the launches, and owns the runs. */
typedef struct {
    const TiltedStratum *stratum;
    const Launches *launches; /* NULL if runs begin at the start */
    uint64_t series;
    BatchRun *runs;
    size_t count;
    double work; /* of the last pass */
} Batch;

/* Makes the runs that are wanted, and records them if the lesson has statistics. Its entries are
 * those of the first run, and the others' follow. Fails on a fault of the net; and as out of time
 * at the deadline, or if it would take more than `work`. */
bool batch_pass(Batch *batch, Lesson lesson, double work, Error *error);

#endif
