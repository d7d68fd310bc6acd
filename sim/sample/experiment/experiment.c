#include "sim/sample/experiment/experiment.h"

#include "model/net/fingerprint.h"
#include "sim/sample/experiment/earlier.h"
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

/* An experiment under way. */
typedef struct {
    const Experiment *experiment;
    Subject subject;
    Journal *journal;
    EarlierRuns earlier;
    Checkpoint own, pooled;
    Tally *points; /* of a curve, but for the last */
} Course;

/* Tells the experiment from all others of one command. */
static uint64_t key_of(const Course *course) {
    const Experiment *experiment = course->experiment;
    const Settings *settings = experiment->problem->settings;
    if (!settings->journal && !settings->cluster)
        return 0;
    const uint64_t words[] = {settings->runs, experiment->series, experiment->step_budget,
                              (uint64_t)course->subject.known.exponent};
    uint64_t key = journal_subject(&course->subject);
    for (size_t i = 0; i < LENGTH(words); i++)
        key = fingerprint_add(key, words[i]);
    return fingerprint_number(fingerprint_number(key, settings->precision),
                              course->subject.known.mantissa);
}

static const Checkpoint *totals_of(Course *course) {
    return earlier_runs_pool(&course->earlier, &course->own, &course->pooled);
}

static StopReason add_round(const Round *round, Course *course, Error *error) {
    StopReason reason = GO_ON;
    for (size_t i = 0; i < round->blocks.count && reason == GO_ON; i++) {
        const Block *block = &round->blocks.items[i];
        bool failed = block->outcome == BLOCK_FAILED && block->error.kind != ERROR_OUT_OF_TIME;
        if (failed)
            *error = block->error;
        if (block->outcome != BLOCK_DONE)
            return failed ? STOP_FAILED : STOP_OUT_OF_TIME;
        for (unsigned quantity = 0; quantity < round->experiment->quantity_count; quantity++)
            tally_merge(&course->own.totals[quantity], &block->tallies[quantity]);
        for (unsigned p = 0; course->points && p + 1 < round->tally_count; p++)
            tally_merge(&course->points[p], &block->tallies[p + 1]);
        course->own.runs += block->runs;
        course->own.blocks++;
        reason = stopping_rule(round->experiment, totals_of(course)->totals);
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

static StopReason run_rounds(Round *round, Course *course, Result *result, Error *error) {
    const Settings *settings = round->experiment->problem->settings;
    const Checkpoint *own = &course->own, *totals = totals_of(course);
    double began = seconds_now(), before = result->simulate_seconds;
    StopReason reason = totals->runs ? stopping_rule(round->experiment, totals->totals) : GO_ON;
    for (size_t length = 1; reason == GO_ON;) {
        double round_began = seconds_now();
        bool shared =
            cluster_agree(settings->cluster, fingerprint_add(own->key, own->blocks), &length);
        /* The sizes of blocks must not depend on when earlier runs begin to count. */
        round_make(round, course->earlier.has_warm_up ? own : totals, length,
                   shared ? settings->cluster : NULL);
        reason = add_round(round, course, error);
        totals = totals_of(course);
        journal_record(course->journal, &course->subject, own);
        result->simulate_seconds = before + seconds_now() - began;
        /* Where work is counted, the clock must not decide what is made past the stopping point. */
        if (seconds_now() - began > ROUND_SERIAL_SECONDS &&
            !round->experiment->problem->deadline.work_left)
            length = next_round_length(
                round, own, (size_t)settings->threads * (shared ? settings->cluster->size : 1),
                seconds_now() - round_began);
        if (reason == GO_ON && settings->progress) {
            stopping_estimate(round->experiment, totals->totals, result);
            settings->progress(settings->progress_owner, result);
        }
    }
    return reason;
}

static void fill_curve(const Experiment *experiment, const Tally *points, const Result *last) {
    Curve *curve = experiment->curve;
    for (uint32_t p = 0; p < curve->count; p++) {
        Result *point = &curve->points[p];
        *point = *last;
        if (p + 1 == curve->count)
            break;
        point->warning_count = 0;
        stopping_estimate(experiment, &points[p], point);
        stopping_warn(experiment, &points[p], STOP_SATISFIED, point);
        point->steps = last->steps;
    }
    curve->is_filled = true;
}

/* Beside earlier runs, the streams are of a series that no earlier version has used. */
static void begin(Course *course, Experiment *experiment, const char *method) {
    course->experiment = experiment;
    course->subject = (Subject){experiment->problem, method, experiment->quantities[0].known,
                                experiment->step_budget};
    course->journal = experiment->curve ? NULL : experiment->problem->settings->journal;
    course->earlier = earlier_runs_find(experiment, &course->subject);
    bool beside_earlier = course->earlier.batch.runs > 0;
    if (beside_earlier)
        experiment->series += (uint64_t)JOURNAL_FORMAT << 32;
    uint64_t key = key_of(course);
    course->own = journal_look_up(course->journal, key);
    const Checkpoint *progress = experiment->curve ? NULL : experiment->progress;
    if (progress && progress->runs > course->own.runs && progress->beside_earlier == beside_earlier)
        course->own = *progress;
    course->own.key = key;
    course->own.beside_earlier = beside_earlier;
}

static void conclude(Course *course, StopReason reason, Result *result) {
    const Experiment *experiment = course->experiment;
    const Tally *totals = totals_of(course)->totals;
    stopping_estimate(experiment, totals, result);
    stopping_warn(experiment, totals, reason, result);
    earlier_runs_report(&course->earlier, &course->subject, &course->own, result);
    settings_trace(experiment->problem->settings,
                   "%s: %s +-%.2g%% from %" PRIu64 " runs and %" PRIu64 " steps; %s",
                   result->method, wide_text(result->estimate, 4, ROUND_NEAREST).text,
                   100 * result_precision(result), result->runs, result->steps,
                   STOP_PHRASES[reason]);
    if (course->points)
        fill_curve(experiment, course->points, result);
}

StopReason experiment_run(const Experiment *experiment, Result *result, Error *error) {
    Experiment made = *experiment;
    Course course = {0};
    begin(&course, &made, result->method);
    Round round = round_new(&made);
    const double *work_left = made.problem->deadline.work_left;
    double work = work_left ? *work_left : 0;
    course.points = made.curve ? memory_allocate(round.tally_count, sizeof(Tally)) : NULL;
    StopReason reason = run_rounds(&round, &course, result, error);
    result->work = work_left ? work - *work_left : 0;
    round_free(&round);
    if (made.progress && !made.curve)
        *made.progress = course.own;
    if (reason == STOP_OUT_OF_TIME && !totals_of(&course)->runs) {
        error_out_of_time(error, "before the first runs had ended");
        reason = STOP_FAILED;
    }
    if (reason != STOP_FAILED)
        conclude(&course, reason, result);
    memory_free(course.points);
    return reason;
}
