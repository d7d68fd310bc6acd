#include "sim/measures/sampled.h"

#include "sim/sampling/walk.h"

bool steering_prepare(Steering *steering, const Problem *problem, const Bias *bias, Error *error) {
    *steering = (Steering){
        .plan = {problem, bias ? bias : &BIAS_NONE, bias ? NULL : &steering->hybrid.guide, NULL}};
    return bias || path_prepare(&steering->hybrid, problem, error);
}

void steering_free(Steering *steering) {
    hybrid_free(&steering->hybrid);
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
    steering->hits = (EpisodePlan){steering->plan, play_hit, .from = problem->start};
    Sampler sampler =
        problem->variations ? episode_sampler(&steering->hits) : walk_sampler(&steering->plan);
    sampler.may_agree = is_solved(steering);
    return sampler;
}

void steering_warn(const Steering *steering, Result *result) {
    if (!is_solved(steering))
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

bool sample_reach(const Problem *problem, const Bias *bias, Result *result, Error *error) {
    Steering steering;
    bool sound = steering_prepare(&steering, problem, bias, error);
    if (sound) {
        Experiment experiment = experiment_of(problem, steering_hits(&steering));
        sound = experiment_run(&experiment, result, error) != STOP_FAILED;
        steering_warn(&steering, result);
    }
    steering_free(&steering);
    return sound;
}
