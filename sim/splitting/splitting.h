/* Importance splitting (Kahn and Harris 1951): runs under the original measure, copied as they come
 * nearer the goal. A first run with all its copies is one sample. A Splitting owns its thresholds
 * and change of measure, and borrows the problem. */
#ifndef SIM_SPLITTING_SPLITTING_H
#define SIM_SPLITTING_SPLITTING_H

#include "sim/long_run/window.h"
#include "sim/sample/experiment/experiment.h"
#include "sim/sampling/excursion.h"
#include "sim/splitting/thresholds.h"

typedef struct Splitting Splitting;

/* One thread's runs. */
typedef struct {
    const Splitting *splitting;
    LevelSimulator levels;
    Particle *runner;
    Population population, next;
    ARRAY(struct Retrials) retrials;
    double window_start; /* what comes before does not count, or counts as `early` */
    Wide early;
    Error *error;
} SplittingWorker;

/* Copies of a run that wait their turn, and end when they fall below the level where they were
 * made. */
typedef struct Retrials {
    uint32_t level;
    double count;
} Retrials;

typedef struct {
    /* Makes one sample; the runner stands at the start. */
    RunOutcome (*sample)(SplittingWorker *worker, Wide *value);
    uint64_t least_runs;
} Splitter;

extern const Splitter SPLIT_RESTART, SPLIT_FIXED_EFFORT, SPLIT_FIXED_SUCCESS;

/* It must stay where it is until splitting_free(). */
struct Splitting {
    const Splitter *splitter;
    ImportanceFunction function;
    ChangeOfMeasure change_of_measure;
    Thresholds thresholds;
    Program program; /* if the function has it */
    /* RESTART only. If it is not NULL, a sample is a true run with a window, as for excursions. */
    const LongRun *long_run;
};

/* Chooses the importance function and finds the levels. Call splitting_free() either way. */
bool splitting_prepare(Splitting *splitting, const Splitter *splitter, const Problem *problem,
                       double horizon, Error *error);

/* The same for runs that store no markings. The problem needs no zone graph. */
bool splitting_prepare_compiled(Splitting *splitting, const Splitter *splitter,
                                const Problem *problem, double horizon, Error *error);
void splitting_free(Splitting *splitting);

/* Borrows the splitting. */
Sampler splitting_sampler(const Splitting *splitting);

/* For an availability: what the step that the runner has just made from the goal, at time `from`,
 * adds. `fired` is false if it ended at the horizon. */
double splitting_downtime(const SplittingWorker *worker, double from, bool fired);

/* Puts the importance and the levels in the result. */
void splitting_describe(const Splitting *splitting, Result *result);

#endif
