/* Regenerative simulation: mttf and unavailability as ratios over the cycles from a regeneration
 * state (Crane and Iglehart 1975). The rare quantity is sampled under a change of measure, and the
 * common one, in runs of its own, without (measure-specific importance sampling; Goyal et al.
 * 1992). */
#include "sim/measures/long_run_ends.h"
#include "sim/measures/regeneration_state.h"
#include "sim/measures/sampled.h"
#include "sim/measures/trap_check.h"
#include "sim/tuning/samplers.h"
#include "zones/dead.h"

#include <stdio.h>

static RunOutcome observe_time(Replication *replication, Observation *observation,
                               bool ends_in_goal) {
    Segment segment = {INFINITY, ends_in_goal, .ends_in_taboo = true};
    RunOutcome outcome = replication_segment(replication, replication->particle, &segment);
    memcpy(observation->derivatives, segment.time_derivatives, sizeof observation->derivatives);
    observation_set(observation, replication->particle->time, replication, replication->particle);
    return outcome;
}

static RunOutcome observe_cycle(Replication *replication, Observation *observation) {
    return observe_time(replication, observation, false);
}

static RunOutcome observe_cycle_or_failure(Replication *replication, Observation *observation) {
    return observe_time(replication, observation, true);
}

static RunOutcome observe_return(Replication *replication, Observation *observation) {
    Segment segment = {INFINITY, .ends_in_goal = true, .ends_in_taboo = true};
    RunOutcome outcome = replication_segment(replication, replication->particle, &segment);
    observation_set(observation,
                    simulator_facts(&replication->simulator, replication->particle)->in_taboo,
                    replication, replication->particle);
    return outcome;
}

/* Biased up to the first failure, and unbiased from there on. */
static RunOutcome observe_downtime(Replication *replication, Observation *observation) {
    RunOutcome outcome = excursions_run(replication->excursions, replication->particle, INFINITY,
                                        false, &observation->unit, replication->error);
    if (outcome != RUN_ENDED || wide_is_zero(observation->unit))
        return outcome;
    Segment segment = {.horizon = INFINITY};
    replication->particle->time = 0; /* so that a short downtime keeps its digits */
    outcome = replication_outage(replication, replication->particle, &segment);
    memcpy(observation->derivatives, segment.downtime_derivatives, sizeof observation->derivatives);
    observation_set(observation, segment.downtime, replication, replication->particle);
    return outcome;
}

static RunOutcome observe_final_state(Replication *replication, Observation *observation) {
    Segment segment = {.horizon = INFINITY};
    RunOutcome outcome = replication_segment(replication, replication->particle, &segment);
    observation_set(observation,
                    simulator_facts(&replication->simulator, replication->particle)->in_goal,
                    replication, replication->particle);
    return outcome == RUN_STUCK ? RUN_ENDED : outcome;
}

/* A mean time may well be the same in every run. */
static Quantity common_quantity(const ReplicationPlan *plan, Wide least) {
    Quantity quantity = {.sampler = replication_sampler(plan), .least = least};
    quantity.sampler.may_agree = true;
    return quantity;
}

/* Plain runs measure the length of a cycle, and so must have met the long ones often. */
static void warn_of_long_cycles(const Problem *cycle, const TrapCheck *trap_check, Result *result) {
    if (trap_check->slow_share > cycle->settings->precision &&
        trap_check->slow_probability * (double)result->runs <
            STOPPING_LEAST_EFFECTIVE_HITS * fmin(1, trap_check->slow_share))
        result_warn(result, WARNING_LONG_CYCLES,
                    "about one cycle in %.2g is far longer than the others, and too few runs have "
                    "met such a cycle; %s",
                    1 / trap_check->slow_probability, result_remedy(result));
}

static Wide ratio(const void *context, const Wide *values) {
    (void)context;
    return wide_divide(values[0], values[1]);
}

/* The quantities: the probability of failing in a cycle, and the time until that or the cycle's
 * end; then, if the start is not the regeneration state, the time until that state or failure, and
 * the probability that the state comes first. */
static Wide time_to_failure(const void *context, const Wide *values) {
    const Experiment *experiment = context;
    Wide from_regeneration = wide_divide(values[1], values[0]);
    return experiment->quantity_count == 2
               ? from_regeneration
               : wide_add(values[2], wide_multiply(values[3], from_regeneration));
}

static bool run_mttf(const Problem *cycle, RareEvent *event, const TrapCheck *trap_check,
                     Result *result, Error *error) {
    const Tokens *initial = cycle->net->initial;
    Plan plain = {.problem = cycle, .bias = &BIAS_NONE};
    ReplicationPlan plans[] = {{plain, observe_cycle_or_failure, .from = cycle->start},
                               {plain, observe_cycle_or_failure, .from = initial},
                               {plain, observe_return, .from = initial}};
    Experiment experiment = experiment_of(cycle, rare_event_sampler(event));
    /* Without repair, every cycle fails. */
    experiment.quantities[0].sampler.may_agree = true;
    experiment.quantity_count = cycle->start == initial ? 2 : 4;
    for (unsigned i = 1; i < experiment.quantity_count; i++)
        experiment.quantities[i] =
            common_quantity(&plans[i - 1], i == 1 ? trap_check->time : WIDE_ZERO);
    experiment.combine = time_to_failure;
    experiment.context = &experiment;
    experiment.range.high = WIDE_INFINITY;
    StopReason reason = experiment_run(&experiment, result, error);
    if (reason == STOP_STUCK)
        return long_run_never_fails(result, "a run came to a halt outside it");
    rare_event_report(event, result);
    warn_of_long_cycles(cycle, trap_check, result);
    return reason != STOP_FAILED;
}

