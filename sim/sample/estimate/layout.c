#include "sim/sample/estimate/layout.h"

#include "model/analysis/horizon.h"
#include "model/net/delay.h"
#include "model/net/fingerprint.h"
#include "sim/problem/journal.h"
#include "sim/problem/study.h"
#include "sim/tuning/samplers.h"
#include "zones/dead.h"
#include "zones/graph.h"

#include <string.h>

bool layout_goal_is_out_of_reach(const Problem *problem, Result *result) {
    if (problem->start != problem->net->initial ||
        zone_graph_summary(problem->graph).order != INFINITE_DISTANCE)
        return false;
    result_set_certain(result, WIDE_ZERO);
    result_warn(result, WARNING_OUT_OF_REACH, "no path leads to the goal%s; see 'spnrare check'",
                measure_has(problem->measure, TRAIT_TABOO) ? " without meeting the taboo set" : "");
    return true;
}

bool layout_never_fails(Result *result, const char *how) {
    result_set_certain(result, WIDE_INFINITY);
    result->warning_count = 0;
    result_warn(result, WARNING_MAY_NEVER_FAIL,
                "the mean is infinite, since the goal may never come: %s", how);
    return true;
}

/* For a net that has a trap. Returns whether that settles its mean time, as it does in a CTMC. */
static bool is_infinite(const Problem *problem, Result *result) {
    if (!net_first_delay(problem->net))
        return layout_never_fails(result,
                                  "the net can reach markings from which it is out of reach");
    result_warn(result, WARNING_MAY_BE_INFINITE,
                "the mean is infinite if the clocks allow the firings that lead to where the goal "
                "is out of reach");
    return false;
}

static bool has_trait(const Layout *layout, unsigned traits) {
    return layout->kind->traits & traits;
}

static bool is_unguided(const Layout *layout) {
    return !has_trait(layout, GUIDE_BIASES | GUIDE_SPLITS);
}

/* Plain runs gain too little by it to be worth a zone graph, unless they are all that is asked for.
 */
static bool stores_markings(Layout *layout) {
    const Problem *problem = &layout->problem;
    if (has_trait(layout, GUIDE_HAS_BASE))
        return false;
    if (has_trait(layout, GUIDE_BIASES) || problem->variations)
        return true;
    return !(is_unguided(layout) &&
             (problem->net->reward || problem->settings->curve || problem->settings->is_chosen)) &&
           !survey_seldom_recurs(layout->survey, problem);
}

static bool has_clock(const Net *net, const Tokens *marking) {
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY &&
            transition_allowed(&net->transitions[t], marking))
            return true;
    return false;
}

/* A mission's excursions must begin at a constant rate. */
static bool lay_out_mission(Layout *layout, Result *result, Error *error) {
    Problem *problem = &layout->problem;
    RegenerationState *found = &layout->regeneration;
    if (has_trait(layout, GUIDE_BY_ORDERS))
        problem->target.end = horizon_mission_end(problem->net, problem->measure->horizon);
    if (has_trait(layout, GUIDE_BIASES) && !problem->regeneration_state &&
        !regeneration_state_find(problem, true, false, found, error))
        return false;
    if (found->marking && !has_clock(problem->net, found->marking)) {
        *problem = regeneration_state_problem(problem, found->marking);
        layout->estimator = &ESTIMATE_MISSION;
    } else {
        problem->graph = (is_unguided(layout) ? study_side_graph : study_graph)(
            problem->study, problem->target, problem->deadline);
    }
    if (layout_goal_is_out_of_reach(problem, result))
        layout->estimator = NULL;
    return true;
}

/* Of one excursion, which ends in the base. */
static Course excursion_course(const Problem *problem) {
    bool goal_ends = measure_has(problem->measure, TRAIT_FIRST_PASSAGE);
    return (Course){goal_ends ? PAYS_HIT : PAYS_EARNINGS, INFINITY, goal_ends, .taboo_ends = true,
                    .must_go_on = !goal_ends};
}

static bool refuse_cycles(const char *why, ErrorKind kind, Error *error) {
    error_refuse(error, NOWHERE,
                 "the net does not always come back to one marking (%s), so its long run cannot be "
                 "sampled by cycles; use --method ce or exact, or ask for point_unavailability(T)",
                 why);
    error->kind = kind;
    return false;
}

