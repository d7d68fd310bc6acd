#include "sim/long_run/plain.h"

#include "model/net/fingerprint.h"
#include "sim/tuning/samplers.h"

enum { IN_GOAL, IN_TABOO, WORTH };

typedef struct {
    const PlainRuns *plain;
    Stepper stepper;
    NetState *state;
    uint64_t most_steps; /* of a run */
    bool is_absorbed;    /* the run has met the taboo set, or a goal that ends it */
    /* While markings are counted: a hash that is linear in the marking, so that a firing moves it.
     */
    MarkingSet *seen;
    const uint64_t *hash_shifts;
    uint64_t hash;
} PlainWorker;

PlainRuns plain_runs_new(const Problem *problem) {
    const Expr *observers[] = {[IN_GOAL] = problem->target.goal,
                               [IN_TABOO] = problem->target.taboo,
                               [WORTH] = problem->net->reward ? problem->net->reward
                                                              : problem->target.goal};
    return (PlainRuns){problem, program_compile(problem->net, NULL, observers, LENGTH(observers)),
                       .warm_up = 0};
}

void plain_runs_free(PlainRuns *plain) {
    program_free(&plain->program);
}

static void *open_worker(const void *plan) {
    const PlainRuns *plain = plan;
    PlainWorker *worker = memory_allocate(1, sizeof *worker);
    *worker = (PlainWorker){plain, stepper_new(&plain->program, plain->problem, NULL),
                            stepper_state(&plain->program), .most_steps = PATH_MOST_STEPS};
    return worker;
}

static void close_worker(void *opened) {
    PlainWorker *worker = opened;
    stepper_free(&worker->stepper);
    memory_free(worker->state);
    memory_free(worker);
}

static inline bool sees(const PlainWorker *worker, unsigned observer) {
    return state_observe(&worker->plain->program, worker->state, observer) != 0;
}

/* Of unit time in the present state. */
static inline double worth(const PlainWorker *worker) {
    double observed = state_observe(&worker->plain->program, worker->state, WORTH);
    return worker->plain->problem->net->reward ? observed : observed != 0;
}

static inline double impulse(const PlainWorker *worker, StepOutcome outcome) {
    const Net *net = worker->plain->problem->net;
    return net->reward && outcome == STEP_FIRED ? net->transitions[worker->stepper.fired].impulse
                                                : 0;
}

static void note_marking(PlainWorker *worker) {
    Tokens halves[2];
    worker->hash += worker->hash_shifts[worker->stepper.fired];
    memcpy(halves, &worker->hash, sizeof halves);
    markings_add(worker->seen, halves);
}

/* Runs on until `limit`, and adds the time in the goal. It is stuck if it halts with no limit. */
static RunOutcome run_until(PlainWorker *worker, double limit, double *downtime) {
    Stepper *stepper = &worker->stepper;
    unsigned traits = MEASURE_FORMS[worker->plain->problem->measure->kind].traits;
    for (uint64_t last = stepper->steps + worker->most_steps; stepper->steps < last;) {
        double rate = worth(worker);
        worker->is_absorbed |= sees(worker, IN_GOAL) && traits & TRAIT_FIRST_PASSAGE;
        if (worker->is_absorbed)
            return RUN_ENDED;
        StepOutcome outcome = stepper_step(stepper, worker->state, traits & TRAIT_HORIZON, limit);
        *downtime += (rate != 0 ? rate * stepper->stay : 0) + impulse(worker, outcome);
        if (outcome != STEP_FIRED)
            return outcome == STEP_PAUSED   ? RUN_ENDED
                   : outcome == STEP_HALTED ? RUN_STUCK
                                            : RUN_FAILED;
        if (worker->seen)
            note_marking(worker);
        worker->is_absorbed = sees(worker, IN_TABOO);
        if (worker->is_absorbed)
            return RUN_ENDED;
        if (stepper_is_out_of_time(stepper))
            return RUN_OUT_OF_TIME;
    }
    return RUN_TOO_LONG;
}

