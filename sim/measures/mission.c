/* The measures with a time bound T.
 *
 * Equation 10 of Reijsbergen et al. (2010) guesses a marking's value as that of its own routes,
 * plus the rate of failing from home times the time that is left. Here the second term is not
 * guessed but counted. A failure lies in some excursion from home, and these begin at home's rate
 * for as long as the net is there. So a run draws one biased excursion, and multiplies its weight
 * by the time that a true run spends at home early enough for that excursion to matter. If the
 * start is not home, the excursion from the start is added. */
#include "sim/measures/downtime.h"
#include "sim/measures/home.h"
#include "sim/measures/sampled.h"

/* Past so many cycles, and so many over the precision, the share of time at home is taken from a
 * window of cycles, not from all of T. That is off by a few cycles in all (Shahabuddin and Nakayama
 * 1993), which the interval allows for. */
static const double FAR_CYCLES = 2000, FAR_CYCLES_FOR_PRECISION = 40, ALWAYS_FAR = 1e5;
static const double WINDOW_CYCLES = 100, CYCLES_OFF = 4;

typedef struct {
    const Measure *measure;
    const Tokens *home; /* or NULL */
    double window;      /* 0 unless T is far */
} Mission;

static bool is_hitting(const Measure *measure) {
    return measure->kind == MEASURE_REACH_BY || measure->kind == MEASURE_UNRELIABILITY;
}

/* What a particle that has come to its first failure is worth, with nothing before it. */
static RunOutcome go_on_from_failure(Episode *episode, bool until_home, bool biased, Worth *worth) {
    const Measure *measure = ((const Mission *)episode->plan->details)->measure;
    Particle *particle = episode->particle;
    Stretch stretch = {measure->horizon, .ends_in_taboo = until_home};
    RunOutcome outcome = RUN_ENDED;
    double value = 1;
    if (measure->kind == MEASURE_DOWNTIME_OVER) {
        outcome = outlast(episode, particle, biased, &worth->unit);
    } else if (!is_hitting(measure)) {
        outcome = episode_stretch(episode, particle, &stretch);
        value = measure->kind == MEASURE_INTERVAL_UNAVAILABILITY && measure->horizon > 0
                    ? stretch.downtime / measure->horizon
                    : world_facts(&episode->world, particle)->in_goal;
    }
    worth_settle(worth, value, episode, particle);
    return outcome;
}

static RunOutcome play_plainly(Episode *episode, Worth *worth) {
    const Measure *measure = ((const Mission *)episode->plan->details)->measure;
    Stretch stretch = {measure->horizon, .ends_in_goal = true, .ends_in_taboo = true};
    RunOutcome outcome = episode_stretch(episode, episode->particle, &stretch);
    if (outcome != RUN_ENDED || !world_facts(&episode->world, episode->particle)->in_goal)
        return outcome;
    return go_on_from_failure(episode, false, false, worth);
}

static RunOutcome play_from_start(Episode *episode, Worth *worth) {
    const Mission *mission = episode->plan->details;
    RunOutcome outcome =
        excursion_run(episode->excursions, episode->particle, mission->measure->horizon, false,
                      &worth->unit, episode->error);
    if (outcome != RUN_ENDED || wide_is_zero(worth->unit))
        return outcome;
    return go_on_from_failure(episode, true, true, worth);
}

/* What a true run from the start, in `episode->other`, did at home. */
typedef struct {
    double time, late_time; /* in all, and in the second half */
    double moment;          /* drawn evenly from that time */
    bool at_end;
} Presence;

static bool come_home(Episode *episode, Particle *particle) {
    World *world = &episode->world;
    Node from = particle->node;
    particle->node = chain_node(&world->chain, ((const Mission *)episode->plan->details)->home);
    return !world->timers.count ||
           clocks_arrive(&world->timers, &world->chain, world_clocks(world, particle), from, 0,
                         particle->node, episode->error);
}

