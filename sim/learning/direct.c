#include "sim/learning/direct.h"

#include "sim/tuning/samplers.h"

typedef struct {
    const DirectRuns *direct;
    Error error;
    PathSampler samplers[];
} DirectWorker;

static void *open_worker(const void *plan) {
    const DirectRuns *direct = plan;
    DirectWorker *worker = memory_allocate(1, sizeof *worker + direct->count * sizeof(PathSampler));
    worker->direct = direct;
    for (uint32_t i = 0; i < direct->count; i++)
        path_sampler_begin(&worker->samplers[i], &direct->strata[i], &worker->error);
    return worker;
}

static void close_worker(void *opened) {
    DirectWorker *worker = opened;
    for (uint32_t i = 0; i < worker->direct->count; i++)
        path_sampler_end(&worker->samplers[i]);
    memory_free(worker);
}

static BlockOutcome run_block(void *opened, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    DirectWorker *worker = opened;
    const DirectRuns *direct = worker->direct;
    for (uint64_t run = 0; run < runs; run++) {
        uint32_t chosen = random_choice(random, direct->shares, direct->count);
        PathSampler *sampler = &worker->samplers[chosen];
        PathResult result = {.log_value = -INFINITY};
        sampler->stepper.random = *random;
        sampler->stepper.steps = 0;
        RunOutcome outcome = stepper_restart(&sampler->stepper, sampler->state)
                                 ? path_sample(sampler, NULL, &result)
                                 : RUN_FAILED;
        *random = sampler->stepper.random;
        if (outcome == RUN_FAILED)
            *error = worker->error;
        if (run_outcome_is_final(outcome))
            return run_outcome_of_block(outcome);
        run_outcome_record(tally, outcome);
        tally_add_run(tally, result.log_value > -INFINITY ? wide_exp(result.log_value) : WIDE_ZERO,
                      1 / direct->shares[chosen], NULL, 0);
        tally->steps += sampler->stepper.steps;
    }
    return BLOCK_DONE;
}

Sampler direct_sampler(const DirectRuns *direct) {
    return (Sampler){direct, open_worker, run_block, close_worker,
                     .least_runs = STOPPING_LEAST_RUNS_UNWINDOWED};
}
