#include "sim/sample/estimate/worker.h"

#include "sim/tuning/samplers.h"

Worker *worker_new(const SamplePlan *plan) {
    Worker *worker = memory_allocate(1, sizeof *worker);
    worker->plan = plan;
    worker->runs = memory_allocate(2 * plan->layout->guide_count, sizeof(Run));
    return worker;
}

void worker_free(Worker *worker) {
    const Layout *layout = worker->plan->layout;
    for (size_t i = 0; i < 2 * layout->guide_count; i++) {
        Run *run = &worker->runs[i];
        if (run->state && i % 2 == 0 && layout->guides[i / 2].close)
            layout->guides[i / 2].close(run->steering.self);
        if (run->state)
            run_close(run);
    }
    memory_free(worker->runs);
    memory_free(worker);
}

static Run *run_of(Worker *worker, size_t number, bool is_guided) {
    const Layout *layout = worker->plan->layout;
    const Guide *guide = &layout->guides[number];
    Run *run = &worker->runs[2 * number + !is_guided];
    if (!run->state) {
        run_open(run, &layout->problem, guide->program, &worker->error);
        run->observers = observers_open(&layout->problem);
        if (is_guided && guide->open)
            guide->open(guide->plan, run);
    }
    run->stepper.random = random_offshoot(random_bits(&worker->random), 0);
    return run;
}

Run *worker_guided_run(Worker *worker, size_t guide) {
    return run_of(worker, guide, true);
}

Run *worker_true_run(Worker *worker, size_t guide) {
    return run_of(worker, guide, false);
}

RunOutcome worker_make(const Guide *guide, Run *run, const Tokens *marking, double time,
                       Course course) {
    if (marking && !stepper_restart(&run->stepper, run->state, marking))
        return RUN_FAILED;
    run->state->time = time;
    return guide->make ? guide->make(run->steering.self, run, course) : run_make(run, course);
}

void worker_tally(Tally *tally, const Run *run, double factor) {
    tally_add_run(tally, wide_times(run_unit(run), factor), run->gains.sum + run->gains.early,
                  run->gains.observed, run->observers.width);
}

double worker_scale(const Measure *measure, double horizon) {
    return measure_has(measure, TRAIT_AVERAGED) && horizon > 0 ? 1 / horizon : 1;
}

static void *open_worker(const void *plan) {
    return worker_new(plan);
}

static void close_worker(void *worker) {
    worker_free(worker);
}

static BlockOutcome run_block(void *opened, Random *random, uint64_t runs, Tally *tallies,
                              Error *error) {
    Worker *worker = opened;
    const Problem *problem = &worker->plan->layout->problem;
    RunOutcome outcome = RUN_ENDED;
    worker->random = *random;
    for (uint64_t made = 0; made < runs && !run_outcome_is_final(outcome); made++) {
        outcome = worker->plan->draw(worker, tallies);
        run_outcome_record(tallies, outcome);
    }
    for (Run *run = worker->runs; run < worker->runs + 2 * worker->plan->layout->guide_count;
         run++) {
        tallies->steps += run->stepper.steps;
        run->stepper.steps = 0;
        if (run->state)
            stepper_check_deadline(&run->stepper);
    }
    if (outcome == RUN_FAILED)
        *error = worker->error;
    if (run_outcome_is_final(outcome) || !problem->net->reward || isfinite(tallies->mean))
        return run_outcome_of_block(outcome);
    error_set(error, problem->measure->where,
              "the reward is not finite in a marking that a run has met");
    return BLOCK_FAILED;
}

Sampler worker_sampler(const SamplePlan *plan) {
    return (Sampler){plan, open_worker, run_block, close_worker, .least_runs = STOPPING_LEAST_RUNS};
}

/* Each run has one of the guides, drawn by their shares. A plain one is also read at the earlier
 * points of a curve. */
static RunOutcome draw_guided(Worker *worker, Tally *tallies) {
    const Layout *layout = worker->plan->layout;
    const Starts *starts = &layout->starts;
    const Guide *guide = layout->guides;
    for (double left = layout->guide_count > 1 ? random_uniform(&worker->random) : 0;
         guide + 1 < layout->guides + layout->guide_count && left > guide->share; guide++)
        left -= guide->share;
    Run *run = worker_guided_run(worker, (size_t)(guide - layout->guides));
    double time = 0, factor = (starts->draw ? starts->probability : 1) /
                              (layout->guide_count > 1 ? guide->share : 1);
    if (starts->draw && !stepper_place(&run->stepper, run->state,
                                       starts->draw(starts->context, &worker->random, &time)))
        return RUN_FAILED;
    Course course = worker->plan->course;
    const Curve *curve = layout->curve;
    course.horizon = curve ? curve_time(curve, 0) : course.horizon;
    RunOutcome outcome =
        worker_make(guide, run, starts->draw ? NULL : worker->plan->from, time, course);
    for (uint32_t p = 1; curve && p < curve->count; p++) {
        run_outcome_record(&tallies[p], outcome);
        worker_tally(&tallies[p], run, worker_scale(layout->problem.measure, course.horizon));
        course.horizon = curve_time(curve, p);
        outcome = outcome == RUN_ENDED ? run_extend(run, course.horizon) : outcome;
    }
    worker_tally(tallies, run, factor * worker_scale(layout->problem.measure, course.horizon));
    return outcome;
}

Sampler worker_guided_sampler(Layout *layout, unsigned quantity) {
    const Guide *guide = layout->guides;
    const Problem *problem = &layout->problem;
    Payoff payoff = layout->course.payoff;
    layout->plans[quantity] = (SamplePlan){layout, draw_guided, problem->start, layout->course};
    Sampler sampler = guide->hits.run && payoff == PAYS_HIT && isinf(layout->course.horizon) &&
                              !observers_width(problem)
                          ? guide->hits
                          : worker_sampler(&layout->plans[quantity]);
    sampler.least_runs = guide->least_runs;
    sampler.may_agree = guide->may_agree;
    sampler.binomial = guide->is_plain && !observers_width(problem) && !layout->starts.draw &&
                       (payoff == PAYS_HIT || payoff == PAYS_DOWNTIME ||
                        (payoff == PAYS_AT_END && !problem->net->reward));
    return sampler;
}
