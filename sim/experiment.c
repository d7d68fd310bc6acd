#include "sim/experiment.h"

#include "sim/statistics/verdict.h"

#include <omp.h>

/* Blocks start small, so that little is made past the stopping point, and double in size after
 * every so many, so that their overhead fades. */
enum { FIRST_BLOCK_RUNS = 16, BLOCKS_OF_ONE_SIZE = 8, DOUBLINGS = 12 };

/* Threads meet after each round of blocks. A round's length changes no digit. */
static const double ROUND_SECONDS = 0.1;

/* Waking other threads costs more than they could save on a shorter experiment. */
static const double ALONE_SECONDS = 0.003;

enum { MOST_BLOCKS_FOR_A_THREAD = 64 };

typedef struct {
    uint64_t number, runs;
    BlockOutcome outcome;
    Tally tally;
    Error error;
} Block;

typedef struct {
    const Problem *problem;
    const Sampler *sampler;
    void **workers; /* one for each thread, opened when first needed */
    ARRAY(Block) round;
    uint64_t next_block;
    Tally total;
} Experiment;

static uint64_t block_runs(uint64_t number) {
    uint64_t doublings = number / BLOCKS_OF_ONE_SIZE;
    return (uint64_t)FIRST_BLOCK_RUNS << (doublings < DOUBLINGS ? doublings : DOUBLINGS);
}

static void plan_round(Experiment *experiment, size_t blocks) {
    uint64_t wanted = experiment->problem->settings->runs;
    uint64_t left = wanted ? wanted - experiment->total.runs : UINT64_MAX;
    ARRAY_RESERVE(experiment->round, blocks);
    experiment->round.count = 0;
    while (experiment->round.count < blocks && left) {
        Block *block = &experiment->round.items[experiment->round.count++];
        block->number = experiment->next_block++;
        block->runs = block_runs(block->number) < left ? block_runs(block->number) : left;
        left -= block->runs;
    }
}

static void make_block(const Experiment *experiment, Block *block, int thread) {
    const Sampler *sampler = experiment->sampler;
    block->outcome = BLOCK_OUT_OF_TIME;
    if (deadline_passed(experiment->problem->deadline))
        return;
    if (!experiment->workers[thread])
        experiment->workers[thread] = sampler->open(sampler->plan);
    Random random = random_stream(experiment->problem->settings->seed, 0, block->number);
    Tally tally = {0};
    block->outcome =
        sampler->run(experiment->workers[thread], &random, block->runs, &tally, &block->error);
    block->tally = tally;
    /* A worker that gave up in mid-run is fit for nothing more. */
    if (block->outcome != BLOCK_DONE) {
        sampler->close(experiment->workers[thread]);
        experiment->workers[thread] = NULL;
    }
}

static void make_round(const Experiment *experiment) {
#pragma omp parallel for schedule(dynamic) if (experiment->round.count > 1)                        \
    num_threads(experiment->problem->settings->threads)
    for (size_t i = 0; i < experiment->round.count; i++)
        make_block(experiment, &experiment->round.items[i], omp_get_thread_num());
}

static bool add_round(Experiment *experiment, Verdict *verdict, Error *error) {
    for (size_t i = 0; i < experiment->round.count && *verdict == GO_ON; i++) {
        const Block *block = &experiment->round.items[i];
        if (block->outcome == BLOCK_FAILED) {
            *error = block->error;
            return false;
        }
        if (block->outcome == BLOCK_OUT_OF_TIME) {
            *verdict = STOP_OUT_OF_TIME;
            break;
        }
        tally_merge(&experiment->total, &block->tally);
        *verdict =
            verdict_reach(experiment->problem->settings, experiment->sampler, &experiment->total);
    }
    return true;
}

/* Long enough for the threads to stay busy, yet a small part of all that has been done, since the
 * stopping point may lie anywhere in it. */
static size_t next_round_length(const Experiment *experiment, double seconds) {
    size_t threads = experiment->problem->settings->threads;
    double in_time = (double)experiment->round.count * ROUND_SECONDS / (seconds + 1e-6);
    double in_proportion =
        (double)experiment->total.runs / 4 / (double)block_runs(experiment->next_block);
    double each = ceil(fmin(in_time, in_proportion) / (double)threads);
    return threads * (size_t)fmax(1, fmin(each, MOST_BLOCKS_FOR_A_THREAD));
}

static bool run_rounds(Experiment *experiment, Result *result, Error *error) {
    const Settings *settings = experiment->problem->settings;
    double began = seconds_now();
    Verdict verdict = GO_ON;
    for (size_t length = 1; verdict == GO_ON;) {
        double round_began = seconds_now();
        plan_round(experiment, length);
        make_round(experiment);
        if (!add_round(experiment, &verdict, error))
            return false;
        if (!experiment->total.runs)
            return fail(error, NOWHERE, "%s before the first runs had ended",
                        interrupt_requested() ? "interrupted" : "the time limit came");
        result->simulate_seconds = seconds_now() - began;
        if (result->simulate_seconds > ALONE_SECONDS)
            length = next_round_length(experiment, seconds_now() - round_began);
        if (verdict == GO_ON && settings->progress) {
            verdict_estimate(settings, experiment->sampler, &experiment->total, result);
            settings->progress(settings->listener, result);
        }
    }
    verdict_estimate(settings, experiment->sampler, &experiment->total, result);
    verdict_warn(settings, experiment->sampler, &experiment->total, verdict, result);
    return true;
}

bool experiment_run(const Problem *problem, const Sampler *sampler, Result *result, Error *error) {
    unsigned threads = problem->settings->threads;
    Experiment experiment = {
        .problem = problem, .sampler = sampler, .workers = allocate(threads, sizeof(void *))};
    bool done = run_rounds(&experiment, result, error);
    for (unsigned i = 0; i < threads; i++)
        if (experiment.workers[i])
            sampler->close(experiment.workers[i]);
    free(experiment.workers);
    free(experiment.round.items);
    return done;
}
