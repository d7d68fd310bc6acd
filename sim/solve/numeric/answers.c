#include "sim/solve/numeric/answers.h"

#include "sim/sample/experiment/stopping.h"
#include "sim/solve/numeric/growth.h"
#include "sim/tuning/solvers.h"

void answers_from_core(const Core *core, Result *result) {
    result_set_bounds(result, core_bounds(core));
    result->exact = !core->exits.count;
    /* Of bounds that are far apart, the lower is usually nearer the true value. */
    if (result->exact || !core_is_within(core, core->problem->settings->precision))
        result->estimate = core->hit;
    result->markings = core->size;
    result->lumped_parts = symmetry_parts(&core->symmetry);
}

static bool close_bounds(Core *core, Result *result, Error *error) {
    const Problem *problem = core->problem;
    for (bool first = true;; first = false) {
        if (!core_grow(core, fmax(BOUNDS_FIRST_WORK, BOUNDS_GROWTH * core->growth_work),
                       (ValueSource){0}, error))
            return false;
        core_solve_in_proportion(core);
        /* A solve that the clock cut short may be worse than the one before. */
        if (first || wide_less(core_bounds(core).high, result->bounds.high) ||
            !deadline_passed(problem->deadline))
            answers_from_core(core, result);
        if (result->exact || core_is_within(core, problem->settings->precision))
            return true;
        if (deadline_passed(problem->deadline)) {
            stopping_warn_early(problem->settings, result);
            return true;
        }
        if (core_is_full(core) || !core->outside) {
            result_warn(result, WARNING_BOUNDS_APART,
                        "the bounds hold, but are wider than asked, since %zu markings fill the "
                        "memory; raise --memory, or use --method hybrid",
                        core->size);
            return true;
        }
    }
}

bool answers_bounds(Core *core, const Problem *problem, Result *result, Error *error) {
    if (!core->problem)
        return core_start(core, problem, error) && close_bounds(core, result, error);
    core_renew_limits(core);
    if (!core_is_within(core, problem->settings->precision))
        return close_bounds(core, result, error);
    answers_from_core(core, result);
    return true;
}
