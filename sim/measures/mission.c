/* The transient measures, which have a time bound T.
 *
 * Equation 10 of Reijsbergen et al. (2010) approximates a marking's value as that of its own
 * routes, plus the rate of failing from the regeneration state times the time that is left. Here
 * the second term is estimated without bias instead. A failure lies in some excursion from the
 * regeneration state, and these begin at that state's exit rate for as long as the net is there. So
 * a run draws one biased excursion, and multiplies its likelihood ratio by the time that an
 * unbiased run spends in the regeneration state early enough for that excursion to matter. If the
 * start is another marking, the excursion from the start is added.
 *
 * If T spans very many cycles, the share of time in the regeneration state is taken from a window
 * of cycles, not from all of T. That is off by a few cycles in all (Shahabuddin and Nakayama 1993),
 * which the interval allows for. */
#include "model/analysis/horizon.h"
#include "sim/measures/downtime.h"
#include "sim/measures/regeneration_state.h"
#include "sim/measures/sampled.h"
#include "sim/measures/trap_check.h"
#include "sim/tuning/samplers.h"

typedef struct {
    const Measure *measure;
    const Tokens *regeneration_state; /* or NULL */
    double window;                    /* 0 unless T is far */
} Mission;

/* Completes the observation of a particle that has come to its first failure. */
static RunOutcome go_on_from_failure(Replication *replication, bool biased,
                                     Observation *observation) {
    const Measure *measure = ((const Mission *)replication->plan->details)->measure;
    Particle *particle = replication->particle;
    Segment segment = {.horizon = measure->horizon};
    RunOutcome outcome = RUN_ENDED;
    double value = 1;
    if (measure_has(measure, TRAIT_DOWNTIME)) {
        outcome = downtime_sample_excess(replication, particle, biased, &observation->unit);
    } else if (!measure_has(measure, TRAIT_FIRST_PASSAGE)) {
        outcome = replication_outage(replication, particle, &segment);
        value = measure_has(measure, TRAIT_AVERAGED) && measure->horizon > 0
                    ? segment.downtime / measure->horizon
                    : segment.at_end;
    }
    observation_set(observation, value, replication, particle);
    return outcome;
}

static RunOutcome observe_unbiased(Replication *replication, Observation *observation) {
    const Measure *measure = ((const Mission *)replication->plan->details)->measure;
    Segment segment = {measure->horizon, .ends_in_goal = true, .ends_in_taboo = true};
    RunOutcome outcome = replication_segment(replication, replication->particle, &segment);
    if (outcome != RUN_ENDED ||
        !simulator_facts(&replication->simulator, replication->particle)->in_goal)
        return outcome;
    return go_on_from_failure(replication, false, observation);
}

static RunOutcome observe_from_start(Replication *replication, Observation *observation) {
    const Mission *mission = replication->plan->details;
    RunOutcome outcome =
        excursions_run(replication->excursions, replication->particle, mission->measure->horizon,
                       false, &observation->unit, replication->error);
    if (outcome != RUN_ENDED || wide_is_zero(observation->unit))
        return outcome;
    return go_on_from_failure(replication, true, observation);
}

/* The time that an unbiased run from the start, in `replication->other`, spent in the regeneration
 * state. */
typedef struct {
    double time, late_time; /* in all, and in the second half */
    double moment;          /* drawn uniformly from that time */
    bool at_end;
} Occupancy;

static bool restart_cycle(Replication *replication, Particle *particle) {
    Simulator *simulator = &replication->simulator;
    Node from = particle->node;
    particle->node = chain_node(&simulator->chain,
                                ((const Mission *)replication->plan->details)->regeneration_state);
    return !simulator->timers.count || clocks_arrive(&simulator->timers, &simulator->chain,
                                                     simulator_clocks(simulator, particle), from, 0,
                                                     particle->node, replication->error);
}

/* If `failure_ends`, a failure ends the run; in a window, it is followed by a new start in the
 * regeneration state. */
