#include "sim/plan/table.h"

#include "model/reduce/phases.h"
#include "sim/guide/table/table_guide.h"
#include "sim/tuning/samplers.h"

#include <string.h>

extern const GuideKind GUIDE_ZONE, GUIDE_BALANCED_BIAS, GUIDE_SIMPLE_BIAS, GUIDE_SELECTIVE_BIAS,
    GUIDE_DISTANCE_BIAS, GUIDE_CROSS_ENTROPY, GUIDE_AGGREGATE, GUIDE_RESTART, GUIDE_FIXED_EFFORT,
    GUIDE_FIXED_SUCCESS;

enum {
    EVERY = (1 << MEASURE_KINDS) - 1,
    TRANSIENT = 1 << MEASURE_UNRELIABILITY | 1 << MEASURE_POINT_UNAVAILABILITY |
                1 << MEASURE_INTERVAL_UNAVAILABILITY,
    GENERAL = TAKES_DELAYS | TAKES_REWARDS,
};

/* The first columns of the row of a guide. */
#define SAMPLER(traits, guide) EVERY, GENERAL | (traits), &ENGINE_SAMPLER, &(guide)

const Method METHODS[] = {
    {"auto", "the best method for the net and the measure", EVERY,
     .traits = GENERAL | DIFFERENTIATES},
    {"zone", "Zone-IS: importance sampling by distance to the goal",
     SAMPLER(DIFFERENTIATES | COMPARED, GUIDE_ZONE), .covers = NULL},
    {"bfb", "balanced failure biasing", SAMPLER(DIFFERENTIATES | COMPARED, GUIDE_BALANCED_BIAS),
     .covers = NULL},
    {"sfb", "simple failure biasing", SAMPLER(DIFFERENTIATES, GUIDE_SIMPLE_BIAS), .covers = NULL},
    {"bsfb", "balanced selective failure biasing", SAMPLER(DIFFERENTIATES, GUIDE_SELECTIVE_BIAS),
     .covers = NULL},
    {"dfb", "failure biasing by distance", SAMPLER(DIFFERENTIATES, GUIDE_DISTANCE_BIAS),
     .covers = NULL},
    {"mc", "plain Monte Carlo", SAMPLER(DIFFERENTIATES | COMPARED, GUIDE_PLAIN),
     .entry = {.place = 3,
               PLANNER_LOOK_WORK,
               32,
               INFINITY,
               .patience = 0.01,
               .favour = 1,
               .check_rank = 6}},
    {"path", "importance sampling by the probability of the routes, in a weight window",
     SAMPLER(DIFFERENTIATES | COMPARED_IF_SMALL, GUIDE_PATH),
     .entry = {.place = 6,
               PLANNER_FIRST_WORK,
               2,
               INFINITY,
               .patience = 0.01,
               .favour = 1,
               .check_rank = 5}},
    {"ce", "importance sampling that is learnt by cross-entropy, for large nets",
     SAMPLER(COMPARED_IF_LARGE, GUIDE_CROSS_ENTROPY),
     .entry = {.place = 7,
               16 * PLANNER_FIRST_WORK,
               4,
               INFINITY,
               .patience = 0.3,
               .favour = 1,
               .check_rank = 4}},
    {"aggregate", "importance sampling by the values of a chain that counts alike parts",
     SAMPLER(0, GUIDE_AGGREGATE),
     .entry = {.place = 5,
               4 * PLANNER_FIRST_WORK,
               2,
               INFINITY,
               .patience = 0.04,
               .favour = 8,
               .check_rank = 3,
               .always_checks = true}},
    {"hybrid", "solves a core of markings, and samples the rest as path does", 1 << MEASURE_REACH,
     COMPARED_IF_SMALL | TAKES_PHASES, &ENGINE_HYBRID,
     .entry = {.place = 1,
               PLANNER_FIRST_WORK,
               2,
               INFINITY,
               .patience = 0.02,
               .favour = 1,
               .check_rank = 1},
     .covers = (const char *const[]){"exact", "path", NULL}},
    {"sliding", "solves the likely markings up to a horizon, and samples the rest", TRANSIENT, 0,
     &ENGINE_SLIDING,
     .entry = {.place = 9,
               2 * PLANNER_FIRST_WORK,
               4,
               PLANNER_SPARE_WORK,
               .patience = 0.1,
               .favour = 1,
               .needs_common = true}},
    {"restart", "splitting: copies end below the level where they were made",
     SAMPLER(0, GUIDE_RESTART),
     .entry = {.place = 8, PLANNER_FIRST_WORK / 4, 2, INFINITY, .patience = 0.0025, .favour = 1}},
    {"fixed-effort", "splitting: the same number of runs from each level",
     SAMPLER(0, GUIDE_FIXED_EFFORT), .covers = NULL},
    {"fixed-success", "splitting: runs from each level until enough go up",
     SAMPLER(0, GUIDE_FIXED_SUCCESS), .covers = NULL},
    {"exact", "solves the whole chain", EVERY, GENERAL | DIFFERENTIATES | ALWAYS_EXACT,
     &ENGINE_EXACT,
     .entry = {.place = 2,
               PLANNER_FIRST_WORK,
               4,
               PLANNER_SPARE_WORK,
               .patience = 0.02,
               .favour = 1,
               .check_rank = 2}},
    {"bounds", "guaranteed lower and upper values, with no statistics", EVERY, TAKES_DELAYS,
     &ENGINE_BOUNDS,
     .entry = {.place = 4,
               2 * PLANNER_FIRST_WORK,
               2,
               6 * PLANNER_FIRST_WORK,
               .patience = 0.15,
               .favour = 1}},
};
const size_t METHOD_COUNT = LENGTH(METHODS);

