/* mttf and unavailability, as ratios over the cycles from a home (Goyal et al. 1992). The rare part
 * is sampled with a bias, and the common part, in runs of its own, without. */
#include "sim/measures/foresight.h"
#include "sim/measures/home.h"
#include "sim/measures/sampled.h"
#include "zones/dead.h"

#include <stdio.h>

static RunOutcome play_time(Episode *episode, Worth *worth, bool ends_in_goal) {
    Stretch stretch = {INFINITY, ends_in_goal, .ends_in_taboo = true};
    RunOutcome outcome = episode_stretch(episode, episode->particle, &stretch);
    memcpy(worth->changes, stretch.time_changes, sizeof worth->changes);
    worth_settle(worth, episode->particle->time, episode, episode->particle);
    return outcome;
}

static RunOutcome play_cycle(Episode *episode, Worth *worth) {
    return play_time(episode, worth, false);
}

static RunOutcome play_cycle_or_failure(Episode *episode, Worth *worth) {
    return play_time(episode, worth, true);
}

static RunOutcome play_homecoming(Episode *episode, Worth *worth) {
    Stretch stretch = {INFINITY, .ends_in_goal = true, .ends_in_taboo = true};
    RunOutcome outcome = episode_stretch(episode, episode->particle, &stretch);
    worth_settle(worth, world_facts(&episode->world, episode->particle)->in_taboo, episode,
                 episode->particle);
    return outcome;
}

/* Biased up to the first failure, and true from there on. */
static RunOutcome play_downtime(Episode *episode, Worth *worth) {
    RunOutcome outcome = excursion_run(episode->excursions, episode->particle, INFINITY, false,
                                       &worth->unit, episode->error);
    if (outcome != RUN_ENDED || wide_is_zero(worth->unit))
        return outcome;
    Stretch stretch = {INFINITY, .ends_in_taboo = true};
    episode->particle->time = 0; /* so that a short downtime keeps its digits */
    outcome = episode_stretch(episode, episode->particle, &stretch);
    memcpy(worth->changes, stretch.downtime_changes, sizeof worth->changes);
    worth_settle(worth, stretch.downtime, episode, episode->particle);
    return outcome;
}

static RunOutcome play_to_a_halt(Episode *episode, Worth *worth) {
    Stretch stretch = {.horizon = INFINITY};
    RunOutcome outcome = episode_stretch(episode, episode->particle, &stretch);
    worth_settle(worth, world_facts(&episode->world, episode->particle)->in_goal, episode,
                 episode->particle);
    return outcome == RUN_STUCK ? RUN_ENDED : outcome;
}

/* A mean time may well be the same in every run. */
static Part common_part(const EpisodePlan *plan, Wide least) {
    Part part = {.sampler = episode_sampler(plan), .least = least};
    part.sampler.may_agree = true;
    return part;
}

static Wide ratio(const void *context, const Wide *values) {
    (void)context;
    return wide_divide(values[0], values[1]);
}

/* The parts: the probability of failing in a cycle, and the time until that or its end; then, if
 * the start is not home, the time until home or failure, and the probability that it is home. */
static Wide time_to_failure(const void *context, const Wide *values) {
    const Experiment *experiment = context;
    Wide from_home = wide_divide(values[1], values[0]);
    return experiment->part_count == 2 ? from_home
                                       : wide_add(values[2], wide_multiply(values[3], from_home));
}

static bool never_fails(Result *result, const char *how) {
    result_set_certain(result, WIDE_INFINITY);
    result->warning_count = 0;
    result_warn(result, "may-never-fail", "the mean is infinite, since the goal may never come: %s",
                how);
    return true;
}

static bool run_mttf(const Problem *cycle, Steering *steering, Wide least_time, Result *result,
                     Error *error) {
    const Tokens *initial = cycle->net->initial;
    Plan plain = {.problem = cycle, .bias = &BIAS_NONE};
    EpisodePlan plans[] = {{plain, play_cycle_or_failure, .from = cycle->start},
                           {plain, play_cycle_or_failure, .from = initial},
                           {plain, play_homecoming, .from = initial}};
    Experiment experiment = experiment_of(cycle, steering_hits(steering));
    /* Without repair, every cycle fails. */
    experiment.parts[0].sampler.may_agree = true;
    experiment.part_count = cycle->start == initial ? 2 : 4;
    for (unsigned i = 1; i < experiment.part_count; i++)
        experiment.parts[i] = common_part(&plans[i - 1], i == 1 ? least_time : WIDE_ZERO);
    experiment.combine = time_to_failure;
    experiment.context = &experiment;
    experiment.range.high = WIDE_INFINITY;
    Verdict verdict = experiment_run(&experiment, result, error);
    if (verdict == STOP_STUCK)
        return never_fails(result, "a run came to a halt outside it");
    steering_report(steering, result);
    return verdict != STOP_FAILED;
}

