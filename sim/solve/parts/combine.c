#include "sim/solve/parts/combine.h"

#include "sim/solve/delays/calendar.h"
#include "sim/solve/delays/regenerative.h"
#include "sim/solve/markov/transient.h"
#include "sim/solve/parts/integral.h"

/* Uniformisation backwards is the quickest, but gives one probability. Its complement is accurate
 * only while it is the larger. */
static bool solve_if_seldom_down(const PartChain *chain, const Measure *measure, Effort *effort,
                                 Wide *input, double *error_bound, double *lost, bool *solved) {
    const Ctmc *ctmc = &chain->ctmc;
    Measure instant = {.kind = ctmc->reached[SINK_GOAL] ? MEASURE_UNRELIABILITY
                                                        : MEASURE_POINT_UNAVAILABILITY,
                       .horizon = measure->horizon};
    SolvedValue down;
    if (ctmc_has_clocks(ctmc) || chain->bins.values.count != 2 || chain->bins.values.items[0] != 0)
        return true;
    if (!transient_solve(ctmc, &instant, 1, effort, &down, lost))
        return false;
    input[0] = wide_subtract(WIDE_ONE, input[1] = down.value);
    *error_bound = down.error_bound;
    *solved = wide_double(down.value) <= 0.5;
    return true;
}

static bool solve_at_horizon(const PartChain *chain, const Measure *measure, Effort *effort,
                             Wide *input, double *error_bound, double *lost) {
    bool solved = false;
    if (!solve_if_seldom_down(chain, measure, effort, input, error_bound, lost, &solved) || solved)
        return solved;
    Calendar calendar;
    calendar_begin(&calendar, &chain->ctmc, measure->horizon, false, effort);
    if (!ctmc_has_clocks(&chain->ctmc))
        propagator_keep_from(&calendar.propagator, measure->horizon);
    solved = calendar_advance(&calendar, measure->horizon, NULL);
    calendar_sum(&calendar, &chain->bins, input);
    *error_bound = calendar.propagator.error_bound;
    *lost = calendar.lost;
    calendar_free(&calendar);
    return solved;
}

/* At the horizon, or in the long run. The parts share the tolerance. */
static bool solve_at_once(PartSystem *system, const Measure *measure, Effort *effort,
                          SolvedValue *solution, double *all_lost) {
    double tolerance = effort->tolerance;
    bool solved = true;
    effort->tolerance /= system->parts;
    for (size_t c = 0; solved && c < system->chains.count; c++) {
        const PartChain *chain = &system->chains.items[c];
        Wide *input = part_system_input(system, chain);
        double error_bound = 0, lost = 0;
        solved = measure_has(measure, TRAIT_LONG_RUN)
                     ? regenerative_solve(&chain->ctmc, &chain->bins, measure, effort, input,
                                          &error_bound)
                     : solve_at_horizon(chain, measure, effort, input, &error_bound, &lost);
        solution->error_bound += chain->copies * error_bound;
        *all_lost += chain->copies * lost;
    }
    effort->tolerance = tolerance;
    solution->value = part_system_probability(system, true);
    return solved;
}

/* Parts that both tick by a calendar stay in step, so their shares of time do not multiply. */
static bool clocks_allow(const PartSystem *system, const Measure *measure, Effort *effort) {
    uint32_t periodic = 0;
    for (size_t c = 0; c < system->chains.count; c++) {
        const PartChain *chain = &system->chains.items[c];
        if (measure_has(measure, TRAIT_MEAN_TIME) && ctmc_has_clocks(&chain->ctmc))
            return effort_refuse(effort, "a mean time is not integrated over parts with delays");
        if (measure_has(measure, TRAIT_HORIZON) && !calendar_fits(&chain->ctmc, effort))
            return false;
        if (measure_has(measure, TRAIT_LONG_RUN) && regenerative_may_be_periodic(&chain->ctmc))
            periodic += chain->copies;
    }
    return periodic < 2 || effort_refuse(effort, "several parts tick by a calendar");
}

bool combine_parts(PartSystem *system, const Measure *measure, Effort *effort,
                   SolvedValue *solution, double *lost) {
    bool is_mean_time = measure_has(measure, TRAIT_MEAN_TIME);
    *solution = (SolvedValue){0};
    *lost = 0;
    if (!clocks_allow(system, measure, effort))
        return false;
    if (is_mean_time ? part_system_allows(system, false, true)
                     : !part_system_allows(system, true, false)) {
        solution->value = is_mean_time ? WIDE_INFINITY : WIDE_ZERO;
        return true;
    }
    return is_mean_time || (measure_has(measure, TRAIT_AVERAGED) && measure->horizon > 0)
               ? integral_solve(system, measure, effort, solution, lost)
               : solve_at_once(system, measure, effort, solution, lost);
}