static RunOutcome measure_occupancy(Replication *replication, double horizon, bool failure_ends,
                                    Occupancy *occupancy) {
    const Mission *mission = replication->plan->details;
    Simulator *simulator = &replication->simulator;
    Particle *particle = replication->other;
    Node regeneration_state = chain_node(&simulator->chain, mission->regeneration_state);
    if (!simulator_place(simulator, particle, simulator->problem->net->initial, replication->error))
        return RUN_FAILED;
    for (uint64_t first = simulator->steps;
         particle->time < horizon || simulator->steps == first;) {
        if (simulator_is_full(simulator)) {
            if (!excursions_make_room(replication->excursions, replication->error))
                return RUN_FAILED;
            regeneration_state = chain_node(&simulator->chain, mission->regeneration_state);
        }
        const NodeFacts *facts = simulator_facts(simulator, particle);
        double from = particle->time;
        if (facts->in_goal && mission->window > 0) {
            if (!restart_cycle(replication, particle))
                return RUN_FAILED;
        } else if ((facts->in_goal && failure_ends) ||
                   (facts->in_taboo && particle->node != regeneration_state &&
                    simulator->steps > first)) {
            return RUN_ENDED;
        }
        bool there = particle->node == regeneration_state;
        uint64_t steps = simulator->steps;
        if (!simulator_step(simulator, particle, horizon, replication->error))
            return RUN_FAILED;
        if (there) {
            occupancy->time += particle->time - from;
            occupancy->late_time += fmax(0, particle->time - fmax(from, horizon / 2));
            double drawn = random_uniform(simulator->random) * occupancy->time;
            occupancy->moment = drawn <= particle->time - from ? from + drawn : occupancy->moment;
        }
        occupancy->at_end = there && simulator->steps == steps;
        RunOutcome outcome = run_outcome_check(simulator, first);
        if (outcome != RUN_ENDED || simulator->steps == steps)
            return outcome;
    }
    return RUN_ENDED;
}

/* The share of [0, horizon] that an unbiased run spends in the regeneration state; or, if `at_end`,
 * whether it ends there. */
static RunOutcome regeneration_share(Replication *replication, double horizon, bool at_end,
                                     double *share, double *moment) {
    const Mission *mission = replication->plan->details;
    bool far = mission->window > 0 && horizon > mission->window;
    bool failure_ends = measure_has(mission->measure, TRAIT_FIRST_PASSAGE) ||
                        measure_has(mission->measure, TRAIT_DOWNTIME);
    Occupancy occupancy = {0};
    RunOutcome outcome =
        measure_occupancy(replication, far ? mission->window : horizon, failure_ends, &occupancy);
    double late = far ? 2 * occupancy.late_time / mission->window : occupancy.at_end;
    *share = at_end        ? late
             : far         ? late + (occupancy.time - late * mission->window) / horizon
             : horizon > 0 ? occupancy.time / horizon
                           : 0;
    *moment = occupancy.moment;
    return outcome;
}

static RunOutcome observe_from_regeneration(Replication *replication, Observation *observation) {
    const Measure *measure = ((const Mission *)replication->plan->details)->measure;
    Particle *particle = replication->particle;
    RunOutcome outcome = excursions_run(replication->excursions, particle, measure->horizon, true,
                                        &observation->unit, replication->error);
    if (outcome != RUN_ENDED || wide_is_zero(observation->unit))
        return outcome;
    bool point = measure_has(measure, TRAIT_INSTANT);
    double age = particle->time, size = 1, share = 0, moment = 0;
    if (point || measure_has(measure, TRAIT_AVERAGED)) {
        Segment segment = {.horizon = measure->horizon};
        outcome = replication_outage(replication, particle, &segment);
        age = segment.down_at;
        size =
            point || segment.downtime == 0 ? segment.downtime : segment.downtime / measure->horizon;
    }
    size *= point ? 1 : measure->horizon - age;
    if (outcome == RUN_ENDED)
        outcome = regeneration_share(replication, fmax(0, measure->horizon - age), point, &share,
                                     &moment);
    /* Scores have mean 0, so subtracting a baseline from their factor lowers the variance without
     * bias. */
    double baseline = 1;
    if (outcome == RUN_ENDED && measure_has(measure, TRAIT_DOWNTIME)) {
        particle->time += moment;
        outcome = downtime_sample_excess(replication, particle, true, &observation->unit);
        baseline = 0;
    }
    observation_set(observation, size * (share - baseline), replication, replication->other);
    observation_set(observation, size * share, replication, particle);
    return outcome;
}

static RunOutcome observe_from_both(Replication *replication, Observation *observation) {
    const Mission *mission = replication->plan->details;
    Observation later = {.unit = WIDE_ONE};
    RunOutcome outcome = observe_from_start(replication, observation);
    if (outcome == RUN_ENDED)
        outcome = simulator_place(&replication->simulator, replication->particle,
                                  mission->regeneration_state, replication->error)
                      ? observe_from_regeneration(replication, &later)
                      : RUN_FAILED;
    Wide unit = wide_max(observation->unit, later.unit);
    if (wide_is_zero(unit))
        return outcome;
    double first = wide_ratio(observation->unit, unit), second = wide_ratio(later.unit, unit);
    observation->unit = unit;
    observation->value = first * observation->value + second * later.value;
    for (unsigned k = 0; k < replication->simulator.score_count; k++)
        observation->derivatives[k] =
            first * observation->derivatives[k] + second * later.derivatives[k];
    return outcome;
}

/* A window ignores earlier failures, so runs give the mean number of failures, or the downtime for
 * each unit of uptime. This turns either into a probability. */
static Wide to_probability(const void *context, const Wide *values) {
    const Mission *mission = context;
    double mean = wide_double(values[0]);
    if (mean < 1e-12)
        return values[0];
    return wide(measure_has(mission->measure, TRAIT_FIRST_PASSAGE) ? -expm1(-mean)
                                                                   : mean / (1 + mean));
}

