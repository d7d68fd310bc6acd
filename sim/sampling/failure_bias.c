/* Failure biasing: failures, however rare, get a fixed share of each choice. */
#include "sim/sampling/bias.h"

static bool has_failures(const Net *net, Error *error) {
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].role == ROLE_FAILURE)
            return true;
    return fail(error, NOWHERE,
                "failure biasing needs a failure transition, and this net's rates are all of one "
                "order; add 'role failure' to the transitions that lead towards the goal");
}

/* Half for the failures and half for the repairs, each spread evenly (Shahabuddin 1994, in the
 * form of Reijsbergen et al. 2013). */
static bool weigh_balanced(const Choice *choice, double *chances, Error *error) {
    (void)error;
    const Transition *transitions = choice->problem->net->transitions;
    uint32_t of_role[2] = {0};
    for (uint32_t i = 0; i < choice->count; i++)
        of_role[transitions[choice->edges[i].transition].role]++;
    for (uint32_t i = 0; i < choice->count; i++)
        chances[i] = 1.0 / of_role[transitions[choice->edges[i].transition].role];
    return true;
}

const Bias BIAS_BALANCED = {.admits = has_failures, .weigh = weigh_balanced};
