#include "sim/measures/sampled.h"

#include "sim/importance/level_pilot.h"
#include "sim/sampling/walk.h"
#include "sim/tuning/samplers.h"

/* The routes take each delay for a rate. That is near enough where they are good; where they are
 * not, unbiased runs measure a level profile. */
static bool prepare_for_delays(RareEvent *event, const Problem *problem, double horizon,
                               Error *error) {
    ChangeOfMeasure *change_of_measure = &event->hybrid.change_of_measure;
    if (!change_of_measure_prepare(change_of_measure, problem, error))
        return false;
    ImportanceFunction function = {
        problem, change_of_measure->rough ? goal_distance_automatic(problem) : (GoalDistance){0},
        .horizon = horizon};
    LevelProfile profile = {0};
    Error ignored;
    if (change_of_measure->rough && level_pilot_run(&profile, &function, PILOT_PLAIN, &ignored))
        change_of_measure_take_profile(change_of_measure, profile);
    else
        level_profile_free(&profile);
    return true;
}

bool rare_event_prepare(RareEvent *event, const Problem *problem, Scheme scheme, Error *error) {
    *event = (RareEvent){.plan = {problem, scheme.bias ? scheme.bias : &BIAS_NONE,
                                  scheme.bias ? NULL : &event->hybrid.change_of_measure, NULL}};
    double horizon = measure_horizon(problem->measure);
    if (scheme.splitter)
        return splitting_prepare(&event->splitting, scheme.splitter, problem, horizon, error);
    if (scheme.bias)
        return true;
    return net_first_delay(problem->net) ? prepare_for_delays(event, problem, horizon, error)
                                         : hybrid_prepare_path(&event->hybrid, problem, error);
}

void rare_event_free(RareEvent *event) {
    hybrid_free(&event->hybrid);
    splitting_free(&event->splitting);
}

/* With the true values as the approximation, no path can be missing. */
static bool is_solved(const RareEvent *event) {
    return event->hybrid.change_of_measure.core &&
           core_is_within(&event->hybrid.core, HYBRID_SOLVED_PRECISION);
}

static RunOutcome observe_hit(Replication *replication, Observation *observation) {
    RunOutcome outcome = excursions_run(replication->excursions, replication->particle, INFINITY,
                                        false, &observation->unit, replication->error);
    observation_set(observation, 1, replication, replication->particle);
    return outcome;
}

Sampler rare_event_sampler(RareEvent *event) {
    const Problem *problem = event->plan.problem;
    if (event->splitting.splitter)
        return splitting_sampler(&event->splitting);
    if (is_solved(event))
        event->hybrid.change_of_measure.defence = 0;
    event->hits = (ReplicationPlan){event->plan, observe_hit, .from = problem->start};
    Sampler sampler = problem->variations || net_first_delay(problem->net)
                          ? replication_sampler(&event->hits)
                          : walk_sampler(&event->plan);
    sampler.binomial =
        !problem->variations && !event->plan.change_of_measure && !event->plan.bias->weigh;
    sampler.may_agree = is_solved(event);
    return sampler;
}

void rare_event_report(const RareEvent *event, Result *result) {
    if (event->splitting.splitter)
        splitting_describe(&event->splitting, result);
    else if (!is_solved(event) && event->hybrid.change_of_measure.horizon_rate == 0)
        hybrid_warn_of_cycles(&event->hybrid.change_of_measure, result);
}

bool sample_goal_is_out_of_reach(const Problem *problem, Result *result) {
    if (zone_graph_summary(problem->graph).order != INFINITE_DISTANCE)
        return false;
    result_warn(result, WARNING_OUT_OF_REACH, "no path leads to the goal%s; see 'spnrare check'",
                measure_has(problem->measure, TRAIT_TABOO) ? " without meeting the taboo set" : "");
    return true;
}

bool sample_reach(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    RareEvent event;
    bool sound = rare_event_prepare(&event, problem, scheme, error);
    if (sound) {
        Experiment experiment = experiment_of(problem, rare_event_sampler(&event));
        sound = experiment_run(&experiment, result, error) != STOP_FAILED;
        rare_event_report(&event, result);
    }
    rare_event_free(&event);
    return sound;
}
