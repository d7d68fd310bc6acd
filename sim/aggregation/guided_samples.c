#include "sim/aggregation/guided_samples.h"

#include "model/base/heap.h"
#include "sim/long_run/true_run.h"

/* What the true runs of a pilot have seen in their windows. */
typedef struct {
    double *times;       /* in each aggregate, or NULL */
    double steps, value; /* from the base, and the sum of the values there */
} Watch;

typedef struct {
    const GuidedPlan *plan;
    GuidedSampler sampler;
    NetState *state;    /* of the true run */
    uint32_t aggregate; /* of that state */
    Error error;
    Watch watch;
    double excursions, excursion_work, worth, duration; /* sums over excursions */
} Worker;

static void *open_worker(const void *opened) {
    Worker *worker = memory_allocate(1, sizeof *worker);
    worker->plan = opened;
    guided_sampler_begin(&worker->sampler, worker->plan->values, worker->plan->long_run.problem,
                         &worker->error);
    worker->sampler.steps = worker->plan->steps;
    worker->state = stepper_state(worker->sampler.stepper.program);
    return worker;
}

static void close_worker(void *opened) {
    Worker *worker = opened;
    guided_sampler_end(&worker->sampler);
    memory_free(worker->state);
    memory_free(worker);
}

static RunOutcome launch(void *context, double mean_number, Wide *sum) {
    Worker *worker = context;
    if (worker->plan->launches == 0)
        return RUN_ENDED;
    GuidedSampler *sampler = &worker->sampler;
    uint64_t work = sampler->stepper.work;
    stepper_copy(&sampler->stepper, sampler->state, worker->state);
    RunOutcome outcome = guided_run(sampler);
    *sum = wide_add(*sum, wide(sampler->worth / mean_number));
    worker->excursions++;
    worker->excursion_work += (double)(sampler->stepper.work - work);
    worker->worth += sampler->worth / mean_number;
    worker->duration += sampler->duration / mean_number;
    return outcome;
}

/* In proportion to the value. */
static double launches(void *context, bool early) {
    (void)early;
    Worker *worker = context;
    const GuidedPlan *plan = worker->plan;
    double value = guided_value(plan->values, worker->aggregate, worker->state);
    worker->watch.steps++;
    worker->watch.value += value;
    return fmin(plan->launches * (GUIDED_EVEN_LAUNCHES + value / plan->usual_value),
                CE_MOST_LAUNCHES);
}

static bool is_base(void *context) {
    Worker *worker = context;
    const Aggregates *aggregates = worker->plan->values->aggregates;
    worker->aggregate = aggregates_look_up(aggregates, worker->state);
    return worker->aggregate != NO_AGGREGATE && aggregates->items.items[worker->aggregate].ends;
}

static void note_stay(void *context, double stay) {
    Worker *worker = context;
    if (worker->aggregate != NO_AGGREGATE)
        worker->watch.times[worker->aggregate] += stay;
}

static RunOutcome make_sample(Worker *worker, Tally *tallies) {
    const LongRun *long_run = &worker->plan->long_run;
    GuidedSampler *sampler = &worker->sampler;
    if (long_run->warm_up == 0) {
        RunOutcome outcome =
            stepper_restart(&sampler->stepper, sampler->state) ? guided_run(sampler) : RUN_FAILED;
        tally_add_run(tallies, wide(sampler->worth), 1, NULL, 0);
        return outcome;
    }
    WindowSample sample = {0};
    double from = 0, to = 0;
    window_draw(long_run, &sampler->stepper.random, &from, &to);
    RunOutcome outcome = true_run(
        (TrueRun){&worker->plan->values->aggregates->stratum, &sampler->stepper, worker->state,
                  from, to},
        &(Launcher){worker, is_base, launches, launch, worker->watch.times ? note_stay : NULL},
        &sample);
    window_record(long_run, sample, from, tallies);
    return outcome;
}

