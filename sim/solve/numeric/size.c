#include "sim/solve/numeric/size.h"

#include "model/analysis/explorer.h"
#include "sim/problem/modules.h"
#include "sim/tuning/solvers.h"

#include <math.h>

enum { LEAST_BYTES_OF_A_MARKING = 100 };

/* Counts the markings, up to `most`, that firing one transition again and again passes through. */
static size_t ray_length(const Problem *problem, Navigator *navigator, uint32_t transition,
                         size_t most) {
    const Net *net = problem->net;
    Target target = problem->target;
    Tokens *marking = memory_duplicate(problem->start, net->place_count, sizeof *marking);
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);
    size_t length = 0;
    Error ignored;
    for (uint32_t count = 0; length < most; length++) {
        bool fires = false;
        if (!net_firings(net, marking, firings, &count, &ignored))
            break;
        for (uint32_t i = 0; i < count; i++)
            fires = fires || firings[i].transition == transition;
        if (!fires || !net_fire(net, transition, marking, &ignored) ||
            expr_holds(target.goal, marking) || expr_holds(target.taboo, marking))
            break;
    }
    /* If the goal is in reach of the last, it is in reach of them all. */
    if (navigator && navigator_distance(navigator, marking) == INFINITE_DISTANCE)
        length = 0;
    memory_free(marking);
    memory_free(firings);
    return length;
}

static bool has_long_ray(const Problem *problem, Navigator *navigator, size_t room) {
    const Net *net = problem->net;
    if ((double)room * net->transition_count > SOLVER_SHORTCUT_WORK)
        return false;
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].effect.count && ray_length(problem, navigator, t, room) == room)
            return true;
    return false;
}

/* Modules move independently, so every combination of their markings occurs. Each is
 * counted only so far that two of them would fill the room. */
static double product_of_modules(const Problem *problem, size_t room) {
    Modules modules = modules_find(problem->net, problem->target, problem->regeneration_state);
    double product = 1;
    for (uint32_t m = 0; modules.count > 1 && m < modules.count; m++) {
        EmbeddedChain chain = chain_new(&modules.items[m].net, modules.items[m].target);
        Error ignored;
        chain_explore(&chain, problem->start, (uint32_t)sqrt((double)room) + 1, &ignored);
        double count = 0;
        for (Node node = 0; node < chain.nodes.count; node++)
            count += chain_facts(&chain, node)->expanded && chain_facts(&chain, node)->sojourn > 0;
        product *= fmax(count, 1);
        chain_free(&chain);
    }
    modules_free(&modules);
    return product;
}

/* Lumping puts at most so many markings into one. */
static double permutations_of(const Problem *problem) {
    Symmetry symmetry =
        symmetry_find(problem->net, problem->target.goal, problem->target.taboo, problem->deadline);
    double count = 1;
    for (size_t c = 0; c < symmetry.classes.count; c++)
        count *= tgamma(symmetry.classes.items[c].parts + 1.0);
    symmetry_free(&symmetry);
    return count;
}

/* A transition that is always enabled fills a place which no immediate one drains. */
static bool has_endless_source(const Net *net) {
    bool *is_drained = memory_allocate(net->place_count, sizeof *is_drained), found = false;
    const Transition *end = net->transitions + net->transition_count;
    for (const Transition *each = net->transitions; each < end; each++)
        for (uint32_t i = 0; each->timing == TIMING_IMMEDIATE && i < each->effect.count; i++)
            is_drained[each->effect.items[i].place] |= each->effect.items[i].tokens < 0;
    for (const Transition *each = net->transitions; each < end; each++)
        if (each->timing == TIMING_RATE && !each->inputs.count && each->guard->constant &&
            each->guard->value != 0 && each->rate->constant && each->rate->value > 0)
            for (uint32_t i = 0; i < each->effect.count; i++)
                found = found || !is_drained[each->effect.items[i].place];
    memory_free(is_drained);
    return found;
}

bool size_is_plainly_too_large(const Problem *problem, Navigator *navigator) {
    if (net_first_variable_arc(problem->net))
        return false;
    if (!measure_has(problem->measure, TRAIT_FIRST_PASSAGE))
        return has_endless_source(problem->net);
    if (!measure_has(problem->measure, TRAIT_UNTIMED) || net_first_delay(problem->net))
        return false;
    size_t room = problem->settings->memory / LEAST_BYTES_OF_A_MARKING;
    double product = product_of_modules(problem, room);
    return (product > (double)room && product > (double)room * permutations_of(problem)) ||
           has_long_ray(problem, navigator, room + 1);
}
