#include "sim/guide/importance/change_of_measure.h"

#include "sim/guide/importance/level_pilot.h"
#include "sim/guide/importance/trial.h"
#include "sim/solve/numeric/growth.h"
#include "sim/tuning/samplers.h"

static bool is_good(Trial trial) {
    return fabs(trial.growth) <= APPROXIMATION_GOOD_GROWTH &&
           trial.spread <= APPROXIMATION_GOOD_SPREAD;
}

static bool run_trial(ChangeOfMeasure *change_of_measure, Trial *trial, Error *error) {
    Approximator *approximator = approximator_new(change_of_measure);
    bool sound = trial_run(change_of_measure->problem, approximator, trial, error);
    approximator_free(approximator);
    settings_trace(change_of_measure->problem->settings,
                   "trial of %s, power %.3g: the log of a hit's weight grows by %.3g and spreads "
                   "by %.3g, in %.0f steps%s",
                   !change_of_measure->profile.points.count ? "the routes"
                   : change_of_measure->tilt.slopes         ? "an exponential tilt"
                                                            : "the level profile",
                   change_of_measure->power, trial->growth, trial->spread, trial->steps,
                   trial->runs_cycle ? "; unbiased runs cycle" : "");
    change_of_measure->defence =
        fmax(change_of_measure->defence,
             DEFENCE_SHARE / (1 + (trial->steps > 0 ? trial->steps : PILOT_RUN_STEPS)));
    change_of_measure->trial_time = trial->time;
    change_of_measure->trial_rate = trial->goal_rate;
    return sound;
}

/* Routes miss paths that go back and forth, and ties among themselves, so their probability is too
 * low by some factor for each firing. A power below 1 corrects that. In a single queue it is
 * exact. */
static bool try_routes(ChangeOfMeasure *change_of_measure, Trial *trial, Error *error) {
    if (!run_trial(change_of_measure, trial, error))
        return false;
    change_of_measure->has_cycles = trial->met_cycles;
    if (change_of_measure->has_cycles && !run_trial(change_of_measure, trial, error))
        return false;
    for (unsigned i = 0;
         i < APPROXIMATION_MOST_ADJUSTMENTS && trial->spread <= 2 * APPROXIMATION_GOOD_SPREAD &&
         trial->log_start < 0 &&
         trial->growth > (i ? APPROXIMATION_GOOD_GROWTH / 2 : APPROXIMATION_GOOD_GROWTH);
         i++) {
        change_of_measure->power *= fmax(NEGLIGIBLE_SHARE, 1 + trial->growth / trial->log_start);
        if (!run_trial(change_of_measure, trial, error))
            return false;
    }
    return true;
}

/* Tries the level profile, and keeps the tilt fitted to it if that does better. */
static bool try_profile(ChangeOfMeasure *change_of_measure, Trial *trial, Error *error) {
    const Problem *problem = change_of_measure->problem;
    *trial = (Trial){.spread = INFINITY};
    ImportanceFunction function = {problem, .importance = goal_distance_automatic(problem)};
    if (!level_pilot_run(&change_of_measure->profile, &function, PILOT_CONDITIONAL, error))
        return error->kind != ERROR_FAULT;
    Trial tilted = *trial;
    if (!run_trial(change_of_measure, trial, error))
        return false;
    if (trial->spread > APPROXIMATION_GOOD_SPREAD / 2)
        change_of_measure->tilt = tilt_fit(problem, &change_of_measure->profile);
    if (change_of_measure->tilt.slopes && !run_trial(change_of_measure, &tilted, error))
        return false;
    if (tilted.spread + fabs(tilted.growth) / APPROXIMATION_TILT_GROWTH_DIVISOR < trial->spread)
        *trial = tilted;
    else
        tilt_free(&change_of_measure->tilt);
    return true;
}

/* A trial follows the approximation, so it does not see the paths that this underrates. Where paths
 * are long, those can hold nearly all of the answer. The level profile does see them. */
static bool may_miss_paths(const Problem *problem, Trial routes) {
    return routes.steps >= APPROXIMATION_LONG_PATH ||
           (zone_graph_summary(problem->graph).order == 0 &&
            routes.steps >= APPROXIMATION_LONG_PATH / 4.0);
}

