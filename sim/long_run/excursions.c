#include "sim/long_run/excursions.h"

#include "sim/long_run/true_run.h"
#include "sim/tuning/samplers.h"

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
    memory_free(worker->samplers);
    memory_free(worker->state);
    memory_free(worker);
}

/* The true run of one plan. */
typedef struct {
    const ExcursionPlan *plan;
    PathSampler *sampler;
    const NetState *state;
    uint32_t level;
} Launching;

static bool is_base(void *context) {
    Launching *launching = context;
    launching->level = stratum_level(launching->plan->stratum, launching->state);
    return stratum_is_base(launching->plan->stratum, launching->state, launching->level);
}

static double launches(void *context, bool early) {
    const Launching *launching = context;
    const ExcursionPlan *plan = launching->plan;
    return (launching->level <= plan->near_level ? plan->near_launches : plan->far_launches) *
           (early ? EXCURSION_EARLY_SHARE : 1);
}

static RunOutcome launch(void *context, double probability, Wide *sum) {
    const Launching *launching = context;
    PathSampler *sampler = launching->sampler;
    PathResult result;
    stepper_copy(&sampler->stepper, sampler->state, launching->state);
    RunOutcome outcome = path_sample(sampler, NULL, &result);
    if (result.log_value > -INFINITY)
        *sum = wide_add(*sum, wide_times(wide_exp(result.log_value), 1 / probability));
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
        Launching launching = {&excursions->plans[i], &worker->samplers[i], worker->state, 0};
        outcome = true_run((TrueRun){launching.plan->stratum, stepper, worker->state, from, to},
                           &(Launcher){&launching, is_base, launches, launch, NULL}, &own);
        worker->tally->steps += stepper->steps;
        sample->late =
            wide_add(sample->late, wide_times(own.late, 1 / excursions->plans[i].inclusion));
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
