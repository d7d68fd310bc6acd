/* A round of an experiment: some blocks, made in parallel by the threads of every rank. A Round
 * owns its blocks and workers. */
#ifndef SIM_SAMPLE_EXPERIMENT_ROUND_H
#define SIM_SAMPLE_EXPERIMENT_ROUND_H

#include "sim/sample/experiment/experiment.h"

typedef struct {
    uint64_t number, runs;
    BlockOutcome outcome;
    Tally *tallies; /* in its round */
    Error error;
} Block;

/* Keeps each thread's workers from one round to the next. Borrows the experiment. */
typedef struct {
    const Experiment *experiment;
    void *(*workers)[MAX_QUANTITIES];
    ARRAY(Block) blocks;
    ARRAY(Tally) tallies;
    unsigned tally_count; /* of a block */
} Round;

Round round_new(const Experiment *experiment);
void round_free(Round *round);

uint64_t round_block_runs(const Experiment *experiment, uint64_t number);

/* Makes up to `length` blocks from `from` on. With a cluster, each rank makes its share, and all
 * get all. */
void round_make(Round *round, const Checkpoint *from, size_t length, const Cluster *cluster);

#endif