/* Runs could not show a trap that they seldom fall into. */
static bool check_traps(Layout *layout, Error *error) {
    const Problem *cycle = &layout->problem;
    bool goal_ends = measure_has(cycle->measure, TRAIT_FIRST_PASSAGE);
    const Tokens *starts[] = {cycle->net->initial, cycle->start};
    for (size_t i = goal_ends || cycle->start == cycle->net->initial; i < LENGTH(starts); i++) {
        if (!trap_check_run(cycle, starts[i], goal_ends, layout->regeneration.cycle_time,
                            &layout->traps, error))
            return false;
        char why[sizeof(MarkingName) + 32];
        snprintf(why, sizeof why, "it cannot from %s", layout->traps.trap.text);
        if (layout->traps.trapped && !goal_ends)
            return refuse_cycles(
                why, has_trait(layout, GUIDE_BIASES) ? ERROR_REFUSED : ERROR_NO_REGENERATION,
                error);
    }
    return true;
}

static bool lay_out_cycles(Layout *layout, Result *result, Error *error) {
    Problem *problem = &layout->problem;
    RegenerationState *found = &layout->regeneration;
    bool goal_ends = measure_has(problem->measure, TRAIT_FIRST_PASSAGE);
    if (goal_ends &&
        dead_end_is_reachable(study_side_graph(problem->study, problem->target, problem->deadline),
                              problem->deadline) &&
        is_infinite(problem, result)) {
        layout->estimator = NULL;
        return true;
    }
    if (!regeneration_state_find(problem, goal_ends, false, found, error))
        return false;
    /* In a net that comes to a halt, the long run is the state in which it does. */
    layout->is_plain = !goal_ends && found->deadlocks;
    if (layout->is_plain)
        return true;
    if (!goal_ends && !found->recurs)
        return refuse_cycles("trial runs had none in common", ERROR_NO_REGENERATION, error);
    *problem =
        regeneration_state_problem(problem, found->marking ? found->marking : problem->start);
    layout->course = excursion_course(problem);
    layout->estimator =
        !goal_ends && layout_goal_is_out_of_reach(problem, result) ? NULL : &ESTIMATE_BY_CYCLES;
    return !layout->estimator || check_traps(layout, error);
}

/* The base of a guide that has none is a marking that recurs, whatever its clocks. */
static bool choose_base(Layout *layout, Error *error) {
    Problem *problem = &layout->problem;
    if (!regeneration_state_find(problem, measure_has(problem->measure, TRAIT_FIRST_PASSAGE), true,
                                 &layout->regeneration, error))
        return false;
    if (!layout->regeneration.marking)
        return refuse_cycles("trial runs had none in common", ERROR_REFUSED, error);
    *problem = regeneration_state_problem(problem, layout->regeneration.marking);
    return true;
}

static bool lay_out_windows(Layout *layout, Error *error) {
    Problem *problem = &layout->problem;
    bool long_run = measure_has(problem->measure, TRAIT_LONG_RUN),
         goal_ends = measure_has(problem->measure, TRAIT_FIRST_PASSAGE);
    if (goal_ends && is_unguided(layout))
        return true;
    if (!survey_warm_up(layout->survey, problem, error))
        return false;
    const WarmUp *warm_up = layout->warm_up = &layout->survey->warm_up;
    bool settles = warm_up->kind == WARM_UP_SETTLES,
         is_guided =
             settles && (has_trait(layout, GUIDE_SPLITS) ||
                         (has_trait(layout, GUIDE_BIASES) && warm_up->goal_share < COMMON_SHARE));
    layout->is_plain = long_run && !is_guided;
    if (!is_guided && (!long_run || goal_ends || !settles))
        return true;
    layout->estimator = &ESTIMATE_BY_WINDOWS;
    layout->window = WINDOW_LENGTH * warm_up->time;
    layout->course = excursion_course(problem);
    if (is_guided && has_trait(layout, GUIDE_BIASES)) {
        layout->course.must_go_on |= has_trait(layout, GUIDE_HAS_BASE);
        return has_trait(layout, GUIDE_HAS_BASE) || choose_base(layout, error);
    }
    layout->course.horizon = WINDOW_START * warm_up->time + layout->window;
    layout->course.timed = is_guided;
    return true;
}

/* The value at an instant of a periodic net never settles. */
static bool horizon_is_far(Layout *layout) {
    const Problem *problem = &layout->problem;
    for (const Transition *t = problem->net->transitions;
         t < problem->net->transitions + problem->net->transition_count; t++)
        if (measure_has(problem->measure, TRAIT_INSTANT) && t->timing == TIMING_DELAY &&
            delay_is_fixed(&t->delay))
            return false;
    return !measure_has(problem->measure, TRAIT_TABOO | TRAIT_DOWNTIME) &&
           survey_length(layout->survey, problem) > FAR_STEPS;
}