static RunOutcome run_window(PlainWorker *worker, double *value) {
    double from = 0, to = 0;
    window_draw(&(LongRun){.warm_up = worker->plain->warm_up,
                           .window = LONG_RUN_WINDOW * worker->plain->warm_up},
                &worker->stepper.random, &from, &to);
    /* A stay that lasts its mean must not be cut and begun anew. */
    while (worker->state->time < to) {
        double began = worker->state->time;
        double rate = worth(worker);
        StepOutcome outcome = stepper_step(&worker->stepper, worker->state, false, to);
        *value += (rate * fmax(0, worker->state->time - fmax(began, from)) +
                   (worker->state->time >= from ? impulse(worker, outcome) : 0)) /
                  (to - from);
        if (outcome == STEP_FAILED || stepper_is_out_of_time(&worker->stepper))
            return outcome == STEP_FAILED ? RUN_FAILED : RUN_OUT_OF_TIME;
    }
    return RUN_ENDED;
}

static bool begin_run(PlainWorker *worker) {
    const PlainStarts *starts = &worker->plain->starts;
    double time = 0;
    bool sound = starts->draw
                     ? stepper_place(&worker->stepper, worker->state,
                                     starts->draw(starts->context, &worker->stepper.random, &time))
                     : stepper_restart(&worker->stepper, worker->state);
    worker->state->time = time;
    worker->is_absorbed = false;
    return sound;
}

/* Of the run so far, for this horizon. */
static double value_of(const PlainWorker *worker, double horizon, double downtime) {
    const Measure *measure = worker->plain->problem->measure;
    return measure_has(measure, TRAIT_MEAN_TIME)
               ? (worker->plain->problem->net->reward ? downtime : worker->state->time)
           : measure_has(measure, TRAIT_AVERAGED) ? downtime / horizon
           : measure_has(measure, TRAIT_DOWNTIME) ? downtime > measure_least_downtime(measure)
                                                  : worth(worker);
}

/* `earlier` may be NULL, and else gets its values at the earlier points of the curve. */
static RunOutcome run_once(PlainWorker *worker, double *value, Tally *earlier) {
    const Measure *measure = worker->plain->problem->measure;
    const Curve *curve = worker->plain->curve;
    double downtime = 0;
    worker->hash = 0;
    *value = 0;
    if (!begin_run(worker))
        return RUN_FAILED;
    if (worker->state->time > measure_horizon(measure))
        return RUN_ENDED;
    if (worker->plain->warm_up > 0)
        return run_window(worker, value);
    RunOutcome outcome = RUN_ENDED;
    for (uint32_t p = 0; earlier && p + 1 < curve->count; p++) {
        double time = curve_time(curve, p);
        outcome = outcome == RUN_ENDED ? run_until(worker, time, &downtime) : outcome;
        run_outcome_record(&earlier[p], outcome);
        tally_add_run(&earlier[p], WIDE_ONE,
                      outcome == RUN_ENDED ? value_of(worker, time, downtime) : 0, NULL, 0);
    }
    if (outcome == RUN_ENDED)
        outcome = run_until(worker, measure_horizon(measure), &downtime);
    if (outcome == RUN_STUCK && !measure_has(measure, TRAIT_MEAN_TIME))
        outcome = RUN_ENDED;
    if (outcome == RUN_ENDED)
        *value = value_of(worker, measure->horizon, downtime);
    return outcome;
}

static BlockOutcome run_block(void *opened, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    PlainWorker *worker = opened;
    worker->stepper.random = *random;
    worker->stepper.error = error;
    worker->stepper.steps = 0;
    for (uint64_t run = 0; run < runs; run++) {
        double value = 0;
        RunOutcome outcome = run_once(worker, &value, worker->plain->curve ? tally + 1 : NULL);
        if (run_outcome_is_final(outcome))
            return run_outcome_of_block(outcome);
        run_outcome_record(tally, outcome);
        if (!isfinite(value) && worker->plain->problem->net->reward) {
            error_set(error, worker->plain->problem->measure->where,
                      "the reward is not finite in a marking that a run has met");
            return BLOCK_FAILED;
        }
        tally_add_run(
            tally, worker->plain->starts.draw ? wide(worker->plain->starts.probability) : WIDE_ONE,
            value, NULL, 0);
    }
    tally->steps = worker->stepper.steps;
    return BLOCK_DONE;
}

