#include "sim/plan/methods.h"

#include "model/net/firing.h"
#include "sim/plan/race.h"
#include "sim/state/chain.h"
#include "sim/tuning/samplers.h"

#include <stdio.h>

static bool suits(const Method *method, const Study *study, const Measure *measure, Error *error) {
    return method_suits(method, study->net, study->variations.count > 0, measure, error);
}

bool method_fits(const Method *method, const Study *study, const Measure *measure, Error *error) {
    if (suits(method, study, measure, error))
        return true;
    Error ignored;
    const char *lead = ". Methods that fit: ";
    for (const Method *other = METHODS; other < METHODS + METHOD_COUNT; other++) {
        size_t used = strlen(error->message);
        if (!suits(other, study, measure, &ignored))
            continue;
        snprintf(error->message + used, sizeof error->message - used, "%s%s", lead, other->name);
        lead = ", ";
    }
    return false;
}

/* A good sampler keeps away from markings that cannot lead to the goal, so it would never meet a
 * fault among them. */
static bool is_sound_near_the_start(const Problem *problem, Error *error) {
    const Net *net = problem->net;
    EmbeddedChain chain = chain_new(net, problem->target);
    bool sound =
        chain_explore(&chain, problem->start,
                      FAULT_CHECK_SIZE / (10 + net->place_count + net->transition_count), error);
    chain_free(&chain);
    return sound;
}

static bool answer_if_trivial(const Problem *problem, Result *result) {
    const Measure *measure = problem->measure;
    if (measure_has(measure, TRAIT_FIRST_PASSAGE) &&
        expr_holds(problem->target.goal, problem->start)) {
        result_set_certain(result, measure_has(measure, TRAIT_MEAN_TIME) ? WIDE_ZERO : WIDE_ONE);
        result_warn(result, WARNING_STARTS_IN_GOAL, "the initial marking is in the goal");
        return true;
    }
    if (!measure_has(measure, TRAIT_DOWNTIME) || measure->downtime < measure->horizon)
        return measure_has(measure, TRAIT_UNTIMED) && layout_goal_is_out_of_reach(problem, result);
    result_set_certain(result, WIDE_ZERO);
    return true;
}

/* At the time limit there is always a result, unless the method promises an exact one. */
static bool answer_with_range(const Method *method, const Problem *problem, Result *result,
                              const Error *error) {
    if (error->kind != ERROR_OUT_OF_TIME || method->traits & ALWAYS_EXACT)
        return false;
    result_set_bounds(
        result,
        (Interval){WIDE_ZERO, problem->net->reward || measure_has(problem->measure, TRAIT_MEAN_TIME)
                                  ? WIDE_INFINITY
                                  : WIDE_ONE});
    result->estimate = WIDE_ZERO;
    result->exact = false;
    result_warn(result, interrupt_requested() ? WARNING_INTERRUPTED : WARNING_TIME_LIMIT,
                "%s, so nothing is known of the value but its range", error->message);
    return true;
}

static bool starts_vanishing(const Net *net) {
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);
    uint32_t count = 0;
    Error ignored;
    bool vanishing = net_firings(net, net->initial, firings, &count, &ignored) && count &&
                     net->transitions[firings->transition].timing == TIMING_IMMEDIATE;
    memory_free(firings);
    return vanishing;
}

/* A net that sets itself up by immediate firings does not come back to its initial marking. */
static void warn_of_vanishing_taboo(const Problem *problem, Result *result) {
    if (measure_has(problem->measure, TRAIT_UNTIMED) && !problem->net->taboo_given &&
        !wide_less(result->interval.high, WIDE_ONE) && result->estimate.mantissa != 0 &&
        !expr_holds(problem->target.goal, problem->start) && starts_vanishing(problem->net))
        result_warn(result, WARNING_VANISHING_TABOO,
                    "the taboo set is the initial marking, which an immediate transition leaves at "
                    "once, and runs do not seem to come back to it; give a 'taboo' for the marking "
                    "that ends a run");
}

static int by_elasticity(const void *a, const void *b) {
    const Sensitivity *first = a, *second = b;
    int order = (fabs(first->elasticity) < fabs(second->elasticity)) -
                (fabs(first->elasticity) > fabs(second->elasticity));
    return order ? order : strcmp(first->parameter, second->parameter);
}

Problem method_problem(Study *study, const Measure *measure) {
    const Net *net = study->net;
    return (Problem){.study = study,
                     .net = net,
                     .measure = measure,
                     .settings = &study->settings,
                     .variations = study->variations.count ? &study->variations : NULL,
                     .deadline = deadline_after(study->settings.time_limit),
                     .solving_work = INFINITY,
                     .target = {.goal = net->goal, .taboo = net->taboo},
                     .regeneration_state = net->taboo_given ? NULL : net->initial,
                     .start = net->initial};
}

bool method_net_has_many_parts(Study *study, const Measure *measure) {
    Problem problem = method_problem(study, measure), asked = problem_as_asked(&problem);
    RunSurvey survey = {0};
    if (!survey_seldom_recurs(&survey, &asked))
        return false;
    ZoneSummary summary =
        zone_graph_summary(study_side_graph(study, problem.target, problem.deadline));
    return summary.counted_parts || summary.composed_parts;
}

void method_warn_of_ambiguities(const Net *net, Result *result) {
    if (net->ambiguity_count)
        result_warn(result, WARNING_AMBIGUOUS, "%s; %s 'spnrare check'", net->ambiguities->message,
                    net->ambiguity_count > 1 ? "this is not the only such warning, so see" : "see");
}

bool method_solve(const Method *method, Study *study, const Measure *measure, Result *result,
                  Error *error) {
    const Net *net = study->net;
    if (!method_fits(method, study, measure, error))
        return false;
    double began = seconds_now();
    settings_trace(&study->settings, "%s by %s", measure_name(measure).text, method->name);
    *result = (Result){.measure = *measure,
                       .confidence = study->settings.confidence,
                       .seed = study->settings.seed};
    SET_TEXT(result->method, method != METHOD_AUTO                 ? method->name
                             : measure_has(measure, TRAIT_UNTIMED) ? "hybrid"
                                                                   : "exact");
    study->settings.is_chosen = method == METHOD_AUTO;
    Problem problem = method_problem(study, measure);
    if (!is_sound_near_the_start(&problem, error))
        return false;
    if (measure_has(measure, TRAIT_UNTIMED))
        problem.graph = study_graph(study, problem.target, problem.deadline);
    if (!answer_if_trivial(&problem, result) && !race_answer(method, &problem, result, error) &&
        !answer_with_range(method, &problem, result, error))
        return false;

    warn_of_vanishing_taboo(&problem, result);
    method_warn_of_ambiguities(net, result);
    qsort(result->sensitivities, result->sensitivity_count, sizeof(Sensitivity), by_elasticity);
    result->prepare_seconds = seconds_now() - began - result->simulate_seconds;
    return true;
}
