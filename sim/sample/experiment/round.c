#include "sim/sample/experiment/round.h"

#include "model/base/parallel.h"

#include "sim/tuning/samplers.h"

Round round_new(const Experiment *experiment) {
    Round round = {experiment, .tally_count = experiment->curve ? experiment->curve->count
                                                                : experiment->quantity_count};
    round.workers = memory_allocate(experiment->problem->settings->threads, sizeof *round.workers);
    return round;
}

void round_free(Round *round) {
    const Experiment *experiment = round->experiment;
    for (unsigned thread = 0; thread < experiment->problem->settings->threads; thread++)
        for (unsigned quantity = 0; quantity < experiment->quantity_count; quantity++)
            if (round->workers[thread][quantity])
                experiment->quantities[quantity].sampler.close(round->workers[thread][quantity]);
    memory_free(round->workers);
    memory_free(round->blocks.items);
    memory_free(round->tallies.items);
}

uint64_t round_block_runs(const Experiment *experiment, uint64_t number) {
    if (experiment->quantities[0].sampler.averages)
        return 1 + number / BLOCKS_OF_ONE_AVERAGE;
    uint64_t doublings = number / BLOCKS_OF_ONE_SIZE;
    return (uint64_t)BLOCK_FIRST_RUNS
           << (doublings < BLOCK_MOST_DOUBLINGS ? doublings : BLOCK_MOST_DOUBLINGS);
}

static void plan_blocks(Round *round, const Checkpoint *from, size_t length) {
    uint64_t wanted = round->experiment->problem->settings->runs,
             left = wanted ? wanted - from->runs : UINT64_MAX;
    ARRAY_RESERVE(round->blocks, length);
    ARRAY_RESERVE(round->tallies, length * round->tally_count);
    for (round->blocks.count = 0; round->blocks.count < length && left; round->blocks.count++) {
        Block *block = &round->blocks.items[round->blocks.count];
        block->tallies = round->tallies.items + round->blocks.count * round->tally_count;
        block->number = from->blocks + round->blocks.count;
        block->runs = round_block_runs(round->experiment, block->number);
        block->runs = block->runs < left ? block->runs : left;
        left -= block->runs;
    }
}

static void make_quantity(const Experiment *experiment, unsigned quantity, void **worker,
                          Block *block) {
    const Sampler *sampler = &experiment->quantities[quantity].sampler;
    if (sampler->run && !sampler->follows) {
        if (!*worker)
            *worker = sampler->open(sampler->plan);
        Random random =
            random_stream(experiment->problem->settings->seed,
                          experiment->series * MAX_QUANTITIES + quantity, block->number);
        block->outcome =
            sampler->run(*worker, &random, block->runs, &block->tallies[quantity], &block->error);
        /* A worker that stopped in the middle of a run cannot be used again. */
        if (block->outcome != BLOCK_DONE) {
            sampler->close(*worker);
            *worker = NULL;
        }
    }
}

static void make_block(const Round *round, void **workers, Block *block) {
    const Experiment *experiment = round->experiment;
    block->outcome =
        deadline_passed(experiment->problem->deadline) ? BLOCK_OUT_OF_TIME : BLOCK_DONE;
    memset(block->tallies, 0, round->tally_count * sizeof(Tally));
    for (unsigned i = 0; i < experiment->quantity_count && block->outcome == BLOCK_DONE; i++)
        make_quantity(experiment, i, &workers[i], block);
}

/* Copies a block's outcome and tallies to or from a message, without the unused derivatives. */
static void pack_or_unpack(Block *block, unsigned quantities, size_t tally_bytes, char *message,
                           bool sending) {
    for (unsigned i = 0; i <= quantities; i++) {
        void *field = i < quantities ? (void *)&block->tallies[i] : (void *)&block->outcome;
        memcpy(sending ? message + i * tally_bytes : field,
               sending ? field : message + i * tally_bytes,
               i < quantities ? tally_bytes : sizeof block->outcome);
    }
}

/* Block i was made by rank i mod size. Errors are large and rare, so they are sent only after a
 * failure. */
static void exchange_blocks(Round *round, const Cluster *cluster) {
    const Variations *variations = round->experiment->problem->variations;
    unsigned quantities = round->tally_count;
    size_t tally_bytes = offsetof(Tally, derivatives) +
                         (variations ? variations->count : 0) * sizeof(DerivativeMoments);
    size_t bytes = quantities * tally_bytes + sizeof(BlockOutcome), count = round->blocks.count;
    size_t each = (count + cluster->size - 1) / cluster->size;
    char *own = memory_allocate(each, bytes), *all = memory_allocate(each * cluster->size, bytes);
    for (size_t i = cluster->rank; i < count; i += cluster->size)
        pack_or_unpack(&round->blocks.items[i], quantities, tally_bytes,
                       own + i / cluster->size * bytes, true);
    cluster->exchange(own, each * bytes, all);
    size_t failed = count;
    for (size_t i = count; i-- > 0;) {
        pack_or_unpack(&round->blocks.items[i], quantities, tally_bytes,
                       all + (i % cluster->size * each + i / cluster->size) * bytes, false);
        failed = round->blocks.items[i].outcome == BLOCK_FAILED ? i : failed;
    }
    memory_free(own);
    memory_free(all);
    if (failed == count)
        return;
    Error *errors = memory_allocate(cluster->size, sizeof *errors);
    cluster->exchange(&round->blocks.items[failed].error, sizeof *errors, errors);
    round->blocks.items[failed].error = errors[failed % cluster->size];
    memory_free(errors);
}

/* The blocks of one rank. */
typedef struct {
    Round *round;
    size_t first, stride;
} RankShare;

static void make_own_block(void *shared, size_t item, unsigned thread) {
    const RankShare *share = shared;
    Round *round = share->round;
    make_block(round, round->workers[thread],
               &round->blocks.items[share->first + item * share->stride]);
}

void round_make(Round *round, const Checkpoint *from, size_t length, const Cluster *cluster) {
    plan_blocks(round, from, length);
    RankShare share = {round, cluster ? cluster->rank : 0, cluster ? cluster->size : 1};
    parallel_for((round->blocks.count + share.stride - 1 - share.first) / share.stride,
                 round->experiment->problem->settings->threads, make_own_block, &share);
    if (cluster)
        exchange_blocks(round, cluster);
}