bool sample_mttf(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Problem no_taboo = *problem;
    no_taboo.target.taboo = study_taboo(problem->study, NULL, NULL);
    TrapCheck trap_check;
    RegenerationState found;
    if (!trap_check_run(&no_taboo, problem->start, true, 0, &trap_check, error))
        return false;
    if (trap_check.trapped ||
        dead_end_is_reachable(study_side_graph(problem->study, no_taboo.target, problem->deadline),
                              problem->deadline)) {
        if (long_run_is_trapped(problem, result))
            return true;
    }
    if (!regeneration_state_find(problem, no_taboo.target, true, &found, error))
        return false;
    Problem cycle =
        regeneration_state_problem(problem, found.marking ? found.marking : problem->start, NULL);
    RareEvent event = {0};
    bool sound = trap_check_run(&cycle, cycle.start, true, found.cycle_time, &trap_check, error) &&
                 rare_event_prepare(&event, &cycle, scheme, error) &&
                 run_mttf(&cycle, &event, &trap_check, result, error);
    rare_event_free(&event);
    return sound;
}

static bool refuse_trap(const char *where, Error *error) {
    error_refuse(
        error, NOWHERE,
        "the net does not always come back to one marking (%s), so its unavailability cannot "
        "be sampled by cycles; use --method ce or exact, or ask for point_unavailability(T)",
        where);
    error->kind = ERROR_NO_REGENERATION;
    return false;
}

static bool run_unavailability(const Problem *cycle, RareEvent *event, const TrapCheck *trap_check,
                               Result *result, Error *error) {
    change_of_measure_weigh_downtime(&event->hybrid.change_of_measure);
    ReplicationPlan down = {event->plan, observe_downtime, .from = cycle->start,
                            .follows_outages = true};
    ReplicationPlan length = {
        {.problem = cycle, .bias = &BIAS_NONE}, observe_cycle, .from = cycle->start};

    Experiment experiment = experiment_of(
        cycle, event->splitting.splitter ? rare_event_sampler(event) : replication_sampler(&down));
    experiment.quantities[0].least = trap_check->downtime;
    experiment.quantities[experiment.quantity_count++] = common_quantity(&length, trap_check->time);
    experiment.combine = ratio;
    StopReason reason = experiment_run(&experiment, result, error);
    rare_event_report(event, result);
    warn_of_long_cycles(cycle, trap_check, result);
    return reason == STOP_STUCK ? refuse_trap("a run came to a halt", error)
                                : reason != STOP_FAILED;
}

/* In a net that comes to a halt, it is the probability that it does so in the goal. */
static bool sample_final_state(const Problem *no_taboo, Result *result, Error *error) {
    Problem problem = *no_taboo;
    problem.graph = study_side_graph(problem.study, problem.target, problem.deadline);
    ReplicationPlan plan = {
        {.problem = &problem, .bias = &BIAS_NONE}, observe_final_state, .from = problem.start};
    Experiment experiment = experiment_of(&problem, replication_sampler(&plan));
    experiment.quantities[0].sampler.binomial = !problem.variations;
    return experiment_run(&experiment, result, error) != STOP_FAILED;
}

bool sample_unavailability(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Problem no_taboo = *problem;
    no_taboo.target.taboo = study_taboo(problem->study, NULL, NULL);
    RegenerationState found;
    if (!regeneration_state_find(problem, no_taboo.target, false, &found, error))
        return false;
    if (found.deadlocks)
        return sample_final_state(&no_taboo, result, error);
    if (!found.recurs)
        return refuse_trap(net_first_delay(problem->net)
                               ? "trial runs had none in common at which every clock is new, so it "
                                 "does not regenerate"
                               : "trial runs had none in common",
                           error);
    Problem cycle = regeneration_state_problem(problem, found.marking, NULL);
    if (cycle.start == problem->start && sample_goal_is_out_of_reach(&cycle, result)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    TrapCheck from_start, trap_check;
    if (!trap_check_run(&cycle, problem->start, false, found.cycle_time, &from_start, error))
        return false;
    trap_check = from_start;
    if (cycle.start != problem->start &&
        !trap_check_run(&cycle, cycle.start, false, found.cycle_time, &trap_check, error))
        return false;
    if (from_start.trapped || trap_check.trapped) {
        char where[sizeof(MarkingName) + 32];
        snprintf(where, sizeof where, "it cannot from %s",
                 (trap_check.trapped ? trap_check : from_start).trap.text);
        return refuse_trap(where, error);
    }
    RareEvent event;
    bool sound = rare_event_prepare(&event, &cycle, scheme, error) &&
                 run_unavailability(&cycle, &event, &trap_check, result, error);
    rare_event_free(&event);
    return sound;
}
