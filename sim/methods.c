#include "sim/methods.h"

#include "sim/audit.h"
#include "sim/hybrid.h"
#include "sim/numeric/answers.h"
#include "sim/sampling/walk.h"

static bool by_bias(const Method *method, const Problem *problem, Result *result, Error *error) {
    Plan plan = {.problem = problem, .bias = method->bias};
    Experiment experiment = experiment_of(problem, walk_sampler(&plan));
    return experiment_run(&experiment, result, error) != STOP_FAILED &&
           (!method->bias->weigh || audit(problem, method->bias, result, error));
}

static bool by_hybrid(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    Hybrid hybrid;
    bool answered = hybrid_run(&hybrid, problem, result, error);
    hybrid_free(&hybrid);
    return answered;
}

static bool by_path(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    Hybrid hybrid;
    bool answered = path_run(&hybrid, problem, result, error);
    hybrid_free(&hybrid);
    return answered;
}

static bool by_exact(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    return exact_run(problem, result, error);
}

static bool by_bounds(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    return bounds_run(problem, result, error);
}

enum { REACH = 1 << MEASURE_REACH };

const Method METHODS[] = {
    {"auto", "the best method for the net and the measure", REACH, false, NULL, NULL},
    {"zone", "Zone-IS: importance sampling by distance to the goal", REACH, true, &BIAS_ZONE,
     by_bias},
    {"bfb", "balanced failure biasing", REACH, true, &BIAS_BALANCED, by_bias},
    {"mc", "plain Monte Carlo", REACH, true, &BIAS_NONE, by_bias},
    {"path", "importance sampling by the probability of the routes, in a weight window", REACH,
     true, NULL, by_path},
    {"hybrid", "solves a core of markings, and samples the rest as path does", REACH, true, NULL,
     by_hybrid},
    {"exact", "solves the whole chain", REACH, false, NULL, by_exact},
    {"bounds", "guaranteed lower and upper values, with no statistics", REACH, false, NULL,
     by_bounds},
};
const size_t METHOD_COUNT = LENGTH(METHODS);

const Method *method_named(const char *name, size_t length) {
    for (size_t i = 0; i < METHOD_COUNT; i++)
        if (strlen(METHODS[i].name) == length && strncmp(METHODS[i].name, name, length) == 0)
            return &METHODS[i];
    return NULL;
}

bool method_fits(const Method *method, const Net *net, const Measure *measure, Error *error) {
    if (!(method->measures >> measure->kind & 1))
        return fail(error, measure->where,
                    "the measure %s is not supported yet; use --measure reach",
                    measure_name(measure).text);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        if (transition->timing == TIMING_DELAY)
            return fail(error, transition->where,
                        "'%s' has a delay, and nets with delays cannot be run yet",
                        transition->name);
    }
    return !method->bias || !method->bias->admits || method->bias->admits(net, error);
}

/* A good sampler keeps away from markings that cannot lead to the goal, so it would never meet a
 * fault among them. */
static bool is_sound_near_the_start(const Problem *problem, Error *error) {
    enum { WORK = 20000 };
    const Net *net = problem->net;
    Chain chain = chain_new(net, problem->target);
    bool sound = chain_explore(&chain, problem->start,
                               WORK / (10 + net->place_count + net->transition_count), error);
    chain_free(&chain);
    return sound;
}

bool method_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                   Error *error) {
    const Net *net = study->net;
    if (!method->solve)
        method = method_named("hybrid", strlen("hybrid"));
    if (!method_fits(method, net, measure, error))
        return false;
    double began = seconds_now();
    *result = (Result){.measure = *measure,
                       .method = method->name,
                       .confidence = study->settings.confidence,
                       .seed = study->settings.seed};
    Problem problem = {.study = study,
                       .net = net,
                       .settings = &study->settings,
                       .deadline = deadline_after(study->settings.time_limit),
                       .target = {.goal = net->goal, .taboo = net->taboo},
                       .home = net->taboo_given ? NULL : net->initial,
                       .start = net->initial};
    if (!is_sound_near_the_start(&problem, error))
        return false;
    problem.graph = study_graph(study, problem.target, problem.deadline);
    if (expr_holds(net->goal, net->initial)) {
        result_set_certain(result, WIDE_ONE);
        result_warn(result, "starts-in-goal", "the initial marking is in the goal");
    } else if (zone_graph_summary(problem.graph).order == INFINITE_DISTANCE) {
        result_set_certain(result, WIDE_ZERO);
        result_warn(result, "out-of-reach",
                    "no path leads to the goal without meeting the taboo set; see 'spnrare check'");
    } else if (!method->solve(method, &problem, result, error)) {
        return false;
    }
    result->prepare_seconds = seconds_now() - began - result->simulate_seconds;
    return true;
}
