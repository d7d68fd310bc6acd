#include "sim/experiment.h"

#include "sim/statistics/verdict.h"

#include <omp.h>

/* Blocks start small, so that little is made past the stopping point, and double in size after
 * every so many, so that their overhead fades. */
enum { FIRST_BLOCK_RUNS = 16, BLOCKS_OF_ONE_SIZE = 8, DOUBLINGS = 12 };

/* Threads meet after each round of blocks. A round's length changes no digit. */
static const double ROUND_SECONDS = 0.1;
enum { MOST_BLOCKS_FOR_A_THREAD = 64 };

/* Waking other threads costs more than they could save on a shorter experiment. */
static const double ALONE_SECONDS = 0.003;

typedef struct {
    uint64_t number, runs;
    BlockOutcome outcome;
    Tally tallies[MAX_PARTS];
    Error error;
} Block;

typedef struct {
    const Experiment *experiment;
    const Settings *settings;
    void *(*workers)[MAX_PARTS]; /* for each thread, opened when first needed */
    ARRAY(Block) round;
    uint64_t next_block, runs;
    Tally totals[MAX_PARTS];
} Runner;

Experiment experiment_of(const Problem *problem, Sampler sampler) {
    return (Experiment){problem, .parts = {{.sampler = sampler}}, .part_count = 1,
                        .range = {WIDE_ZERO, WIDE_ONE},
                        .step_budget = problem->settings->step_budget};
}

static uint64_t block_runs(uint64_t number) {
    uint64_t doublings = number / BLOCKS_OF_ONE_SIZE;
    return (uint64_t)FIRST_BLOCK_RUNS << (doublings < DOUBLINGS ? doublings : DOUBLINGS);
}

static void plan_round(Runner *runner, size_t blocks) {
    uint64_t left = runner->settings->runs ? runner->settings->runs - runner->runs : UINT64_MAX;
    ARRAY_RESERVE(runner->round, blocks);
    runner->round.count = 0;
    while (runner->round.count < blocks && left) {
        Block *block = &runner->round.items[runner->round.count++];
        block->number = runner->next_block++;
        block->runs = block_runs(block->number) < left ? block_runs(block->number) : left;
        left -= block->runs;
    }
}

static void make_part(const Experiment *experiment, unsigned part, void **worker, Block *block) {
    const Sampler *sampler = &experiment->parts[part].sampler;
    Tally tally = {0};
    if (sampler->run) {
        if (!*worker)
            *worker = sampler->open(sampler->plan);
        Random random = random_stream(experiment->problem->settings->seed,
                                      experiment->series * MAX_PARTS + part, block->number);
        block->outcome = sampler->run(*worker, &random, block->runs, &tally, &block->error);
        /* A worker that gave up in mid-run is fit for nothing more. */
        if (block->outcome != BLOCK_DONE) {
            sampler->close(*worker);
            *worker = NULL;
        }
    }
    block->tallies[part] = tally;
}

static void make_block(const Experiment *experiment, void **workers, Block *block) {
    block->outcome =
        deadline_passed(experiment->problem->deadline) ? BLOCK_OUT_OF_TIME : BLOCK_DONE;
    for (unsigned i = 0; i < experiment->part_count && block->outcome == BLOCK_DONE; i++)
        make_part(experiment, i, &workers[i], block);
}

static void make_round(const Runner *runner) {
#pragma omp parallel for schedule(dynamic) if (runner->round.count > 1)                            \
    num_threads(runner->settings->threads)
    for (size_t i = 0; i < runner->round.count; i++)
        make_block(runner->experiment, runner->workers[omp_get_thread_num()],
                   &runner->round.items[i]);
}

static Verdict add_round(Runner *runner, Error *error) {
    Verdict verdict = GO_ON;
    for (size_t i = 0; i < runner->round.count && verdict == GO_ON; i++) {
        const Block *block = &runner->round.items[i];
        if (block->outcome == BLOCK_FAILED)
            *error = block->error;
        if (block->outcome != BLOCK_DONE)
            return block->outcome == BLOCK_FAILED ? STOP_FAILED : STOP_OUT_OF_TIME;
        for (unsigned part = 0; part < runner->experiment->part_count; part++)
            tally_merge(&runner->totals[part], &block->tallies[part]);
        runner->runs += block->runs;
        verdict = verdict_reach(runner->experiment, runner->totals);
    }
    return verdict;
}

/* Long enough for the threads to stay busy, yet a small part of all that has been done, since the
 * stopping point may lie anywhere in it. */
static size_t next_round_length(const Runner *runner, double seconds) {
    size_t threads = runner->settings->threads;
    double in_time = (double)runner->round.count * ROUND_SECONDS / (seconds + 1e-6);
    double in_proportion = (double)runner->runs / 4 / (double)block_runs(runner->next_block);
    double each = ceil(fmin(in_time, in_proportion) / (double)threads);
    return threads * (size_t)fmax(1, fmin(each, MOST_BLOCKS_FOR_A_THREAD));
}

static Verdict run_rounds(Runner *runner, Result *result, Error *error) {
    const Settings *settings = runner->settings;
    double began = seconds_now(), earlier = result->simulate_seconds;
    Verdict verdict = GO_ON;
    for (size_t length = 1; verdict == GO_ON;) {
        double round_began = seconds_now();
        plan_round(runner, length);
        make_round(runner);
        verdict = add_round(runner, error);
        result->simulate_seconds = earlier + seconds_now() - began;
        if (seconds_now() - began > ALONE_SECONDS)
            length = next_round_length(runner, seconds_now() - round_began);
        if (verdict == GO_ON && settings->progress) {
            verdict_estimate(runner->experiment, runner->totals, result);
            settings->progress(settings->listener, result);
        }
    }
    return verdict;
}

Verdict experiment_run(const Experiment *experiment, Result *result, Error *error) {
    Runner runner = {.experiment = experiment, .settings = experiment->problem->settings};
    runner.workers = allocate(runner.settings->threads, sizeof *runner.workers);
    Verdict verdict = run_rounds(&runner, result, error);
    if (verdict == STOP_OUT_OF_TIME && !runner.runs) {
        fail(error, NOWHERE, "%s before the first runs had ended",
             interrupt_requested() ? "interrupted" : "the time limit came");
        verdict = STOP_FAILED;
    }
    if (verdict != STOP_FAILED) {
        verdict_estimate(experiment, runner.totals, result);
        verdict_warn(experiment, runner.totals, verdict, result);
    }
    for (unsigned thread = 0; thread < runner.settings->threads; thread++)
        for (unsigned part = 0; part < experiment->part_count; part++)
            if (runner.workers[thread][part])
                experiment->parts[part].sampler.close(runner.workers[thread][part]);
    free(runner.workers);
    free(runner.round.items);
    return verdict;
}
