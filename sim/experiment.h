/* Runs a sampler on every core until the one stopping rule is met.
 *
 * Runs come in numbered blocks, whose sizes and random streams follow from their numbers alone.
 * Blocks are added up in order, the rule is tried after each, and those made past the last one
 * needed are dropped. The digits therefore do not depend on the number of threads. */
#ifndef SIM_EXPERIMENT_H
#define SIM_EXPERIMENT_H

#include "sim/problem.h"
#include "sim/random.h"
#include "sim/statistics/tally.h"

/* A run that takes more steps is stopped, counted and reported. */
enum { MAX_RUN_STEPS = 1 << 20 };

typedef enum { BLOCK_DONE, BLOCK_OUT_OF_TIME, BLOCK_FAILED } BlockOutcome;

/* A source of independent runs. Each thread opens a worker of its own from the shared plan. What a
 * worker has done before must not change what a block gives. */
typedef struct {
    const void *plan; /* borrowed */
    void *(*open)(const void *plan);
    BlockOutcome (*run)(void *worker, Random *random, uint64_t runs, Tally *tally, Error *error);
    void (*close)(void *worker);
    bool binomial; /* every run gives 0 or 1 */
} Sampler;

/* Fills in the estimate, its interval, the counts and the warnings. Fails on a fault of the net,
 * and if no block was done in time. */
bool experiment_run(const Problem *problem, const Sampler *sampler, Result *result, Error *error);

#endif
