#include "sim/numeric/exact.h"

#include "model/base/tuning.h"
#include "sim/numeric/integral.h"
#include "sim/numeric/steady_state.h"
#include "sim/numeric/transient.h"
#include "sim/problem/modules.h"

typedef struct {
    ARRAY(CtmcModule) modules;
    uint64_t markings;
    uint32_t lumped_parts;
} System;

static bool add_module(System *system, const Net *net, Target target, const Measure *measure,
                       Effort *effort) {
    Ctmc ctmc;
    if (!ctmc_build(&ctmc, net, target, measure, ALL_MARKINGS, effort)) {
        ctmc_free(&ctmc);
        return false;
    }
    system->markings += ctmc.size - SINKS;
    system->lumped_parts += ctmc.lumped_parts;
    for (size_t back = 1; back <= EXACT_MODULES_COMPARED && back <= system->modules.count; back++) {
        CtmcModule *module = &system->modules.items[system->modules.count - back];
        if (ctmc_equals(&module->ctmc, &ctmc)) {
            module->copies++;
            ctmc_free(&ctmc);
            return true;
        }
    }
    effort->left.bytes -= ctmc.bytes < effort->left.bytes ? ctmc.bytes : effort->left.bytes;
    ARRAY_PUSH(system->modules, (CtmcModule){ctmc, 1});
    return true;
}

static void system_free(System *system) {
    for (size_t p = 0; p < system->modules.count; p++)
        ctmc_free(&system->modules.items[p].ctmc);
    free(system->modules.items);
}

/* The probability that any module is down, accumulated as a + (1 - a) x. The difference matters
 * only while it is near 1, where it is accurate. */
static bool solve_any_down(const System *system, const Measure *measure, Effort *effort,
                           SolvedValue *solution) {
    double all_lost = 0;
    *solution = (SolvedValue){0};
    for (size_t p = 0; p < system->modules.count; p++) {
        const CtmcModule *module = &system->modules.items[p];
        SolvedValue own;
        double lost = 0;
        if (!(measure_has(measure, TRAIT_LONG_RUN)
                  ? steady_state_unavailability(&module->ctmc, effort, &own)
                  : transient_solve(&module->ctmc, measure, effort, &own, &lost)))
            return false;
        for (uint32_t copy = 0; copy < module->copies; copy++)
            solution->value =
                wide_add(solution->value,
                         wide_multiply(wide_subtract(WIDE_ONE, solution->value), own.value));
        solution->error_bound = fmax(solution->error_bound, own.error_bound);
        all_lost += module->copies * lost;
    }
    return transient_is_in_range(solution->value, all_lost, effort);
}

static bool can_be_down(const Ctmc *ctmc) {
    for (uint32_t i = 0; i < ctmc->size; i++)
        if (ctmc->down[i])
            return true;
    return false;
}

static bool solve_system(const System *system, const Measure *measure, Effort *effort,
                         SolvedValue *solution) {
    const CtmcModule *modules = system->modules.items;
    bool mttf = measure_has(measure, TRAIT_MEAN_TIME), integrable = false;
    bool averaged = measure_has(measure, TRAIT_AVERAGED) && measure->horizon > 0;
    if (system->modules.count == 1 && modules->copies == 1)
        return mttf ? steady_state_mttf(&modules->ctmc, effort, solution)
                    : solve_any_down(system, measure, effort, solution);
    if (!mttf && !averaged)
        return solve_any_down(system, measure, effort, solution);
    for (size_t p = 0; p < system->modules.count; p++)
        integrable = integrable || (mttf ? !ctmc_may_never_fail(&modules[p].ctmc)
                                         : can_be_down(&modules[p].ctmc));
    *solution = (SolvedValue){mttf ? WIDE_INFINITY : WIDE_ZERO, 0};
    return !integrable || integral_solve(modules, system->modules.count, measure, effort, solution);
}

static void answer(const Measure *measure, SolvedValue solution, const System *system,
                   Result *result) {
    double error_bound = EXACT_LEAST_ERROR + solution.error_bound;
    Wide most = measure_has(measure, TRAIT_MEAN_TIME) ? wide_times(solution.value, 2) : WIDE_ONE;
    if (wide_is_zero(solution.value) || !wide_is_finite(solution.value)) {
        result_set_certain(result, solution.value);
    } else {
        result_set_bounds(result,
                          (Interval){wide_times(solution.value, 1 - error_bound),
                                     wide_min(wide_times(solution.value, 1 + error_bound), most)});
        result->estimate = wide_min(solution.value, most);
    }
    result->exact = true;
    result->markings = system->markings;
    result->lumped_parts = system->lumped_parts;
}

/* `built` tells whether the chains fitted. */
static bool solve_modules(const Modules *found, const Measure *measure, Effort *effort,
                          Result *result, bool *built) {
    System system = {0};
    SolvedValue solution;
    size_t bytes = effort->left.bytes;
    *built = true;
    for (uint32_t m = 0; *built && m < found->count; m++)
        *built = add_module(&system, &found->items[m].net, found->items[m].target, measure, effort);
    bool solved = *built && solve_system(&system, measure, effort, &solution);
    if (solved)
        answer(measure, solution, &system, result);
    system_free(&system);
    effort->left.bytes = bytes;
    return solved;
}

static bool solve_net(const Net *net, const Measure *measure, bool divided, Effort *effort,
                      Result *result, bool *try_whole) {
    Target target = {.goal = net->goal, .taboo = net->taboo};
    Modules modules = modules_find(net, target, divided ? net->initial : NULL);
    bool built = false, solved = solve_modules(&modules, measure, effort, result, &built);
    /* A module alone can meet a fault that the net does not, since another has ended it by then. */
    *try_whole = !solved && modules.count > 1 &&
                 (!effort_was_refused(effort) ||
                  (built && measure_has(measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED)));
    modules_free(&modules);
    return solved;
}

ExactOutcome exact_solve(const Net *net, const Measure *measure, Allowance allowance,
                         Result *result, Error *error) {
    Effort effort = {allowance, error};
    bool divided = measure_has(measure, TRAIT_MODULAR);
    bool try_whole = false;
    if (solve_net(net, measure, divided, &effort, result, &try_whole))
        return EXACT_SOLVED;
    if (try_whole && solve_net(net, measure, false, &effort, result, &try_whole))
        return EXACT_SOLVED;
    return effort_was_refused(&effort) ? EXACT_TOO_LARGE : EXACT_FAILED;
}
