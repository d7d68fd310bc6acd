#include "sim/guide/learning/learner.h"

#include "sim/guide/learning/window_fit.h"
#include "sim/tuning/samplers.h"

enum { ROUNDS_OF_A_STRATUM = 1 << 16 };

Learner learner_new(TiltedStratum *stratum, const Launches *launches, size_t number, double steps) {
    bool timed = stratum->tilting.period_count > 1;
    /* A long run holds many tries at the goal. */
    size_t runs =
        (size_t)fmax(LEARNING_LEAST_RUNS, fmin(LEARNING_ROUND_STEPS / steps, STOPPING_LEAST_RUNS));
    return (Learner){stratum,
                     launches,
                     SERIES_LEARNING + number * ROUNDS_OF_A_STRATUM,
                     runs,
                     (size_t)(LEARNING_ELITE_SHARE * (double)runs),
                     timed ? LONG_RUN_MOST_STEPS : PILOT_RUN_STEPS,
                     .threshold = NAN,
                     .evidence = path_statistics_new(&stratum->tilting),
                     .plain = path_statistics_new(&stratum->tilting)};
}

void learner_free(Learner *learner) {
    path_statistics_free(&learner->evidence);
    path_statistics_free(&learner->plain);
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool has_value(const BatchRun *run) {
    return run->wanted && run->result.log_value > -INFINITY;
}

/* The score to aim at next, and whether that is progress. The runs stopped at `aim`. 0 stands for
 * the measure itself. */
static double next_threshold(const Learner *learner, const Batch *batch, double aim,
                             bool *advances) {
    size_t count = batch->count, hits = 0, better = 0;
    double *scores = memory_allocate(count, sizeof *scores);
    for (size_t i = 0; i < count; i++) {
        scores[i] = batch->runs[i].result.score;
        hits += has_value(&batch->runs[i]);
    }
    qsort(scores, count, sizeof *scores, by_value);
    double before = isnan(learner->threshold) ? scores[count - 1] : learner->threshold;
    while (better < count && scores[better] < before)
        better++;
    size_t elite = learner->elite;
    *advances = better >= PILOT_LEAST_HITS;
    double threshold = *advances ? scores[(better < elite ? better : elite) - 1]
                                 : fmax(before, scores[PILOT_LEAST_HITS - 1]);
    memory_free(scores);
    if (hits >= elite || ((threshold <= aim || !learner->rounds) && hits >= PILOT_LEAST_HITS)) {
        *advances = true;
        return aim;
    }
    /* Runs that come to the goal may still be worth nothing. */
    *advances = *advances && threshold > 0;
    return threshold > 0 ? threshold : 1;
}

/* Sets the weights to the values raised to `power`, the greatest 1, and returns their effective
 * number. */
static double set_weights(Batch *batch, double power, double *log_sum) {
    double greatest = -INFINITY, sum = 0, squares = 0;
    for (const BatchRun *run = batch->runs; run < batch->runs + batch->count; run++)
        greatest =
            has_value(run) && run->result.log_value > greatest ? run->result.log_value : greatest;
    for (BatchRun *run = batch->runs; run < batch->runs + batch->count; run++) {
        run->weight = has_value(run) ? exp(power * (run->result.log_value - greatest)) : 0;
        sum += run->weight;
        squares += run->weight * run->weight;
    }
    *log_sum = greatest + log(sum);
    return sum > 0 ? sum * sum / squares : 0;
}

/* Flattens the weights until enough runs count, and scales them so that 1 is worth one independent
 * run. Those that are left with very little undergo Russian roulette, since recording is slow.
 * Returns whether the weights are the true ones. */
static bool choose_weights(Batch *batch) {
    double unused = 0, power = 1,
           wanted = fmin(STOPPING_LEAST_EFFECTIVE_HITS / 2.0, set_weights(batch, 0, &unused) / 2),
           effective = 0;
    while ((effective = set_weights(batch, power, &unused)) < wanted)
        power *= LEARNING_FLATTENING;
    double sum = 0, credit = 0.5 * LEARNING_LEAST_WEIGHT;
    for (size_t i = 0; i < batch->count; i++)
        sum += batch->runs[i].weight;
    for (BatchRun *run = batch->runs; run < batch->runs + batch->count; run++) {
        run->weight *= sum > 0 ? effective / sum : 0;
        if (run->weight < LEARNING_LEAST_WEIGHT) {
            credit += run->weight;
            run->weight = credit >= LEARNING_LEAST_WEIGHT ? LEARNING_LEAST_WEIGHT : 0;
            credit -= run->weight;
        }
        run->wanted = run->weight > 0;
    }
    return power == 1;
}

static Outlook outlook_of(Batch *batch) {
    double log_sum = 0, count = (double)batch->count, sum = 0;
    Outlook outlook = {.effective_hits = set_weights(batch, 1, &log_sum),
                       .work = batch->work / count};
    outlook.log_mean = log_sum - log(count);
    outlook.second_moment = count / outlook.effective_hits;
    for (size_t i = 0; i < batch->count; i++)
        sum += batch->runs[i].weight;
    for (const BatchRun *run = batch->runs; run < batch->runs + batch->count; run++) {
        outlook.steps += run->steps / count;
        outlook.duration += run->weight / sum * run->result.duration;
    }
    return outlook;
}

/* A run far longer than those that count has most likely lost its way. */
static void note_lengths(Learner *learner, const Batch *batch) {
    double sum = 0, steps = 0, duration = 0;
    for (const BatchRun *run = batch->runs; run < batch->runs + batch->count; run++) {
        sum += run->weight;
        steps += run->weight * run->steps;
        duration += run->weight * run->result.duration;
    }
    if (learner->stratum->tilting.period_count > 1 || !(duration > 0))
        return;
    learner->most_steps =
        (uint64_t)fmin(LONG_RUN_MOST_STEPS, PILOT_RUN_STEPS + OUTLIER_FACTOR * steps / sum);
    learner->stratum->hazard_span = duration / sum;
}

/* In a stall, the factors stay as they are, but beyond the threshold. */
static void leave_stall(Learner *learner, const PathStatistics *statistics, double threshold) {
    TiltedStratum *stratum = learner->stratum;
    double level = ceil(threshold) - measure_has(stratum->problem->measure, TRAIT_DOWNTIME);
    uint32_t last_band = stratum->tilting.band_of[(size_t)fmax(0, fmin(level, AIM_LEVELS - 1))];
    if (learner->stalls)
        fit_slow_retreats(stratum, statistics, last_band, 1.0 / LARGE_FACTOR);
    fit_raise_rare_slots(stratum, statistics, last_band,
                         LEARNING_SEARCH_FIRINGS * (1 + learner->stalls));
    learner->gave_up = ++learner->stalls > LEARNING_MOST_STALLS;
}

/* The first way to the goal that is found need not be the only one. Another may take several rare
 * firings, so these are tried often in the first rounds at the goal. */
static double trial_firings(const Learner *learner) {
    return learner->goal_rounds
               ? fmax(LEARNING_TRIAL_FIRINGS,
                      LEARNING_SEARCH_FIRINGS / pow(LARGE_FACTOR, learner->goal_rounds - 1))
               : LEARNING_TRIAL_FIRINGS;
}

/* The best factors make every run hit, so hardly any lasts until late, and the late hits are left
 * to huge weights. The fit is therefore to a mixture with unbiased runs (Hesterberg 1995). So is
 * the raising of rare firings: one that few hits still had before them, such as a loss for good,
 * would else be raised until no run gets past that time without it. */
static void fit_defensively(Learner *learner, const PathStatistics *statistics) {
    TiltedStratum *stratum = learner->stratum;
    PathStatistics mixture = path_statistics_new(&stratum->tilting),
                   discounted = path_statistics_new(&stratum->tilting);
    path_statistics_add(&mixture, statistics, 1);
    if (learner->plain.runs > 0)
        path_statistics_add(&mixture, &learner->plain,
                            DEFENCE_SHARE * statistics->runs / learner->plain.runs);
    path_statistics_add(&discounted, &mixture, 1);
    path_statistics_discount(&discounted, &stratum->tilting);
    learner->work += fit_factors(stratum, &discounted);
    fit_raise_rare_slots(stratum, &mixture, stratum->tilting.band_count, trial_firings(learner));
    path_statistics_free(&discounted);
    path_statistics_free(&mixture);
}

static bool learn_from(Learner *learner, Batch *batch, Lesson lesson, bool lasting, Error *error) {
    TiltedStratum *stratum = learner->stratum;
    PathStatistics statistics = path_statistics_new(&stratum->tilting);
    lesson.statistics = &statistics;
    bool sound = batch_pass(batch, lesson, INFINITY, error);
    learner->work += batch->work;
    if (sound && lesson.goes_on) {
        leave_stall(learner, &statistics, lesson.threshold);
    } else if (sound && statistics.runs > 0) {
        if (lasting)
            path_statistics_add(&learner->evidence, &statistics, 1);
        fit_defensively(learner, lasting ? &learner->evidence : &statistics);
        note_lengths(learner, batch);
        learner->stalls = 0;
    }
    path_statistics_free(&statistics);
    return sound;
}

/* An unavailability falls by about the same factor with each level. A run comes down from the goal
 * faster than it went up, and an outage varies by about its mean. Copies would need new clocks.
 * Under a window, the outages add about the same variance however much the rest has. */
static void plan_outages(TiltedStratum *stratum, const Outlook *outlook) {
    double levels = fmax(1, stratum->tilting.start),
           near = ceil(DOWNTIME_NEAR_FALL * levels / -outlook->log_mean);
    if (!(near > 0 && near < levels))
        return;
    double copy_work =
        stepper_copy_work(&stratum->compiled.program) + outlook->work * near / levels / 3;
    double share = stratum->window ? fmin(1, 1 / outlook->second_moment) : 1;
    stratum->near_level = (uint32_t)near;
    stratum->outage_copies =
        stratum->compiled.program.clock_count
            ? 1
            : (unsigned)fmin(1 + sqrt(share * outlook->work / copy_work), DOWNTIME_MOST_COPIES);
}

static void note_goal_round(Learner *learner, Batch *batch) {
    Outlook outlook = outlook_of(batch);
    bool improves =
        outlook.second_moment < learner->outlook.second_moment / 2 || !learner->goal_rounds;
    if (!improves && learner->batch_size < LEARNING_MOST_RUNS)
        learner->batch_size *= 2;
    double change = outlook.log_mean - learner->outlook.log_mean;
    learner->steady =
        learner->goal_rounds &&
        change * change < LARGE_FACTOR * LARGE_FACTOR *
                              (1 / outlook.effective_hits + 1 / learner->outlook.effective_hits);
    learner->outlook = outlook;
    plan_outages(learner->stratum, &outlook);

    learner->goal_rounds++;
    settings_trace(learner->stratum->problem->settings,
                   "learning, round %u: %s from %.0f effective hits in %zu runs of %.0f steps",
                   learner->rounds + 1,
                   wide_text(wide_exp(outlook.log_mean), 3, ROUND_NEAREST).text,
                   outlook.effective_hits, batch->count, outlook.steps);
}

static void select_runs(Batch *batch, double threshold) {
    for (BatchRun *run = batch->runs; run < batch->runs + batch->count; run++)
        run->weight = run->wanted = run->result.score <= threshold;
}

/* Factors that were learnt near the start may drive runs to the goal far too fast, with weights of
 * which one outweighs all. So the threshold is moved back until enough runs count. `trial` is left
 * with the weights for it. */
static bool back_off(Learner *learner, const Batch *batch, Batch *trial, Lesson *lesson,
                     Error *error) {
    double unused = 0, before = fmin(learner->threshold, learner->stratum->tilting.start + 1);
    bool may_move =
        !measure_has(learner->stratum->problem->measure, TRAIT_INSTANT) || learner->launches;
    for (unsigned tries = 0;; tries++) {
        memcpy(trial->runs, batch->runs, batch->count * sizeof *batch->runs);
        if (lesson->threshold > 0) {
            select_runs(trial, lesson->threshold);
            if (!batch_pass(trial, *lesson, INFINITY, error))
                return false;
            learner->work += trial->work;
        }
        double nearer = floor((lesson->threshold + before) / 2);
        if (!may_move || tries == PILOT_FEW_RUNS || nearer <= lesson->threshold ||
            nearer >= before || set_weights(trial, 1, &unused) >= PILOT_LEAST_HITS)
            return true;
        lesson->threshold = nearer;
    }
}

static bool finish_round(Learner *learner, Batch *batch, Lesson lesson, Error *error) {
    bool advances = false;
    lesson.threshold = next_threshold(learner, batch, lesson.threshold, &advances);
    lesson.goes_on = !advances;
    Batch trial = *batch;
    trial.runs = memory_duplicate(batch->runs, batch->count, sizeof *batch->runs);
    bool sound = !advances || back_off(learner, batch, &trial, &lesson, error);
    if (sound && lesson.threshold == 0)
        note_goal_round(learner, batch);
    else
        settings_trace(learner->stratum->problem->settings, "learning, round %u: %s level %.3g",
                       learner->rounds + 1, advances ? "runs reach" : "few runs get past",
                       lesson.threshold);
    /* Where unbiased runs do well, factors could gain little, and would risk heavy tails. */
    learner->gave_up = !learner->rounds && !learner->launches &&
                       learner->outlook.effective_hits >= COMMON_SHARE * (double)batch->count;
    bool lasting = advances && choose_weights(&trial) && lesson.threshold == 0;
    if (!advances)
        select_runs(&trial, lesson.threshold);
    learner->threshold = lesson.threshold;
    sound = sound && (learner->gave_up || learn_from(learner, &trial, lesson, lasting, error));
    memory_free(trial.runs);
    return sound;
}

static Batch batch_of(const Learner *learner, uint64_t number, size_t count) {
    Batch batch = {learner->stratum,
                   learner->launches,
                   learner->series + number,
                   memory_allocate(count, sizeof(BatchRun)),
                   count,
                   0};
    for (size_t i = 0; i < count; i++)
        batch.runs[i].wanted = true;
    return batch;
}

static bool may_need_window(const Learner *learner) {
    return !learner->window_tried && learner->stratum->tilting.period_count == 1 &&
           learner->rounds > 1 &&
           (learner->gave_up || learner->goal_rounds >= LEARNING_LEAST_GOAL_ROUNDS) &&

           learner->outlook.second_moment >= LARGE_FACTOR * LARGE_FACTOR;
}

/* The values that a window is kept by do not depend on the factors, so it serves all later rounds.
 */
static bool try_window(Learner *learner, Error *error) {
    TiltedStratum *stratum = learner->stratum;
    Outlook before = learner->outlook;
    size_t entry_bytes =
        stratum->tilting.inner_bands * stratum_entry_width(stratum) * sizeof(float);
    double runs =
        fmin(fmax(2 * STOPPING_LEAST_EFFECTIVE_HITS * before.second_moment, STOPPING_LEAST_RUNS),
             fmin((double)learner->batch_size, CHAIN_LEAST_BYTES / (double)entry_bytes));
    Batch fitting = batch_of(learner, ROUNDS_OF_A_STRATUM - 2 * learner->rounds, (size_t)runs),
          trial = batch_of(learner, ROUNDS_OF_A_STRATUM - 2 * learner->rounds - 1,
                           2 * (size_t)STOPPING_LEAST_RUNS);
    bool sound =
        window_fit(stratum, &fitting, (Lesson){.most_steps = learner->most_steps}, error) &&
        batch_pass(&trial, (Lesson){.most_steps = LONG_RUN_MOST_STEPS}, INFINITY, error);
    Outlook after = sound ? outlook_of(&trial) : before;
    double gain = before.second_moment * before.work / (after.second_moment * after.work);
    if (sound && gain > CE_WINDOW_LEAST_GAIN) {
        learner->outlook = after;
        plan_outages(stratum, &after);
    } else {
        memory_free(stratum->window);
        stratum->window = NULL;
    }
    settings_trace(stratum->problem->settings,
                   "learning: a weight window gains a factor of %.2g, and is %s", gain,
                   stratum->window ? "kept" : "dropped");
    learner->work += fitting.work + trial.work;
    learner->window_tried = true;
    memory_free(fitting.runs);
    memory_free(trial.runs);
    return sound;
}

/* Factors hold only so far beyond where they were learnt, so runs need not go further. */
static double farthest_aim(const Learner *learner) {
    const TiltedStratum *stratum = learner->stratum;
    double start = stratum->tilting.start, reached = fmin(learner->threshold, start);
    return stratum->tilting.period_count > 1
               ? 0
               : fmax(0, reached - fmax(LEARNING_LEAST_STRIDE, 2 * (start - reached)));
}

/* Unbiased runs fire as often as they are exposed, and their exposures are far less noisy. */
static bool record_plain_runs(Learner *learner, Error *error) {
    Batch batch = batch_of(learner, 0, STOPPING_LEAST_EFFECTIVE_HITS);
    const Tilting *tilting = &learner->stratum->tilting;
    for (size_t i = 0; i < batch.count; i++)
        batch.runs[i].weight = 1;
    bool sound = batch_pass(
        &batch, (Lesson){.most_steps = learner->most_steps, .statistics = &learner->plain},
        INFINITY, error);
    memcpy(learner->plain.firings, learner->plain.exposures,
           tilting_cells(tilting) * tilting->slot_count * sizeof(double));
    learner->work += batch.work;
    memory_free(batch.runs);
    return sound;
}

bool learner_round(Learner *learner, double work, Error *error) {
    const TiltedStratum *stratum = learner->stratum;
    if (stratum->tilting.period_count > 1 &&
        !measure_has(stratum->problem->measure, TRAIT_INSTANT) && learner->plain.runs == 0 &&
        !record_plain_runs(learner, error))
        return false;
    if (learner->run_work * (double)learner->batch_size > work)
        return error_out_of_time(error, "while the change of measure was being learnt");
    Batch batch = batch_of(learner, learner->rounds, learner->batch_size);

    Lesson lesson = {stratum->window ? 0 : farthest_aim(learner),
                     .most_steps = stratum->window ? LONG_RUN_MOST_STEPS : learner->most_steps};
    bool sound = batch_pass(&batch, lesson, work, error);
    learner->work += batch.work;
    learner->run_work = sound ? batch.work / (double)batch.count : learner->run_work;
    sound = sound && finish_round(learner, &batch, lesson, error);
    learner->rounds += sound;
    learner->gave_up = learner->gave_up || learner->rounds >= LEARNING_MOST_ROUNDS;
    memory_free(batch.runs);
    return sound && (!may_need_window(learner) || try_window(learner, error));
}

bool learner_is_mature(const Learner *learner) {
    bool ample = learner->outlook.effective_hits >= 2 * STOPPING_LEAST_EFFECTIVE_HITS ||
                 learner->batch_size > LEARNING_MATURE_RUNS;
    return learner->gave_up || learner->batch_size >= LEARNING_MOST_RUNS ||
           (learner->goal_rounds >= LEARNING_LEAST_GOAL_ROUNDS && learner->steady && ample);
}