static bool lay_out_long_run(Layout *layout, bool may_regenerate, Result *result, Error *error) {
    Problem asked = layout->problem;
    Course course = layout->course;
    if (measure_has(asked.measure, TRAIT_MEAN_TIME) && survey_is_trapped(layout->survey, &asked) &&
        is_infinite(&asked, result)) {
        layout->estimator = NULL;
        return true;
    }
    /* Cycles begin where nothing is earned, and that may be rare if the start earns. */
    may_regenerate &= !asked.net->reward || measure_has(asked.measure, TRAIT_FIRST_PASSAGE) ||
                      !expr_holds(asked.target.goal, asked.start);
    /* A stopped run goes on as it began. */
    unsigned format = journal_saved_format(&asked, result->method);
    if (may_regenerate &&
        (format && format < JOURNAL_FORMAT ? journal_saved_by_cycles(&asked, result->method)
                                           : stores_markings(layout))) {
        if (lay_out_cycles(layout, result, error))
            return true;
        /* Without clocks, a bias would find no base either, and plain runs are a method apart. */
        if (error->kind != ERROR_NO_REGENERATION || asked.variations ||
            (asked.settings->is_chosen && has_trait(layout, GUIDE_BIASES) &&
             !net_first_delay(asked.net)))
            return false;
    }
    *layout = (Layout){layout->kind, layout->survey, &ESTIMATE_DIRECTLY, asked, .course = course};
    return lay_out_windows(layout, error);
}

bool layout_choose(Layout *layout, const GuideKind *kind, RunSurvey *survey, const Problem *problem,
                   bool may_regenerate, Result *result, Error *error) {
    *layout = (Layout){kind, survey, &ESTIMATE_DIRECTLY, problem_as_asked(problem),
                       .course = course_of(problem)};
    layout->problem.graph = NULL;
    if (measure_has(problem->measure, TRAIT_LONG_RUN))
        return lay_out_long_run(layout, may_regenerate, result, error);
    if (!measure_has(problem->measure, TRAIT_HORIZON)) {
        layout->problem.graph = stores_markings(layout) ? problem->graph : NULL;
        return true;
    }
    if (has_trait(layout, GUIDE_HAS_BASE) && horizon_is_far(layout))
        return lay_out_windows(layout, error);
    return !stores_markings(layout) || lay_out_mission(layout, result, error);
}

/* Methods that the planner has chosen have random streams of their own, so that two which agree
 * have not just drawn alike. So have the runs that follow when cycles have failed. */
bool layout_estimate(Layout *layout, Checkpoint *progress, Result *result, Error *error) {
    Experiment experiment;
    if (!layout->estimator->design(layout, &experiment, error))
        return false;
    experiment.progress = progress;
    experiment.report = observers_report;
    if (layout->problem.settings->is_chosen)
        experiment.series = fingerprint_bytes(0, result->method, strlen(result->method)) %
                            (SERIES_TRIAL / MAX_QUANTITIES / 2);
    experiment.series += measure_has(layout->problem.measure, TRAIT_LONG_RUN) &&
                         layout->estimator != &ESTIMATE_BY_CYCLES;
    if (measure_has(layout->problem.measure, TRAIT_MEAN_TIME))
        experiment.range.high = WIDE_INFINITY;
    result->is_plain = layout->guides->is_plain;
    StopReason reason = experiment_run(&experiment, result, error);
    if (reason == STOP_FAILED)
        return false;
    if (reason == STOP_STUCK && measure_has(layout->problem.measure, TRAIT_MEAN_TIME))
        return layout_never_fails(result, "a run came to a halt outside it");
    if (reason == STOP_STUCK && layout->estimator == &ESTIMATE_BY_CYCLES)
        return refuse_cycles(
            "a run came to a halt",
            has_trait(layout, GUIDE_BIASES) ? ERROR_REFUSED : ERROR_NO_REGENERATION, error);
    if (reason == STOP_STUCK)
        return error_refuse(
            error, NOWHERE,
            "the net can come to a halt, though it seldom does, so true runs do not show its long "
            "run; use --method exact, or ask for a nearer horizon");
    if (layout->warm_up)
        warm_up_warn(layout->warm_up, result);
    if (layout->estimator->warn)
        layout->estimator->warn(layout, result);
    return true;
}
