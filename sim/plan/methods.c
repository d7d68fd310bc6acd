#include "sim/plan/methods.h"

#include "model/net/firing.h"
#include "model/reduce/phases.h"
#include "sim/measures/aggregation.h"
#include "sim/measures/compiled.h"
#include "sim/measures/cross_entropy.h"
#include "sim/measures/sliding.h"
#include "sim/plan/audit.h"
#include "sim/plan/auto.h"
#include "sim/problem/reduced.h"
#include "sim/solve/solved.h"
#include "sim/tuning/samplers.h"

#include <stdio.h>

static const Sampling SAMPLINGS[MEASURE_KINDS] = {
    [MEASURE_REACH] = sample_reach,
    [MEASURE_REACH_BY] = sample_mission,
    [MEASURE_UNRELIABILITY] = sample_mission,
    [MEASURE_MTTF] = sample_mttf,
    [MEASURE_UNAVAILABILITY] = sample_unavailability,
    [MEASURE_POINT_UNAVAILABILITY] = sample_mission,
    [MEASURE_INTERVAL_UNAVAILABILITY] = sample_mission,
    [MEASURE_DOWNTIME_OVER] = sample_mission,
};

static bool by_sampling(const Method *method, const Problem *problem, Result *result,
                        Error *error) {
    Sampling sampling = SAMPLINGS[problem->measure->kind];
    bool may_compile = compiled_serves(problem, method->scheme);
    bool traces_curve = problem->settings->curve && !method->scheme.splitter;
    if (may_compile && (problem->net->reward || traces_curve || compiled_is_quicker(problem)))
        return compiled_sample(problem, method->scheme, result, error);
    if (sampling(problem, method->scheme, result, error))
        return true;
    return may_compile && error->kind == ERROR_NO_REGENERATION &&
           compiled_sample(problem, method->scheme, result, error);
}

static bool by_hybrid(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    ReducedProblem reduced;
    Hybrid hybrid;
    reduced_begin(&reduced, problem);
    bool answered = hybrid_run(&hybrid, &reduced.problem, result, error);
    hybrid_free(&hybrid);
    reduced_end(&reduced, result);
    return answered;
}

static bool by_cross_entropy(const Method *method, const Problem *problem, Result *result,
                             Error *error) {
    (void)method;
    Problem asked = problem_as_asked(problem);
    CrossEntropy ce;
    cross_entropy_begin(&ce, &asked);
    bool answered = cross_entropy_answer(&ce, result, error);
    cross_entropy_end(&ce);
    return answered;
}

static bool by_aggregation(const Method *method, const Problem *problem, Result *result,
                           Error *error) {
    (void)method;
    Problem asked = problem_as_asked(problem);
    Aggregation aggregation = {0};
    bool answered = aggregation_answer(&aggregation, &asked, result, error);
    aggregation_free(&aggregation);
    return answered;
}

static bool by_sliding(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    return sliding_answer(problem, result, error);
}

static bool by_exact(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    return solved_answer(problem, result, error);
}

static bool by_bounds(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    return solved_bounds(problem, result, error);
}

enum {
    REACH = 1 << MEASURE_REACH,
    HITTING = REACH | 1 << MEASURE_REACH_BY | 1 << MEASURE_UNRELIABILITY,
    TIMED_AVAILABILITY = 1 << MEASURE_POINT_UNAVAILABILITY | 1 << MEASURE_INTERVAL_UNAVAILABILITY,
    CYCLIC = 1 << MEASURE_MTTF | 1 << MEASURE_UNAVAILABILITY,
    EVERY = (1 << MEASURE_REACH_WITHIN) - 1,
    SAMPLER = DIFFERENTIATES | TAKES_DELAYS,
    BIASED = SAMPLER | AUDITED | BY_CYCLES,
    SPLITTER = TAKES_DELAYS | AUDITED | BY_CYCLES,
};

