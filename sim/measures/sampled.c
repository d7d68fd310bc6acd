#include "sim/measures/sampled.h"

#include "sim/sampling/walk.h"

/* The guide takes each delay for a rate. That is near enough where the routes are good; where they
 * are not, true runs measure the ladder. */
static bool guide_delays(Steering *steering, const Problem *problem, double horizon, Error *error) {
    Guide *guide = &steering->hybrid.guide;
    if (!guide_prepare(guide, problem, error))
        return false;
    Slope slope = {problem, guide->rough ? importance_automatic(problem) : (Importance){0}, NULL,
                   horizon};
    Levels levels = {0};
    Error ignored;
    if (guide->rough && levels_find(&levels, &slope, &ignored)) {
        guide_take_ladder(guide, levels.ladder);
        levels.ladder = (Ladder){0};
    }
    levels_free(&levels);
    return true;
}

bool steering_prepare(Steering *steering, const Problem *problem, Scheme scheme, Error *error) {
    *steering = (Steering){.plan = {problem, scheme.bias ? scheme.bias : &BIAS_NONE,
                                    scheme.bias ? NULL : &steering->hybrid.guide, NULL}};
    double horizon =
        MEASURE_FORMS[problem->measure->kind].arguments ? problem->measure->horizon : INFINITY;
    if (scheme.splitter)
        return splitting_prepare(&steering->splitting, scheme.splitter, problem, horizon, error);
    if (scheme.bias)
        return true;
    return net_first_delay(problem->net) ? guide_delays(steering, problem, horizon, error)
                                         : path_prepare(&steering->hybrid, problem, error);
}

void steering_free(Steering *steering) {
    hybrid_free(&steering->hybrid);
    splitting_free(&steering->splitting);
}

/* With the true values for a guess, no path can be missing. */
static bool is_solved(const Steering *steering) {
    return steering->hybrid.guide.core && core_is_within(&steering->hybrid.core, 1e-6);
}

static RunOutcome play_hit(Episode *episode, Worth *worth) {
    RunOutcome outcome = excursion_run(episode->excursions, episode->particle, INFINITY, false,
                                       &worth->unit, episode->error);
    worth_settle(worth, 1, episode, episode->particle);
    return outcome;
}

Sampler steering_hits(Steering *steering) {
    const Problem *problem = steering->plan.problem;
    if (steering->splitting.splitter)
        return splitting_sampler(&steering->splitting);
    steering->hits = (EpisodePlan){steering->plan, play_hit, .from = problem->start};
    Sampler sampler = problem->variations || net_first_delay(problem->net)
                          ? episode_sampler(&steering->hits)
                          : walk_sampler(&steering->plan);
    sampler.binomial = !problem->variations && !steering->plan.guide && !steering->plan.bias->weigh;
    sampler.may_agree = is_solved(steering);
    return sampler;
}

void steering_report(const Steering *steering, Result *result) {
    if (steering->splitting.splitter)
        splitting_describe(&steering->splitting, result);
    else if (!is_solved(steering) && steering->hybrid.guide.urgency == 0)
        warn_of_cycles(&steering->hybrid.guide, result);
}

bool goal_is_out_of_reach(const Problem *problem, Result *result) {
    if (zone_graph_summary(problem->graph).order != INFINITE_DISTANCE)
        return false;
    result_warn(result, "out-of-reach", "no path leads to the goal%s; see 'spnrare check'",
                MEASURE_FORMS[problem->measure->kind].uses_taboo ? " without meeting the taboo set"
                                                                 : "");
    return true;
}

bool sample_reach(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Steering steering;
    bool sound = steering_prepare(&steering, problem, scheme, error);
    if (sound) {
        Experiment experiment = experiment_of(problem, steering_hits(&steering));
        sound = experiment_run(&experiment, result, error) != STOP_FAILED;
        steering_report(&steering, result);
    }
    steering_free(&steering);
    return sound;
}