static BlockOutcome run_block(void *opened, Random *random, uint64_t runs, Tally *tallies,
                              Error *error) {
    Worker *worker = opened;
    worker->sampler.stepper.random = *random;
    worker->sampler.stepper.steps = 0;
    for (uint64_t run = 0; run < runs; run++) {
        RunOutcome outcome = make_sample(worker, tallies);
        if (outcome == RUN_FAILED)
            *error = worker->error;
        if (run_outcome_is_final(outcome))
            return run_outcome_of_block(outcome);
        run_outcome_record(tallies, outcome);
    }
    tallies->steps = worker->sampler.stepper.steps;
    return BLOCK_DONE;
}

Experiment guided_experiment(const GuidedPlan *plan) {
    bool averages = plan->long_run.warm_up > 0;
    Sampler sampler = {plan,
                       open_worker,
                       run_block,
                       close_worker,
                       .averages = averages,
                       .may_agree = true,
                       .least_runs = averages ? STOPPING_LEAST_RUNS_AVERAGED : STOPPING_LEAST_RUNS};
    return averages ? window_experiment(&plan->long_run, sampler)
                    : experiment_of(plan->long_run.problem, sampler);
}

/* The caller closes the worker. `times` is as in a Watch. */
static Worker *run_pilot(const GuidedPlan *plan, double *times, bool *sound, Error *error) {
    Worker *worker = open_worker(plan);
    Random random = random_stream(plan->long_run.problem->settings->seed, SERIES_AGGREGATES, 1);
    Tally *tallies = memory_allocate(2, sizeof *tallies);
    worker->watch.times = times;
    BlockOutcome outcome = run_block(worker, &random, GUIDED_PILOT_RUNS, tallies, error);
    *sound =
        outcome == BLOCK_DONE || (outcome == BLOCK_OUT_OF_TIME &&
                                  error_out_of_time(error, "while the long run was being sampled"));
    memory_free(tallies);
    return worker;
}

bool guided_choose_base(Aggregates *aggregates, const Problem *problem, double warm_up,
                        Error *error) {
    GuidedPlan plan = {&(Values){.aggregates = aggregates},
                       .long_run = {problem, warm_up, LONG_RUN_WINDOW * warm_up, 0, 0}};
    double *times = memory_allocate(aggregates->items.count, sizeof *times), left = 0;
    bool sound = true;
    close_worker(run_pilot(&plan, times, &sound, error));
    Heap longest = {0};
    for (uint32_t a = 0; a < aggregates->items.count; a++)
        if (times[a] > 0 && !aggregates->items.items[a].in_goal) {
            heap_push(&longest, (HeapEntry){-times[a], a, a});
            left += GUIDED_BASE_SHARE * times[a];
        }
    sound =
        sound && (longest.count ||
                  error_refuse(error, NOWHERE, "true runs found no state to begin excursions in"));
    while (longest.count && left > 0) {
        HeapEntry entry = heap_pop(&longest);
        aggregates->items.items[entry.item].ends = true;
        left += entry.key;
    }
    memory_free(longest.items);
    memory_free(times);
    return sound;
}

/* Excursions take a multiple of the true run's work. */
bool guided_plan_excursions(GuidedPlan *plan, Error *error) {
    LongRun *long_run = &plan->long_run;
    bool sound = true;
    long_run->window = LONG_RUN_WINDOW * long_run->warm_up;
    plan->usual_value = 1;
    Worker *worker = run_pilot(plan, NULL, &sound, error);
    Watch watch = worker->watch;
    double true_work = (double)worker->sampler.stepper.work;
    close_worker(worker);
    if (!sound || !(watch.value > 0))
        return sound &&
               error_refuse(error, NOWHERE,
                            "the aggregated chain has no way to the goal; use --method ce");
    plan->usual_value = watch.value / watch.steps;
    plan->launches = GUIDED_PILOT_EXCURSIONS / watch.steps;
    worker = run_pilot(plan, NULL, &sound, error);
    plan->launches = fmax(GUIDED_EXCURSION_WORK * true_work * worker->excursions /
                              fmax(worker->excursion_work, 1),
                          GUIDED_PILOT_RUNS * CE_LEAST_LAUNCHES) /
                     watch.steps;
    long_run->rate = worker->worth / (GUIDED_PILOT_RUNS * long_run->window);
    long_run->delay = worker->worth > 0 ? worker->duration / worker->worth : 0;
    close_worker(worker);
    return sound;
}