Experiment plain_runs_experiment(const PlainRuns *plain) {
    const Measure *measure = plain->problem->measure;
    bool averages = plain->warm_up > 0;
    Experiment experiment = experiment_of(
        plain->problem,
        (Sampler){plain, open_worker, run_block, close_worker,
                  .binomial = !averages && !plain->problem->net->reward && !plain->starts.draw &&
                              !measure_has(measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED),
                  .may_agree = measure_has(measure, TRAIT_LONG_RUN),
                  .least_runs = averages ? STOPPING_LEAST_RUNS_AVERAGED : STOPPING_LEAST_RUNS,
                  .averages = averages, .revision = 2});
    if (measure_has(measure, TRAIT_MEAN_TIME))
        experiment.range.high = WIDE_INFINITY;
    experiment.curve = plain->curve;
    return experiment;
}

StopReason plain_runs_answer(const Problem *problem, double warm_up, Result *result, Error *error) {
    PlainRuns plain = plain_runs_new(problem);
    plain.warm_up = measure_has(problem->measure, TRAIT_MEAN_TIME) ? 0 : warm_up;
    Curve *curve = problem->settings->curve;
    plain.curve = curve && curve->end == measure_horizon(problem->measure) ? curve : NULL;
    Experiment experiment = plain_runs_experiment(&plain);
    StopReason reason = experiment_run(&experiment, result, error);
    plain_runs_free(&plain);
    return reason;
}

/* Returns the number of markings that were new. */
static uint32_t count_markings(PlainWorker *worker, uint64_t steps) {
    uint32_t before = worker->seen->count;
    double unused = 0;
    uint64_t last = worker->stepper.steps + steps;
    for (uint64_t runs = 0; worker->stepper.steps < last && runs < steps; runs++) {
        worker->most_steps = last - worker->stepper.steps;
        if (run_outcome_is_final(run_once(worker, &unused, NULL)))
            break;
    }
    return worker->seen->count - before;
}

bool plain_runs_seldom_recur(const PlainRuns *plain) {
    const Net *net = plain->problem->net;
    uint64_t *shifts = memory_allocate(net->transition_count, sizeof *shifts);
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++) {
            Arc arc = net->transitions[t].effect.items[i];
            shifts[t] += fingerprint_add(1, arc.place) * (uint64_t)(int64_t)arc.tokens;
        }
    Error ignored; /* the runs that count will meet the fault too */
    MarkingSet seen = markings_new(2);
    PlainWorker *worker = open_worker(plain);
    worker->stepper.error = &ignored;
    worker->stepper.random = random_stream(0, SERIES_RECURRENCE, 0);
    worker->seen = &seen;
    worker->hash_shifts = shifts;
    count_markings(worker, RECURRENCE_STEPS);
    double share = (double)count_markings(worker, RECURRENCE_STEPS) / RECURRENCE_STEPS;
    close_worker(worker);
    markings_free(&seen);
    memory_free(shifts);
    settings_trace(plain->problem->settings, "%.0f%% of the markings that plain runs meet are new",
                   100 * share);
    return share * (net->place_count + net->transition_count) > RECURRENCE_BREAK_EVEN;
}

double plain_runs_length(const Problem *problem) {
    Error ignored;
    PlainRuns plain = plain_runs_new(problem);
    PlainWorker *worker = open_worker(&plain);
    worker->stepper.error = &ignored;
    worker->stepper.random = random_stream(0, SERIES_RECURRENCE, 1);
    worker->most_steps = RECURRENCE_STEPS;
    double time = 0, unused = 0;
    for (unsigned run = 0; run < LENGTH_RUNS && worker->stepper.steps < RECURRENCE_STEPS &&
                           !run_outcome_is_final(run_once(worker, &unused, NULL));
         run++)
        time += worker->state->time;
    double steps = time > 0 ? (double)worker->stepper.steps / time * problem->measure->horizon : 0;
    close_worker(worker);
    plain_runs_free(&plain);
    return steps;
}