const Method *method_named(const char *name, size_t length) {
    for (size_t i = 0; i < METHOD_COUNT; i++)
        if (strlen(METHODS[i].name) == length && strncmp(METHODS[i].name, name, length) == 0)
            return &METHODS[i];
    return NULL;
}

bool method_serves(const Method *method, const Measure *measure) {
    return method->measures >> MEASURE_FORMS[measure->kind].asked_as & 1 &&
           (method->traits & TAKES_DELAYS || !measure_has(measure, TRAIT_WINDOW)) &&
           (method->traits & TAKES_REWARDS || !measure_has(measure, TRAIT_REWARD));
}

/* The first that stands in the method's way, or NULL. */
static const Transition *unsuitable_delay(const Method *method, const Net *net,
                                          bool differentiates) {
    if (differentiates || !(method->traits & (TAKES_DELAYS | TAKES_PHASES)))
        return net_first_delay(net);
    for (uint32_t t = 0; method->traits & TAKES_PHASES && t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY && !phases_can_replace(&net->transitions[t]))
            return &net->transitions[t];
    return NULL;
}

bool method_suits(const Method *method, const Net *net, bool differentiates, const Measure *measure,
                  Error *error) {
    if (!method_serves(method, measure) || (net->reward && !(method->traits & TAKES_REWARDS)))
        return error_refuse(error, NOWHERE, "'%s' cannot answer %s", method->name,
                            measure_name(measure).text);
    if (differentiates && !(method->traits & DIFFERENTIATES))
        return error_refuse(error, NOWHERE, "'%s' gives no sensitivities", method->name);
    if (differentiates && measure_is_derived(measure))
        return error_refuse(error, NOWHERE, "there are no sensitivities of %s",
                            measure_name(measure).text);
    const Transition *delayed = unsuitable_delay(method, net, differentiates);
    if (delayed)
        return error_refuse(error, delayed->where, "%s a Markov chain, and '%s' has a delay",
                            differentiates ? "sensitivities need" : "this method needs",
                            delayed->name);
    return !method->guide || !method->guide->admits || method->guide->admits(net, measure, error);
}