static bool profile_is_better(const LevelProfile *profile, Trial by_profile, Trial routes) {
    if (!profile->points.count)
        return false;
    /* The profile was measured on unbiased runs, so its scale is right however wide its spread. */
    double seen = routes.log_start + routes.growth + routes.spread * routes.spread / 2;
    return routes.runs_cycle || routes.spread > 2 * APPROXIMATION_GOOD_SPREAD ||
           (!is_good(routes) && by_profile.spread <= routes.spread) ||
           profile->log_start - seen > APPROXIMATION_MISSED_PATHS;
}

/* The routes are tried first, unless each evaluation of them would take a search, or a choice
 * among many parts. */
bool change_of_measure_prepare(ChangeOfMeasure *change_of_measure, const Problem *problem,
                               Error *error) {
    *change_of_measure = (ChangeOfMeasure){
        problem, modules_find(problem->net, problem->target, problem->regeneration_state),
        .power = 1};
    bool routes_first = zone_summary_is_direct(zone_graph_summary(problem->graph)) ||
                        change_of_measure->modules.count > 1;
    Trial routes = {.spread = INFINITY}, profile;
    if (routes_first && !try_routes(change_of_measure, &routes, error))
        return false;
    if (is_good(routes) && !routes.runs_cycle && !may_miss_paths(problem, routes))
        return true;
    change_of_measure->rough = true;
    if (!try_profile(change_of_measure, &profile, error))
        return false;
    if (!routes_first && is_good(profile) && !profile.runs_cycle)
        return true;
    LevelProfile measured = change_of_measure->profile;
    change_of_measure->profile = (LevelProfile){0};
    bool sound = routes_first || try_routes(change_of_measure, &routes, error);
    if (profile_is_better(&measured, profile, routes))
        change_of_measure->profile = measured;
    else
        level_profile_free(&measured);
    settings_trace(problem->settings, "the value approximation is by %s",
                   change_of_measure->profile.points.count
                       ? "the level profile, since the routes spread more or miss paths"
                       : "the routes, since the level profile does no better");
    change_of_measure->cycles_remain = routes.runs_cycle;
    return sound;
}

bool change_of_measure_by_profile(ChangeOfMeasure *change_of_measure, const Problem *problem,
                                  Error *error) {
    *change_of_measure =
        (ChangeOfMeasure){problem, modules_find(problem->net, problem->target, NULL), .power = 1};
    Trial trial;
    return try_profile(change_of_measure, &trial, error);
}

void change_of_measure_take_profile(ChangeOfMeasure *change_of_measure, LevelProfile profile) {
    level_profile_free(&change_of_measure->profile);
    tilt_free(&change_of_measure->tilt);
    change_of_measure->profile = profile;
    change_of_measure->cycles_remain = false;
    change_of_measure->trial_time = 0;
}

bool change_of_measure_refine(ChangeOfMeasure *change_of_measure, Core *core,
                              Approximator *approximator, Error *error) {
    change_of_measure_forget_core(change_of_measure);
    if (!core_approximate_exits(core, approximator_source(approximator), error))
        return false;
    change_of_measure->core_values = core_values(core);
    change_of_measure->core = core;
    return true;
}

/* Where the horizon is short for the likely paths, short routes gain on long ones by more than any
 * correction of the approximation could matter. */
void change_of_measure_set_horizon(ChangeOfMeasure *change_of_measure, double horizon) {
    if (!change_of_measure->problem || horizon <= 0 ||
        change_of_measure->trial_time < (change_of_measure->rough ? 1 : NEGLIGIBLE_SHARE) * horizon)
        return;
    change_of_measure_forget_core(change_of_measure);
    level_profile_free(&change_of_measure->profile);
    change_of_measure->horizon_rate = 1 / horizon;
    change_of_measure->power = 1;
    change_of_measure->has_cycles = false;
}

void change_of_measure_weigh_downtime(ChangeOfMeasure *change_of_measure) {
    change_of_measure->usual_exit_rate =
        change_of_measure->rough ? 0
                                 : change_of_measure->trial_rate + change_of_measure->horizon_rate;
}

void change_of_measure_forget_core(ChangeOfMeasure *change_of_measure) {
    memory_free(change_of_measure->core_values);
    change_of_measure->core_values = NULL;
    change_of_measure->core = NULL;
}

void change_of_measure_free(ChangeOfMeasure *change_of_measure) {
    change_of_measure_forget_core(change_of_measure);
    level_profile_free(&change_of_measure->profile);
    tilt_free(&change_of_measure->tilt);
    modules_free(&change_of_measure->modules);
    *change_of_measure = (ChangeOfMeasure){0};
}