const Method METHODS[] = {
    {"auto",
     "the best method for the net and the measure",
     EVERY,
     SAMPLER | TAKES_REWARDS,
     {0},
     auto_solve},
    {"zone",
     "Zone-IS: importance sampling by distance to the goal",
     EVERY,
     BIASED | COMPARED,
     {&BIAS_ZONE, NULL},
     by_sampling},
    {"bfb",
     "balanced failure biasing",
     EVERY,
     BIASED | COMPARED,
     {&BIAS_BALANCED, NULL},
     by_sampling},
    {"sfb", "simple failure biasing", EVERY, BIASED, {&BIAS_SIMPLE, NULL}, by_sampling},
    {"bsfb",
     "balanced selective failure biasing",
     EVERY,
     BIASED,
     {&BIAS_SELECTIVE, NULL},
     by_sampling},
    {"dfb", "failure biasing by distance", EVERY, BIASED, {&BIAS_DISTANCE, NULL}, by_sampling},
    {"mc",
     "plain Monte Carlo",
     EVERY,
     SAMPLER | COMPARED | TAKES_REWARDS,
     {&BIAS_NONE, NULL},
     by_sampling},
    {"path",
     "importance sampling by the probability of the routes, in a weight window",
     EVERY,
     BIASED | COMPARED_IF_SMALL,
     {0},
     by_sampling},
    {"ce",
     "importance sampling that is learnt by cross-entropy, for large nets",
     EVERY,
     TAKES_DELAYS | AUDITED | COMPARED_IF_LARGE | TAKES_REWARDS,
     {0},
     by_cross_entropy},
    {"aggregate",
     "importance sampling by the values of a chain that counts alike parts",
     EVERY,
     TAKES_DELAYS | AUDITED,
     {0},
     by_aggregation},
    {"hybrid",
     "solves a core of markings, and samples the rest as path does",
     REACH,
     COMPARED_IF_SMALL | AUDITED | TAKES_PHASES,
     {0},
     by_hybrid},
    {"sliding",
     "solves the likely markings up to a horizon, and samples the rest",
     1 << MEASURE_UNRELIABILITY | TIMED_AVAILABILITY,
     0,
     {0},
     by_sliding},
    {"restart",
     "splitting: copies end below the level where they were made",
     HITTING | TIMED_AVAILABILITY | CYCLIC,
     SPLITTER,
     {NULL, &SPLIT_RESTART},
     by_sampling},
    {"fixed-effort",
     "splitting: the same number of runs from each level",
     HITTING | TIMED_AVAILABILITY,
     SPLITTER,
     {NULL, &SPLIT_FIXED_EFFORT},
     by_sampling},
    {"fixed-success",
     "splitting: runs from each level until enough go up",
     HITTING | TIMED_AVAILABILITY,
     SPLITTER,
     {NULL, &SPLIT_FIXED_SUCCESS},
     by_sampling},
    {"exact",
     "solves the whole chain",
     EVERY,
     DIFFERENTIATES | TAKES_DELAYS | ALWAYS_EXACT | TAKES_REWARDS,
     {0},
     by_exact},
    {"bounds",
     "guaranteed lower and upper values, with no statistics",
     EVERY,
     TAKES_DELAYS,
     {0},
     by_bounds},
};
const size_t METHOD_COUNT = LENGTH(METHODS);

const Method *method_named(const char *name, size_t length) {
    for (size_t i = 0; i < METHOD_COUNT; i++)
        if (strlen(METHODS[i].name) == length && strncmp(METHODS[i].name, name, length) == 0)
            return &METHODS[i];
    return NULL;
}

/* The first that stands in the method's way, or NULL. */
static const Transition *unsuitable_delay(const Method *method, const Study *study) {
    const Net *net = study->net;
    if (study->variations.count || !(method->traits & (TAKES_DELAYS | TAKES_PHASES)))
        return net_first_delay(net);
    for (uint32_t t = 0; method->traits & TAKES_PHASES && t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY && !phases_can_replace(&net->transitions[t]))
            return &net->transitions[t];
    return NULL;
}

/* What is earned until the goal is not steered for. */
static bool takes_reward(const Method *method, const Measure *measure) {
    return method->traits & TAKES_REWARDS &&
           !(method->traits & AUDITED && measure_has(measure, TRAIT_FIRST_PASSAGE));
}

bool method_serves(const Method *method, const Measure *measure) {
    if (measure_has(measure, TRAIT_WINDOW))
        return method->measures >> MEASURE_REACH_BY & 1 && method->traits & TAKES_DELAYS;
    return measure_has(measure, TRAIT_REWARD) ? takes_reward(method, measure)
                                              : method->measures >> measure->kind & 1;
}

static bool suits(const Method *method, const Study *study, const Measure *measure, Error *error) {
    const Net *net = study->net;
    if (!method_serves(method, measure) || (net->reward && !takes_reward(method, measure)))
        return error_refuse(error, NOWHERE, "'%s' cannot answer %s", method->name,
                            measure_name(measure).text);
    if (study->variations.count && !(method->traits & DIFFERENTIATES))
        return error_refuse(error, NOWHERE, "'%s' gives no sensitivities", method->name);
    if (study->variations.count && measure_has(measure, TRAIT_REWARD | TRAIT_WINDOW))
        return error_refuse(error, NOWHERE, "there are no sensitivities of %s",
                            measure_name(measure).text);
    const Transition *delayed = unsuitable_delay(method, study);
    if (delayed)
        return error_refuse(error, delayed->where, "%s a Markov chain, and '%s' has a delay",
                            study->variations.count ? "sensitivities need" : "this method needs",
                            delayed->name);
    const Bias *bias = method->scheme.bias;
    return !bias || !bias->admits || bias->admits(net, measure, error);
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
    bool sound = chain_explore(
        &chain, problem->start,
        METHOD_FAULT_CHECK_SIZE / (10 + net->place_count + net->transition_count), error);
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
    if (!(measure_has(measure, TRAIT_DOWNTIME) &&
          problem->measure->downtime >= problem->measure->horizon) &&
        !(measure_has(measure, TRAIT_UNTIMED) && sample_goal_is_out_of_reach(problem, result)))
        return false;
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
    Problem problem = method_problem(study, measure);
    if (!compiled_is_quicker(&problem))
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
    Problem problem = method_problem(study, measure);
    if (!is_sound_near_the_start(&problem, error))
        return false;
    if (measure_has(measure, TRAIT_UNTIMED))
        problem.graph = study_graph(study, problem.target, problem.deadline);
    if (!answer_if_trivial(&problem, result) && !method->solve(method, &problem, result, error) &&
        !answer_with_range(method, &problem, result, error))
        return false;
    if (!net->reward && !audit_result(method, &problem, result, error))
        return false;
    warn_of_vanishing_taboo(&problem, result);
    method_warn_of_ambiguities(net, result);
    qsort(result->sensitivities, result->sensitivity_count, sizeof(Sensitivity), by_elasticity);
    result->prepare_seconds = seconds_now() - began - result->simulate_seconds;
    return true;
}
