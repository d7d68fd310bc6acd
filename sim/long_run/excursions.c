#include "sim/long_run/excursions.h"

#include "model/base/tuning.h"

typedef struct {
    const ExcursionRuns *excursions;
    PathSampler *samplers; /* one for each plan */
    NetState *state;       /* of the true run */
    Error error;
    Tally *tally;
} ExcursionWorker;

static void *open_worker(const void *plan) {
    const ExcursionRuns *excursions = plan;
    ExcursionWorker *worker = memory_allocate(1, sizeof *worker);
    size_t bytes = 0;
    worker->excursions = excursions;
    worker->samplers = memory_allocate(excursions->plan_count, sizeof(PathSampler));
    for (size_t i = 0; i < excursions->plan_count; i++) {
        const Stratum *stratum = excursions->plans[i].stratum;
        path_sampler_begin(&worker->samplers[i], stratum, &worker->error);
        bytes = stratum->program.state_bytes > bytes ? stratum->program.state_bytes : bytes;
    }
    worker->state = memory_allocate(1, bytes);
    return worker;
}

static void close_worker(void *opened) {
    ExcursionWorker *worker = opened;
    for (size_t i = 0; i < worker->excursions->plan_count; i++)
        path_sampler_end(&worker->samplers[i]);
    free(worker->samplers);
    free(worker->state);
    free(worker);
}

static RunOutcome launch(ExcursionWorker *worker, PathSampler *sampler, double probability,
                         Wide *sum) {
    PathResult result;
    stepper_copy(&sampler->stepper, sampler->state, worker->state);
    RunOutcome outcome = path_sample(sampler, NULL, &result);
    if (result.log_value > -INFINITY)
        *sum = wide_add(*sum, wide_times(wide_exp(result.log_value), 1 / probability));
    return outcome;
}

/* The steps are sampled systematically, from a random offset.  */
static RunOutcome run_true(ExcursionWorker *worker, size_t number, double from, double to,
                           WindowSample *sample) {
    const ExcursionPlan *plan = &worker->excursions->plans[number];
    const Stratum *stratum = plan->stratum;
    const Measure *measure = stratum->problem->measure;
    PathSampler *sampler = &worker->samplers[number];
    NetState *state = worker->state;
    bool timed = measure_has(measure, TRAIT_HORIZON),
         from_start = measure_has(measure, TRAIT_FIRST_PASSAGE | TRAIT_AVERAGED);
    bool ends_in_goal = measure_has(measure, TRAIT_FIRST_PASSAGE);
    RunOutcome outcome = stepper_restart(&sampler->stepper, state) ? RUN_ENDED : RUN_FAILED;
    if (outcome == RUN_ENDED && from_start &&
        !stratum_is_base(stratum, state, stratum_level(stratum, state)))
        outcome = launch(worker, sampler, 1, &sample->early);
    for (double credit = random_uniform(&sampler->stepper.random);
         outcome == RUN_ENDED && state->time < to;) {
        uint32_t level = stratum_level(stratum, state);
        if (ends_in_goal && stratum_sees(stratum, state, OBSERVE_GOAL))
            break;
        if ((from_start || state->time >= from) && stratum_is_base(stratum, state, level)) {
            double probability =
                (level <= plan->near_level ? plan->near_launches : plan->far_launches) *
                (state->time < from ? EXCURSION_EARLY_SHARE : 1);
            for (credit += probability; credit >= 1 && outcome == RUN_ENDED; credit--)
                outcome = launch(worker, sampler, probability,
                                 state->time < from ? &sample->early : &sample->late);
        }
        StepOutcome step = outcome == RUN_ENDED
                               ? stepper_step(&sampler->stepper, state, timed, INFINITY)
                               : STEP_FIRED;
        if (step != STEP_FIRED)
            outcome = step == STEP_HALTED ? RUN_STUCK : RUN_FAILED;
        else if (stepper_is_out_of_time(&sampler->stepper) && outcome != RUN_FAILED)
            outcome = RUN_OUT_OF_TIME;
    }
    return outcome;
}

static RunOutcome make_sample(ExcursionWorker *worker, Random *random, double from, double to,
                              WindowSample *sample) {
    const ExcursionRuns *excursions = worker->excursions;
    RunOutcome outcome = RUN_ENDED;
    for (size_t i = 0; i < excursions->plan_count && outcome == RUN_ENDED; i++) {
        if (random_uniform(random) > excursions->plans[i].inclusion)
            continue;
        WindowSample own = {0};

        Stepper *stepper = &worker->samplers[i].stepper;
        stepper->random = random_stream(random_bits(random), 0, 0);
        stepper->steps = 0;
        outcome = run_true(worker, i, from, to, &own);
        worker->tally->steps += stepper->steps;
        sample->late = wide_add(
            sample->late, wide_times(own.late, 1 / (to - from) / excursions->plans[i].inclusion));
        sample->early =
            wide_add(sample->early, wide_times(own.early, 1 / excursions->plans[i].inclusion));
    }

    return outcome;
}

static BlockOutcome run_block(void *opened, Random *random, uint64_t runs, Tally *tallies,
                              Error *error) {
    ExcursionWorker *worker = opened;
    const LongRun *long_run = &worker->excursions->long_run;
    worker->tally = tallies;
    for (uint64_t run = 0; run < runs; run++) {
        WindowSample sample = {0};
        double from = 0, to = 0;
        window_draw(long_run, random, &from, &to);
        RunOutcome outcome = make_sample(worker, random, from, to, &sample);
        if (outcome == RUN_FAILED)
            *error = worker->error;
        if (run_outcome_is_final(outcome))
            return run_outcome_of_block(outcome);
        run_outcome_record(tallies, outcome);
        window_record(long_run, sample, from, tallies);
    }
    return BLOCK_DONE;
}

Experiment excursions_experiment(const ExcursionRuns *excursions) {
    return window_experiment(&excursions->long_run,
                             (Sampler){excursions, open_worker, run_block, close_worker,
                                       .averages = true, .may_agree = true,
                                       .least_runs = STOPPING_LEAST_RUNS_AVERAGED});
}