bool sample_mttf(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Problem endless = *problem;
    endless.target.taboo = study_taboo(problem->study, NULL, NULL);
    Foresight foresight;
    Home home;
    if (!foresee(&endless, problem->start, true, &foresight, error))
        return false;
    if (foresight.trapped ||
        dead_end_is_reachable(study_side_graph(problem->study, endless.target, problem->deadline),
                              problem->deadline)) {
        if (!net_first_delay(problem->net))
            return never_fails(result, "the net can reach markings from which it is out of reach");
        result_warn(result, "may-be-infinite",
                    "the mean is infinite if the clocks allow the firings that lead to where the "
                    "goal is out of reach");
    }
    if (!home_find(problem, endless.target, true, &home, error))
        return false;
    Problem cycle = home_problem(problem, home.marking ? home.marking : problem->start, NULL);
    Steering steering = {0};
    bool sound = foresee(&cycle, cycle.start, true, &foresight, error) &&
                 steering_prepare(&steering, &cycle, scheme, error) &&
                 run_mttf(&cycle, &steering, foresight.time, result, error);
    steering_free(&steering);
    return sound;
}

static bool refuse_trap(const char *where, Error *error) {
    return fail(
        error, NOWHERE,
        "the net does not always come back to one marking (%s), so its unavailability cannot "
        "be sampled by cycles; use --method exact, or ask for point_unavailability(T)",
        where);
}

static bool run_unavailability(const Problem *cycle, Steering *steering, const Foresight *foresight,
                               Result *result, Error *error) {
    guide_weigh_downtime(&steering->hybrid.guide);
    EpisodePlan down = {steering->plan, play_downtime, .from = cycle->start};
    EpisodePlan length = {{.problem = cycle, .bias = &BIAS_NONE}, play_cycle, .from = cycle->start};
    steering->splitting.counts_downtime = true;
    Experiment experiment = experiment_of(
        cycle, steering->splitting.splitter ? steering_hits(steering) : episode_sampler(&down));
    experiment.parts[0].least = foresight->downtime;
    experiment.parts[experiment.part_count++] = common_part(&length, foresight->time);
    experiment.combine = ratio;
    Verdict verdict = experiment_run(&experiment, result, error);
    steering_report(steering, result);
    return verdict == STOP_STUCK ? refuse_trap("a run came to a halt", error)
                                 : verdict != STOP_FAILED;
}

/* In a net that comes to a halt, it is the probability that it does so in the goal. */
static bool sample_final_state(const Problem *endless, Result *result, Error *error) {
    Problem problem = *endless;
    problem.graph = study_side_graph(problem.study, problem.target, problem.deadline);
    EpisodePlan plan = {
        {.problem = &problem, .bias = &BIAS_NONE}, play_to_a_halt, .from = problem.start};
    Experiment experiment = experiment_of(&problem, episode_sampler(&plan));
    experiment.parts[0].sampler.binomial = !problem.variations;
    return experiment_run(&experiment, result, error) != STOP_FAILED;
}

bool sample_unavailability(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Problem endless = *problem;
    endless.target.taboo = study_taboo(problem->study, NULL, NULL);
    Home home;
    if (!home_find(problem, endless.target, false, &home, error))
        return false;
    if (home.deadlocks)
        return sample_final_state(&endless, result, error);
    if (!home.recurs)
        return refuse_trap(net_first_delay(problem->net)
                               ? "trial runs had none in common at which every clock is new, so it "
                                 "does not regenerate"
                               : "trial runs had none in common",
                           error);
    Problem cycle = home_problem(problem, home.marking, NULL);
    if (cycle.start == problem->start && goal_is_out_of_reach(&cycle, result)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    Foresight from_start, foresight;
    if (!foresee(&cycle, problem->start, false, &from_start, error))
        return false;
    foresight = from_start;
    if (cycle.start != problem->start && !foresee(&cycle, cycle.start, false, &foresight, error))
        return false;
    if (from_start.trapped || foresight.trapped) {
        char where[sizeof(MarkingName) + 32];
        snprintf(where, sizeof where, "it cannot from %s",
                 (foresight.trapped ? foresight : from_start).trap.text);
        return refuse_trap(where, error);
    }
    Steering steering;
    bool sound = steering_prepare(&steering, &cycle, scheme, error) &&
                 run_unavailability(&cycle, &steering, &foresight, result, error);
    steering_free(&steering);
    return sound;
}
