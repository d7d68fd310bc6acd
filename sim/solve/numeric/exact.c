#include "sim/solve/numeric/exact.h"

#include "sim/solve/markov/transient.h"
#include "sim/solve/numeric/whole.h"
#include "sim/solve/parts/combine.h"
#include "sim/tuning/solvers.h"

static bool has_clocks(const PartSystem *system) {
    for (size_t c = 0; c < system->chains.count; c++)
        if (ctmc_has_clocks(&system->chains.items[c].ctmc))
            return true;
    return false;
}

/* The whole chain has other ways to a mean over time, to clocks that stay in step, and to a 0
 * before a tick. */
static PartsOutcome combine(PartSystem *system, const Measure *measure, Effort *effort,
                            Interval *value, Result *result) {
    SolvedValue solution;
    double lost = 0;
    if (combine_parts(system, measure, effort, &solution, &lost) &&
        transient_is_in_range(solution.value, lost, effort)) {
        *value = whole_interval(solution);
        result->exact &= solution.error_bound <= EXACT_MOST_ERROR;
        return PARTS_BUILT;
    }
    return measure_has(measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED) ||
                   (has_clocks(system) && (measure_has(measure, TRAIT_LONG_RUN) || lost > 0))
               ? PARTS_WHOLE
               : PARTS_REFUSED;
}

/* Parts that were built for want of work are not kept, since more may give smaller ones. */
static PartsOutcome solve_parts(ExactChains *chains, const Net *net, const Measure *measure,
                                uint32_t count, Effort *effort, Interval *values, Result *result) {
    PartSystem *system = &chains->parts;
    Measure earlier = *measure;
    size_t bytes = effort->left.bytes;
    PartsOutcome outcome =
        system->parts ? PARTS_BUILT : part_system_build(system, net, measure, effort);
    bool keeps = outcome == PARTS_BUILT && !effort->has_given_up;
    effort->left.bytes = bytes;
    for (size_t c = 0; c < system->chains.count; c++)
        effort_take_bytes(effort, ctmc_bytes(&system->chains.items[c].ctmc));
    result->exact = true;
    for (uint32_t p = count; outcome == PARTS_BUILT && p > 0; p--) {
        earlier.horizon = measure->horizon * (p / (double)count);
        outcome = combine(system, &earlier, effort, &values[p - 1], result);
    }
    if (outcome == PARTS_BUILT) {
        result->markings = system->markings;
        result->lumped_parts = system->lumped_parts;
        result->independent_parts = system->parts;
        result->clocks = has_clocks(system) ? whole_clock_method(measure) : CLOCKS_NONE;
    }
    if (!keeps || outcome == PARTS_WHOLE)
        part_system_free(system);
    chains->is_whole = outcome == PARTS_WHOLE && !effort->has_given_up;
    effort->left.bytes = bytes;
    return outcome;
}

void exact_chains_free(ExactChains *chains) {
    part_system_free(&chains->parts);
    ctmc_draft_free(&chains->whole);
    chains->is_whole = false;
}

static void answer(const Net *net, const Measure *measure, Interval value, Result *result) {
    result_set_bounds(result, value);
    if (!wide_is_finite(value.high))
        result_set_certain(result, value.high);
    if (net->reward || measure_has(measure, TRAIT_MEAN_TIME))
        return;
    result->estimate = wide_min(result->estimate, WIDE_ONE);
    result->bounds.high = result->interval.high = wide_min(value.high, WIDE_ONE);
}

bool exact_solve(ExactChains *chains, const Net *net, const Measure *measure, Navigator *navigator,
                 Curve *curve, Effort *effort, Result *result) {
    uint32_t count = curve ? curve->count : 1;
    Interval *values = memory_allocate(count, sizeof *values);
    Result *made = memory_duplicate(result, 1, sizeof *made);
    made->markings = made->lumped_parts = made->independent_parts = 0;
    PartsOutcome outcome = measure_has(measure, TRAIT_MODULAR) && !net->reward && !chains->is_whole
                               ? solve_parts(chains, net, measure, count, effort, values, made)
                               : PARTS_WHOLE;
    bool solved = outcome == PARTS_BUILT ||
                  (outcome == PARTS_WHOLE && whole_solve(&chains->whole, net, measure, navigator,
                                                         count, effort, values, made));
    for (uint32_t p = 0; solved && p < count; p++) {
        *result = *made;
        answer(net, measure, values[p], result);
        if (curve)
            curve->points[p] = *result;
    }
    if (curve)
        curve->is_filled = solved;
    memory_free(values);
    memory_free(made);
    return solved;
}
