#include "sim/sample/experiment/experiment.h"

#include "model/net/fingerprint.h"
#include "sim/sample/experiment/round.h"
#include "sim/sample/experiment/stopping.h"
#include "sim/tuning/samplers.h"

#include <inttypes.h>

static const char *const STOP_PHRASES[] = {
    [STOP_SATISFIED] = "that is what was asked",
    [STOP_OUT_OF_STEPS] = "its share of steps is spent",
    [STOP_OUT_OF_TIME] = "its time or its work is spent",
    [STOP_ENDLESS_RUNS] = "runs do not end",
    [STOP_STUCK] = "a run came to a halt",
};

Experiment experiment_of(const Problem *problem, Sampler sampler) {
    return (Experiment){problem, .quantities = {{.sampler = sampler}}, .quantity_count = 1,
                        .range = {WIDE_ZERO, problem->net->reward ? WIDE_INFINITY : WIDE_ONE},
                        .step_budget = problem->settings->step_budget};
}

static Journal *journal_of(const Experiment *experiment) {
    return experiment->curve ? NULL : experiment->problem->settings->journal;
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
                              (uint64_t)experiment->quantities[0].known.exponent};
    const double numbers[] = {problem->measure->horizon, problem->measure->downtime,
                              settings->precision, problem->net->eps,
                              experiment->quantities[0].known.mantissa};
    uint64_t key = fingerprint_bytes(0, result->method, strlen(result->method));
    key = fingerprint_bytes(fingerprint_bytes(key, words, sizeof words), numbers, sizeof numbers);
    unsigned revision = experiment->quantities[0].sampler.revision;
    return revision ? fingerprint_add(key, revision) : key;
}

/* `earlier` has the totals of the points of a curve. */
static StopReason add_round(const Round *round, Checkpoint *checkpoint, Tally *earlier,
                            Error *error) {
    StopReason reason = GO_ON;
    for (size_t i = 0; i < round->blocks.count && reason == GO_ON; i++) {
        const Block *block = &round->blocks.items[i];
        bool failed = block->outcome == BLOCK_FAILED && block->error.kind != ERROR_OUT_OF_TIME;
        if (failed)
            *error = block->error;
        if (block->outcome != BLOCK_DONE)
            return failed ? STOP_FAILED : STOP_OUT_OF_TIME;
        for (unsigned quantity = 0; quantity < round->experiment->quantity_count; quantity++)
            tally_merge(&checkpoint->totals[quantity], &block->tallies[quantity]);
        for (unsigned p = 0; earlier && p + 1 < round->tally_count; p++)
            tally_merge(&earlier[p], &block->tallies[p + 1]);
        checkpoint->runs += block->runs;
        checkpoint->blocks++;
        reason = stopping_rule(round->experiment, checkpoint->totals);
    }
    return reason;
}

/* A round is long enough to keep all threads busy, yet a small share of the runs so far, since the
 * stopping point may lie anywhere in it. */
static size_t next_round_length(const Round *round, const Checkpoint *checkpoint, size_t threads,
                                double seconds) {
    double in_time = (double)round->blocks.count * ROUND_SECONDS / (seconds + 1e-6);
    double in_proportion = (double)checkpoint->runs / ROUND_RUNS_DIVISOR /
                           (double)round_block_runs(round->experiment, checkpoint->blocks);
    double each = ceil(fmin(in_time, in_proportion) / (double)threads);
    return threads *
           (size_t)fmax(
               1, fmin(each, fmin(ROUND_MOST_BLOCKS_PER_THREAD,
                                  floor(ROUND_MOST_TALLIES_PER_THREAD / round->tally_count))));
}

static StopReason run_rounds(Round *round, Checkpoint *checkpoint, Tally *earlier, Result *result,
                             Error *error) {
    const Settings *settings = round->experiment->problem->settings;
    double began = seconds_now(), before = result->simulate_seconds;
    StopReason reason =
        checkpoint->runs ? stopping_rule(round->experiment, checkpoint->totals) : GO_ON;
    for (size_t length = 1; reason == GO_ON;) {
        double round_began = seconds_now();
        bool shared = cluster_agree(settings->cluster,
                                    fingerprint_add(checkpoint->key, checkpoint->blocks), &length);
        round_make(round, checkpoint, length, shared ? settings->cluster : NULL);
        reason = add_round(round, checkpoint, earlier, error);
        journal_record(journal_of(round->experiment), checkpoint);
        result->simulate_seconds = before + seconds_now() - began;
        /* Where work is counted, the clock must not decide what is made past the stopping point. */
        if (seconds_now() - began > ROUND_SERIAL_SECONDS &&
            !round->experiment->problem->deadline.work_left)
            length = next_round_length(round, checkpoint,
                                       (size_t)settings->threads *
                                           (shared ? settings->cluster->size : 1),
                                       seconds_now() - round_began);
        if (reason == GO_ON && settings->progress) {
            stopping_estimate(round->experiment, checkpoint->totals, result);
            settings->progress(settings->listener, result);
        }
    }
    return reason;
}

static void fill_curve(const Experiment *experiment, const Tally *earlier, const Result *last) {
    Curve *curve = experiment->curve;
    for (uint32_t p = 0; p < curve->count; p++) {
        Result *point = &curve->points[p];
        *point = *last;
        if (p + 1 == curve->count)
            break;
        point->warning_count = 0;
        stopping_estimate(experiment, &earlier[p], point);
        stopping_warn(experiment, &earlier[p], STOP_SATISFIED, point);
        point->steps = last->steps;
    }
    curve->is_filled = true;
}

StopReason experiment_run(const Experiment *experiment, Result *result, Error *error) {
    const Settings *settings = experiment->problem->settings;
    Checkpoint checkpoint;
    if (!journal_look_up(journal_of(experiment), key_of(experiment, result), &checkpoint) &&
        !settings->pilot) {
        settings->journal->refused = true;
        error_set(error, NOWHERE,
                  "the saved state cannot be resumed: '%s' makes other runs than in the version "
                  "that saved it. "
                  "Its file is kept; finish with that version, or leave out --resume to start anew",
                  result->method);
        return STOP_FAILED;
    }
    Checkpoint *progress = experiment->curve ? NULL : experiment->progress;
    if (progress && progress->runs > checkpoint.runs) {
        progress->key = checkpoint.key;
        checkpoint = *progress;
    }
    Round round = round_new(experiment);
    const double *work_left = experiment->problem->deadline.work_left;
    double work = work_left ? *work_left : 0;
    Tally *earlier = experiment->curve ? memory_allocate(round.tally_count, sizeof *earlier) : NULL;
    StopReason reason = run_rounds(&round, &checkpoint, earlier, result, error);
    result->work = work_left ? work - *work_left : 0;
    round_free(&round);
    if (progress)
        *progress = checkpoint;
    if (reason == STOP_OUT_OF_TIME && !checkpoint.runs) {
        error_out_of_time(error, "before the first runs had ended");
        reason = STOP_FAILED;
    }
    if (reason != STOP_FAILED) {
        stopping_estimate(experiment, checkpoint.totals, result);
        stopping_warn(experiment, checkpoint.totals, reason, result);
        settings_trace(settings, "%s: %s +-%.2g%% from %" PRIu64 " runs and %" PRIu64 " steps; %s",
                       result->method, wide_text(result->estimate, 4, ROUND_NEAREST).text,
                       100 * result_precision(result), result->runs, result->steps,
                       STOP_PHRASES[reason]);
        if (earlier)
            fill_curve(experiment, earlier, result);
    }
    memory_free(earlier);
    return reason;
}
