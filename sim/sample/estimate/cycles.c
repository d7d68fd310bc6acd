/* Regenerative simulation: the long run as a ratio over the cycles from a regeneration state (Crane
 * and Iglehart 1975). The rare quantity is sampled by the guide, and the common ones by true runs
 * of their own (measure-specific importance sampling; Goyal et al. 1992). */
#include "sim/sample/estimate/worker.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

static bool check_regeneration(void *self, Run *run) {
    (void)self;
    const Program *program = run->stepper.program;
    const Transition *old =
        run->copy.ending == ENDS_IN_TABOO ? agenda_old_clock(program, run->state) : NULL;
    if (!old)
        return true;
    error_refuse(run->stepper.error, old->where,
                 "the net does not regenerate: it comes back to the marking (%s) with the clock of "
                 "'%s' still running",
                 net_marking_name(program->net, state_marking(program, run->state)).text,
                 old->name);
    run->stepper.error->kind = ERROR_NO_REGENERATION;
    return run_fail(run);
}

/* As many cycles as a sample of the guide has runs, since each quantity gets the same number of
 * samples. */
static RunOutcome draw_true(Worker *worker, Tally *tally) {
    Run *run = worker_true_run(worker, 0);
    const Program *program = run->stepper.program;
    run->most_steps = RUN_MOST_STEPS;
    if (program->clock_count)
        run->steering.review = check_regeneration;
    else if (!program->net->reward && !run->observers.width)
        run->steering.steer = run_steer_past_cycles;
    RunOutcome outcome = RUN_ENDED;
    uint64_t batch = worker->plan->layout->guides->batch, cycles = 0;
    run_begin(run, worker->plan->course);
    do
        outcome = stepper_restart(&run->stepper, run->state, worker->plan->from)
                      ? run_follow(run, 0)
                      : RUN_FAILED;
    while (++cycles < batch && outcome == RUN_ENDED);
    worker_tally(tally, run, 1 / (double)cycles);
    return outcome;
}

/* A mean time may well be the same in every run. */
static void add_common(Layout *layout, Experiment *experiment, const Tokens *from, Payoff payoff,
                       Wide least) {
    SamplePlan *plan = &layout->plans[experiment->quantity_count];
    *plan = (SamplePlan){
        layout,
        draw_true,
        from,
        {payoff, INFINITY, layout->course.goal_ends, .taboo_ends = true, .must_go_on = true}};
    Quantity *quantity = &experiment->quantities[experiment->quantity_count++];
    *quantity = (Quantity){.sampler = worker_sampler(plan), .least = least};
    quantity->sampler.may_agree = true;
}

static Wide ratio(const void *context, const Wide *values) {
    (void)context;
    return wide_divide(values[0], values[1]);
}

/* The quantities: the probability of failing in a cycle, and the time until that or the cycle's
 * end; then, if the start is not the regeneration state, the time until that state or failure, and
 * the probability that the state comes first. */
static Wide time_to_failure(const void *context, const Wide *values) {
    const Problem *cycle = context;
    Wide from_regeneration = wide_divide(values[1], values[0]);
    return cycle->start == cycle->net->initial
               ? from_regeneration
               : wide_add(values[2], wide_multiply(values[3], from_regeneration));
}

static bool design(Layout *layout, Experiment *experiment, Error *error) {
    (void)error;
    const Problem *cycle = &layout->problem;
    bool is_rewarded = cycle->net->reward != NULL;
    *experiment = experiment_of(cycle, worker_guided_sampler(layout, 0));
    experiment->context = cycle;
    if (!layout->course.goal_ends) {
        experiment->quantities[0].least = is_rewarded ? WIDE_ZERO : layout->traps.downtime;
        add_common(layout, experiment, cycle->start, PAYS_TIME, layout->traps.time);
        experiment->combine = ratio;
        return true;
    }
    /* Without repair, every cycle fails. */
    experiment->quantities[0].sampler.may_agree = true;
    experiment->combine = time_to_failure;
    Payoff payoff = course_of(cycle).payoff;
    add_common(layout, experiment, cycle->start, payoff,
               is_rewarded ? WIDE_ZERO : layout->traps.time);
    if (cycle->start == cycle->net->initial)
        return true;
    add_common(layout, experiment, cycle->net->initial, payoff, WIDE_ZERO);
    experiment->quantities[2].sampler.is_minor = is_rewarded;
    add_common(layout, experiment, cycle->net->initial, PAYS_RETURN, WIDE_ZERO);
    return true;
}

/* True runs measure the length of a cycle, and so must have met the long ones often. */
static void warn(const Layout *layout, Result *result) {
    const TrapCheck *traps = &layout->traps;
    if (traps->slow_share > layout->problem.settings->precision &&
        traps->slow_probability * (double)result->runs <
            STOPPING_LEAST_EFFECTIVE_HITS * fmin(1, traps->slow_share))
        result_warn(result, WARNING_LONG_CYCLES,
                    "about one cycle in %.2g is far longer than the others, and too few runs have "
                    "met such a cycle; %s",
                    1 / traps->slow_probability, settings_remedy(layout->problem.settings, result));
}

const Estimator ESTIMATE_BY_CYCLES = {design, warn};