/* A window of cycles stands for all of T only if no slow mode lies beyond it. Else it stays 0. */
static bool choose_window(const Problem *problem, const RegenerationState *found, Mission *mission,
                          Experiment *experiment, Error *error) {
    const Measure *measure = problem->measure;
    double precision = problem->settings->precision;
    double cycles = found->recurs && found->marking == problem->net->initial
                        ? measure->horizon / found->cycle_time
                        : 0;
    if (measure_has(measure, TRAIT_DOWNTIME) || !problem->regeneration_state ||
        cycles <= fmin(MISSION_ALWAYS_FAR_CYCLES,
                       fmax(MISSION_FAR_CYCLES, MISSION_FAR_CYCLES_PRECISION / precision)))
        return true;
    TrapCheck check;
    if (!trap_check_run(problem, problem->start, true, found->cycle_time, &check, error))
        return false;
    settings_trace(problem->settings,
                   "T spans %.3g cycles, and slow modes add about %.2g of their time", cycles,
                   check.slow_share);
    if (check.slow_share > MISSION_SLOW_SHARE * precision)
        return true;
    mission->window = MISSION_WINDOW_CYCLES * found->cycle_time;
    experiment->combine = to_probability;
    experiment->context = mission;
    experiment->error_bound = MISSION_ERROR_CYCLES / cycles + check.slow_share;
    return true;
}

static bool run_mission(const Problem *problem, RareEvent *event, const RegenerationState *found,
                        Result *result, Error *error) {
    const Measure *measure = problem->measure;
    Mission mission = {measure, found->marking, 0};
    bool at_regeneration = found->marking == problem->net->initial;
    ReplicationPlan plan = {event->plan,
                            !found->marking   ? observe_from_start
                            : at_regeneration ? observe_from_regeneration
                                              : observe_from_both,
                            problem->net->initial,
                            true,
                            &mission,
                            measure_has(measure, TRAIT_AVAILABILITY)};
    change_of_measure_set_horizon(&event->hybrid.change_of_measure, measure->horizon);
    if (!measure_has(measure, TRAIT_FIRST_PASSAGE))
        change_of_measure_weigh_downtime(&event->hybrid.change_of_measure);
    Experiment experiment =
        experiment_of(problem, event->splitting.splitter ? rare_event_sampler(event)
                                                         : replication_sampler(&plan));
    if (!choose_window(problem, found, &mission, &experiment, error) ||
        experiment_run(&experiment, result, error) == STOP_FAILED)
        return false;
    if (mission.window > 0 && !measure_has(measure, TRAIT_FIRST_PASSAGE) &&
        wide_double(result->estimate) > 2 * problem->settings->precision)
        result_warn(
            result, WARNING_LONG_RUN,
            "T spans so many cycles that the net was taken to be in its long-run state; "
            "if a repair can last as long as T, the estimate is low by up to half its own square");
    rare_event_report(event, result);
    return true;
}

static bool sample_unbiased(const Problem *problem, Result *result, Error *error) {
    Mission mission = {.measure = problem->measure};
    ReplicationPlan plan = {{.problem = problem, .bias = &BIAS_NONE},
                            observe_unbiased,
                            problem->start,
                            true,
                            .details = &mission};
    Experiment experiment = experiment_of(problem, replication_sampler(&plan));
    experiment.quantities[0].sampler.binomial =
        !measure_has(problem->measure, TRAIT_AVERAGED) && !problem->variations;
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
    RegenerationState found = {0};
    if (scheme.bias && scheme.bias->weigh)
        mission.target.end = horizon_mission_end(problem->net, problem->measure->horizon);
    if (!measure_has(problem->measure, TRAIT_TABOO)) {
        mission.target.taboo = study_taboo(problem->study, NULL, NULL);
        mission.regeneration_state = NULL;
    }
    if (scheme.bias != &BIAS_NONE && !scheme.splitter && !mission.regeneration_state &&
        !regeneration_state_find(problem, mission.target, true, &found, error))
        return false;
    if (found.marking && has_clock(problem->net, found.marking))
        found = (RegenerationState){0};
    if (found.marking)
        mission = regeneration_state_problem(&mission, found.marking, mission.target.taboo);
    else
        mission.graph = (scheme.bias == &BIAS_NONE ? study_side_graph : study_graph)(
            problem->study, mission.target, problem->deadline);
    if (mission.start == problem->start && sample_goal_is_out_of_reach(&mission, result)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    if (scheme.bias == &BIAS_NONE)
        return sample_unbiased(&mission, result, error);
    RareEvent event;
    bool sound = rare_event_prepare(&event, &mission, scheme, error) &&
                 run_mission(&mission, &event, &found, result, error);
    rare_event_free(&event);
    return sound;
}
