#include "sim/numeric/exact.h"

#include "model/base/tuning.h"
#include "sim/delays/calendar.h"
#include "sim/delays/regenerative.h"
#include "sim/markov/explore.h"
#include "sim/markov/transient.h"
#include "sim/parts/combine.h"

static void answer(const Measure *measure, SolvedValue solution, bool has_clocks, Result *result) {
    double error_bound = EXACT_LEAST_ERROR + solution.error_bound;
    Wide most = measure_has(measure, TRAIT_MEAN_TIME) ? WIDE_INFINITY : WIDE_ONE;
    if (wide_is_zero(solution.value) || !wide_is_finite(solution.value)) {
        result_set_certain(result, solution.value);
    } else {
        result_set_bounds(result,
                          (Interval){wide_times(solution.value, fmax(0, 1 - error_bound)),
                                     wide_min(wide_times(solution.value, 1 + error_bound), most)});
        result->estimate = wide_min(solution.value, most);
    }
    result->exact = solution.error_bound <= EXACT_MOST_ERROR;
    result->clocks = !has_clocks                           ? CLOCKS_NONE
                     : measure_has(measure, TRAIT_HORIZON) ? CLOCKS_CALENDAR
                                                           : CLOCKS_REGENERATIVE;
}

static bool is_dead(void *navigator, const Tokens *marking) {
    return navigator_distance(navigator, marking) == INFINITE_DISTANCE;
}

static bool solve_chain(const Ctmc *ctmc, const Measure *measure, Effort *effort,
                        SolvedValue *solution) {
    double lost = 0;
    if (measure_has(measure, TRAIT_HORIZON))
        return (ctmc_has_clocks(ctmc) ? calendar_solve(ctmc, measure, effort, solution, &lost)
                                      : transient_solve(ctmc, measure, effort, solution, &lost)) &&
               transient_is_in_range(solution->value, lost, effort);
    Bins bins = bins_of(ctmc);
    Wide values[2] = {{0}};
    bool solved = regenerative_solve(ctmc, &bins, measure, effort, values, &solution->error_bound);
    solution->value = values[measure_has(measure, TRAIT_AVAILABILITY)];
    bins_free(&bins);
    return solved;
}

static bool solve_whole(const Net *net, const Measure *measure, Navigator *navigator,
                        Effort *effort, Result *result) {
    CtmcRequest request = {net,
                           net->goal,
                           measure_has(measure, TRAIT_FIRST_PASSAGE),
                           measure_has(measure, TRAIT_TABOO) ? net->taboo : NULL,
                           .is_for_steps = measure_has(measure, TRAIT_HORIZON),
                           .is_dead = navigator ? is_dead : NULL,
                           .context = navigator};
    Ctmc ctmc;
    SolvedValue solution = {0};
    bool solved = ctmc_build(&ctmc, &request, effort);
    size_t bytes = sparse_bytes(&ctmc.rates) < effort->left.bytes ? sparse_bytes(&ctmc.rates) : 0;
    effort->left.bytes -= bytes;
    solved = solved && solve_chain(&ctmc, measure, effort, &solution);
    effort->left.bytes += bytes;
    if (solved) {
        answer(measure, solution, ctmc_has_clocks(&ctmc), result);
        result->markings = ctmc.size - SINKS;
        result->lumped_parts = ctmc.lumped_parts;
    }
    ctmc_free(&ctmc);
    return solved;
}

static bool has_clocks(const PartSystem *system) {
    for (size_t c = 0; c < system->chains.count; c++)
        if (ctmc_has_clocks(&system->chains.items[c].ctmc))
            return true;
    return false;
}

/* The whole chain has other ways to a mean over time, to clocks that stay in step, and to a 0
 * before a tick. */
static PartsOutcome solve_parts(const Net *net, const Measure *measure, Effort *effort,
                                Result *result) {
    PartSystem system;
    SolvedValue solution;
    double lost = 0;
    size_t bytes = effort->left.bytes;
    PartsOutcome outcome = part_system_build(&system, net, measure, effort);
    if (outcome == PARTS_BUILT && !(combine_parts(&system, measure, effort, &solution, &lost) &&
                                    transient_is_in_range(solution.value, lost, effort)))
        outcome =
            measure_has(measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED) ||
                    (has_clocks(&system) && (measure_has(measure, TRAIT_LONG_RUN) || lost > 0))
                ? PARTS_WHOLE
                : PARTS_REFUSED;
    if (outcome == PARTS_BUILT) {
        answer(measure, solution, has_clocks(&system), result);
        result->markings = system.markings;
        result->lumped_parts = system.lumped_parts;
        result->independent_parts = system.parts;
    }
    part_system_free(&system);
    effort->left.bytes = bytes;
    return outcome;
}

bool exact_solve(const Net *net, const Measure *measure, Navigator *navigator, Effort *effort,
                 Result *result) {
    PartsOutcome outcome = measure_has(measure, TRAIT_MODULAR)
                               ? solve_parts(net, measure, effort, result)
                               : PARTS_WHOLE;
    return outcome == PARTS_BUILT ||
           (outcome == PARTS_WHOLE && solve_whole(net, measure, navigator, effort, result));
}