/* A failure ends the run if `mortal`; in a window, it is followed by a new start at home. */
static RunOutcome watch_home(Episode *episode, double horizon, bool mortal, Presence *presence) {
    const Mission *mission = episode->plan->details;
    World *world = &episode->world;
    Particle *particle = episode->other;
    Node home = chain_node(&world->chain, mission->home);
    if (!world_place(world, particle, world->problem->net->initial, episode->error))
        return RUN_FAILED;
    for (uint64_t first = world->steps; particle->time < horizon || world->steps == first;) {
        const NodeFacts *facts = world_facts(world, particle);
        double from = particle->time;
        if (facts->in_goal && mission->window > 0) {
            if (!come_home(episode, particle))
                return RUN_FAILED;
        } else if ((facts->in_goal && mortal) ||
                   (facts->in_taboo && particle->node != home && world->steps > first)) {
            return RUN_ENDED;
        }
        bool there = particle->node == home;
        uint64_t steps = world->steps;
        if (!world_step(world, particle, horizon, episode->error))
            return RUN_FAILED;
        if (there) {
            presence->time += particle->time - from;
            presence->late_time += fmax(0, particle->time - fmax(from, horizon / 2));
            double drawn = random_uniform(world->random) * presence->time;
            presence->moment = drawn <= particle->time - from ? from + drawn : presence->moment;
        }
        presence->at_end = there && world->steps == steps;
        RunOutcome outcome = run_check(world, first);
        if (outcome != RUN_ENDED || world->steps == steps)
            return outcome;
    }
    return RUN_ENDED;
}

/* The share of [0, horizon] that a true run spends at home; or, if `at_end`, whether it ends there.
 */
static RunOutcome share_at_home(Episode *episode, double horizon, bool at_end, double *share,
                                double *moment) {
    const Mission *mission = episode->plan->details;
    bool far = mission->window > 0 && horizon > mission->window;
    bool mortal = is_hitting(mission->measure) || mission->measure->kind == MEASURE_DOWNTIME_OVER;
    Presence presence = {0};
    RunOutcome outcome = watch_home(episode, far ? mission->window : horizon, mortal, &presence);
    double late = far ? 2 * presence.late_time / mission->window : presence.at_end;
    *share = at_end        ? late
             : far         ? late + (presence.time - late * mission->window) / horizon
             : horizon > 0 ? presence.time / horizon
                           : 0;
    *moment = presence.moment;
    return outcome;
}

static RunOutcome play_from_home(Episode *episode, Worth *worth) {
    const Measure *measure = ((const Mission *)episode->plan->details)->measure;
    Particle *particle = episode->particle;
    RunOutcome outcome = excursion_run(episode->excursions, particle, measure->horizon, true,
                                       &worth->unit, episode->error);
    if (outcome != RUN_ENDED || wide_is_zero(worth->unit))
        return outcome;
    bool point = measure->kind == MEASURE_POINT_UNAVAILABILITY;
    double age = particle->time, size = 1, share = 0, moment = 0;
    if (point || measure->kind == MEASURE_INTERVAL_UNAVAILABILITY) {
        Stretch stretch = {measure->horizon, .ends_in_taboo = true};
        outcome = episode_stretch(episode, particle, &stretch);
        age = stretch.down_at;
        size =
            point || stretch.downtime == 0 ? stretch.downtime : stretch.downtime / measure->horizon;
    }
    size *= point ? 1 : measure->horizon - age;
    if (outcome == RUN_ENDED)
        outcome = share_at_home(episode, fmax(0, measure->horizon - age), point, &share, &moment);
    /* Scores have mean 0, so a constant may be taken from their factor, to spare its noise. */
    double baseline = 1;
    if (outcome == RUN_ENDED && measure->kind == MEASURE_DOWNTIME_OVER) {
        particle->time += moment;
        outcome = outlast(episode, particle, true, &worth->unit);
        baseline = 0;
    }
    worth_settle(worth, size * (share - baseline), episode, episode->other);
    worth_settle(worth, size * share, episode, particle);
    return outcome;
}

static RunOutcome play_from_both(Episode *episode, Worth *worth) {
    const Mission *mission = episode->plan->details;
    Worth later = {.unit = WIDE_ONE};
    RunOutcome outcome = play_from_start(episode, worth);
    if (outcome == RUN_ENDED)
        outcome = world_place(&episode->world, episode->particle, mission->home, episode->error)
                      ? play_from_home(episode, &later)
                      : RUN_FAILED;
    Wide unit = wide_max(worth->unit, later.unit);
    if (wide_is_zero(unit))
        return outcome;
    double first = wide_ratio(worth->unit, unit), second = wide_ratio(later.unit, unit);
    worth->unit = unit;
    worth->value = first * worth->value + second * later.value;
    for (unsigned k = 0; k < episode->world.score_count; k++)
        worth->changes[k] = first * worth->changes[k] + second * later.changes[k];
    return outcome;
}

