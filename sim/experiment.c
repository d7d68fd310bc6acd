#include "sim/experiment.h"

#include "model/fingerprint.h"
#include "sim/round.h"
#include "sim/statistics/verdict.h"

/* Threads and ranks meet after each round of blocks. A round's length changes no digit. */
static const double ROUND_SECONDS = 0.1;
enum { MOST_BLOCKS_FOR_A_THREAD = 64 };

/* Waking other threads costs more than they could save on a shorter experiment. */
static const double ALONE_SECONDS = 0.003;

Experiment experiment_of(const Problem *problem, Sampler sampler) {
    return (Experiment){problem, .parts = {{.sampler = sampler}}, .part_count = 1,
                        .range = {WIDE_ZERO, WIDE_ONE},
                        .step_budget = problem->settings->step_budget};
}

/* Tells the experiment from all others of one command. */
static uint64_t key_of(const Experiment *experiment, const Result *result) {
    const Problem *problem = experiment->problem;
    const Settings *settings = problem->settings;
    if (!settings->journal && !settings->cluster)
        return 0;
    const uint64_t words[] = {net_fingerprint(problem->net),
                              problem->measure->kind,
                              settings->seed,
                              settings->runs,
                              experiment->series,
                              experiment->step_budget,
                              (uint64_t)experiment->parts[0].known.exponent};
    const double numbers[] = {problem->measure->horizon, problem->measure->downtime,
                              settings->precision, problem->net->eps,
                              experiment->parts[0].known.mantissa};
    uint64_t key = fingerprint_bytes(0, result->method, strlen(result->method));
    return fingerprint_bytes(fingerprint_bytes(key, words, sizeof words), numbers, sizeof numbers);
}

static Verdict add_round(const Round *round, Standpoint *standpoint, Error *error) {
    Verdict verdict = GO_ON;
    for (size_t i = 0; i < round->blocks.count && verdict == GO_ON; i++) {
        const Block *block = &round->blocks.items[i];
        if (block->outcome == BLOCK_FAILED)
            *error = block->error;
        if (block->outcome != BLOCK_DONE)
            return block->outcome == BLOCK_FAILED ? STOP_FAILED : STOP_OUT_OF_TIME;
        for (unsigned part = 0; part < round->experiment->part_count; part++)
            tally_merge(&standpoint->totals[part], &block->tallies[part]);
        standpoint->runs += block->runs;
        standpoint->blocks++;
        verdict = verdict_reach(round->experiment, standpoint->totals);
    }
    return verdict;
}

/* Long enough for all threads to stay busy, yet a small part of all that has been done, since the
 * stopping point may lie anywhere in it. */
static size_t next_round_length(const Round *round, const Standpoint *standpoint, size_t threads,
                                double seconds) {
    double in_time = (double)round->blocks.count * ROUND_SECONDS / (seconds + 1e-6);
    double in_proportion = (double)standpoint->runs / 4 / (double)block_runs(standpoint->blocks);
    double each = ceil(fmin(in_time, in_proportion) / (double)threads);
    return threads * (size_t)fmax(1, fmin(each, MOST_BLOCKS_FOR_A_THREAD));
}

static Verdict run_rounds(Round *round, Standpoint *standpoint, Result *result, Error *error) {
    const Settings *settings = round->experiment->problem->settings;
    double began = seconds_now(), earlier = result->simulate_seconds;
    Verdict verdict =
        standpoint->runs ? verdict_reach(round->experiment, standpoint->totals) : GO_ON;
    for (size_t length = 1; verdict == GO_ON;) {
        double round_began = seconds_now();
        bool shared = cluster_agree(settings->cluster,
                                    fingerprint_add(standpoint->key, standpoint->blocks), &length);
        round_make(round, standpoint, length, shared ? settings->cluster : NULL);
        verdict = add_round(round, standpoint, error);
        journal_record(settings->journal, standpoint);
        result->simulate_seconds = earlier + seconds_now() - began;
        if (seconds_now() - began > ALONE_SECONDS)
            length = next_round_length(round, standpoint,
                                       (size_t)settings->threads *
                                           (shared ? settings->cluster->size : 1),
                                       seconds_now() - round_began);
        if (verdict == GO_ON && settings->progress) {
            verdict_estimate(round->experiment, standpoint->totals, result);
            settings->progress(settings->listener, result);
        }
    }
    return verdict;
}

Verdict experiment_run(const Experiment *experiment, Result *result, Error *error) {
    Round round = round_new(experiment);
    Standpoint standpoint =
        journal_look_up(experiment->problem->settings->journal, key_of(experiment, result));
    Verdict verdict = run_rounds(&round, &standpoint, result, error);
    round_free(&round);
    if (verdict == STOP_OUT_OF_TIME && !standpoint.runs) {
        fail(error, NOWHERE, "%s before the first runs had ended",
             interrupt_requested() ? "interrupted" : "the time limit came");
        return STOP_FAILED;
    }
    if (verdict != STOP_FAILED) {
        verdict_estimate(experiment, standpoint.totals, result);
        verdict_warn(experiment, standpoint.totals, verdict, result);
    }
    return verdict;
}