/* A window knows nothing of failures before it, so runs give the mean number of failures, or the
 * downtime for each unit of time up. */
static Wide saturate(const void *context, const Wide *values) {
    const Mission *mission = context;
    double mean = wide_double(values[0]);
    if (mean < 1e-12)
        return values[0];
    return wide(is_hitting(mission->measure) ? -expm1(-mean) : mean / (1 + mean));
}

static bool run_mission(const Problem *problem, Steering *steering, const Home *home,
                        Result *result, Error *error) {
    const Measure *measure = problem->measure;
    Mission mission = {measure, home->marking, 0};
    bool at_home = home->marking == problem->net->initial;
    EpisodePlan plan = {steering->plan,
                        !home->marking ? play_from_start
                        : at_home      ? play_from_home
                                       : play_from_both,
                        problem->net->initial, true, &mission};
    guide_mind_horizon(&steering->hybrid.guide, measure->horizon);
    if (!is_hitting(measure))
        guide_weigh_downtime(&steering->hybrid.guide);
    Experiment experiment = experiment_of(
        problem, steering->splitting.splitter ? steering_hits(steering) : episode_sampler(&plan));
    double cycles = home->recurs && at_home ? measure->horizon / home->cycle_time : 0;
    if (measure->kind != MEASURE_DOWNTIME_OVER && problem->home &&
        cycles > fmin(ALWAYS_FAR,
                      fmax(FAR_CYCLES, FAR_CYCLES_FOR_PRECISION / problem->settings->precision))) {
        mission.window = WINDOW_CYCLES * home->cycle_time;
        experiment.combine = saturate;
        experiment.context = &mission;
        experiment.slack = CYCLES_OFF / cycles;
    }
    if (experiment_run(&experiment, result, error) == STOP_FAILED)
        return false;
    if (mission.window > 0 && !is_hitting(measure) &&
        wide_double(result->estimate) > 2 * problem->settings->precision)
        result_warn(
            result, "long-run",
            "T spans so many cycles that the net was taken to be in its long-run state; "
            "if a repair can last as long as T, the estimate is low by up to half its own square");
    steering_report(steering, result);
    return true;
}

static bool sample_plainly(const Problem *problem, Result *result, Error *error) {
    Mission mission = {.measure = problem->measure};
    EpisodePlan plan = {
        {.problem = problem, .bias = &BIAS_NONE}, play_plainly, problem->start, true, &mission};
    Experiment experiment = experiment_of(problem, episode_sampler(&plan));
    experiment.parts[0].sampler.binomial =
        problem->measure->kind != MEASURE_INTERVAL_UNAVAILABILITY && !problem->variations;
    return experiment_run(&experiment, result, error) != STOP_FAILED;
}

/* Excursions must begin at a constant rate. */
static bool has_clock(const Net *net, const Tokens *marking) {
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY &&
            transition_allowed(&net->transitions[t], marking))
            return true;
    return false;
}

bool sample_mission(const Problem *problem, Scheme scheme, Result *result, Error *error) {
    Problem mission = *problem;
    Home home = {0};
    if (problem->measure->kind != MEASURE_REACH_BY) {
        mission.target.taboo = study_taboo(problem->study, NULL, NULL);
        mission.home = NULL;
    }
    if (scheme.bias != &BIAS_NONE && !scheme.splitter && !mission.home &&
        !home_find(problem, mission.target, true, &home, error))
        return false;
    if (home.marking && has_clock(problem->net, home.marking))
        home = (Home){0};
    if (home.marking)
        mission = home_problem(problem, home.marking, mission.target.taboo);
    else
        mission.graph = (scheme.bias == &BIAS_NONE ? study_side_graph : study_graph)(
            problem->study, mission.target, problem->deadline);
    if (mission.start == problem->start && goal_is_out_of_reach(&mission, result)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    if (scheme.bias == &BIAS_NONE)
        return sample_plainly(&mission, result, error);
    Steering steering;
    bool sound = steering_prepare(&steering, &mission, scheme, error) &&
                 run_mission(&mission, &steering, &home, result, error);
    steering_free(&steering);
    return sound;
}
