#include "sim/solve/solved.h"

#include "sim/problem/reduced.h"
#include "sim/solve/numeric/answers.h"
#include "sim/solve/numeric/enclosure.h"
#include "sim/solve/numeric/exact.h"
#include "sim/solve/numeric/size.h"
#include "sim/tuning/solvers.h"

static double tolerance_of(const Problem *problem) {
    return problem->settings->pilot && !problem->variations &&
                   problem->solving_work > EXACT_QUICK_WORK
               ? fmax(EXACT_TOLERANCE, EXACT_PRECISION_SHARE * problem->settings->precision)
               : EXACT_TOLERANCE;
}

static bool solve_reduced(const Problem *problem, Result *result, Error *error) {
    const Settings *settings = problem->settings;
    Effort effort = {{problem->solving_work, settings->memory, problem->deadline},
                     error,
                     tolerance_of(problem),
                     .threads = settings->threads,
                     .reserve = EXACT_SURE_WORK};
    bool is_reach = measure_has(problem->measure, TRAIT_UNTIMED),
         is_curve = settings->curve && settings->curve->start == 0 && !problem->variations;
    Navigator *navigator = is_reach && problem->graph && zone_graph_summary(problem->graph).complete
                               ? problem_navigator(problem, problem->graph)
                               : NULL;
    bool solved =
        effort_holds(&effort, size_is_plainly_too_large(problem, navigator) ? INFINITY : 0) &&
        exact_solve(problem->net, problem->measure, navigator, is_curve ? settings->curve : NULL,
                    &effort, result);
    navigator_free(navigator);
    if (!solved && effort.is_full && is_reach && !net_first_delay(problem->net))
        return error_refuse(
            error, NOWHERE,
            "the chain is infinite, or too large for 'exact' in %g MB; use --method hybrid, or "
            "--method bounds for a guarantee, or raise --memory",
            (double)settings->memory / 1e6);
    return solved;
}

static bool solve_net(const Problem *problem, const Net *net, Result *result, Error *error) {
    Problem varied = *problem;
    ReducedProblem reduced;
    varied.net = net;
    reduced_begin(&reduced, &varied);
    bool solved = solve_reduced(&reduced.problem, result, error);
    reduced_end(&reduced, result);
    return solved;
}

/* A difference is off by the errors of its two ends, and by a term in the third derivative, which
 * is judged as if the answer were a power of the parameter. */
static bool differentiate(const Problem *problem, const Variation *variation, Result *result,
                          Error *error) {
    Result lower = *result, higher = *result;
    if (!solve_net(problem, &variation->lower, &lower, error) ||
        !solve_net(problem, &variation->higher, &higher, error))
        return false;
    Wide derivative =
        wide_times(wide_subtract(higher.estimate, lower.estimate), 0.5 / SENSITIVITY_STEP);
    double curvature = (fabs(wide_ratio(derivative, result->estimate)) + 2) * SENSITIVITY_STEP;
    Wide error_bound =
        wide_add(wide_times(wide_add(lower.std_error, higher.std_error), 0.5 / SENSITIVITY_STEP),
                 wide_times(wide_abs(derivative), curvature * curvature));
    result->sensitivities[result->sensitivity_count++] =
        sensitivity_of(variation, result->estimate, derivative, error_bound, 1);
    return true;
}

bool solved_answer(const Problem *problem, Result *result, Error *error) {
    bool solved = solve_net(problem, problem->net, result, error);
    if (!problem->variations || !wide_is_finite(result->estimate) || wide_is_zero(result->estimate))
        return solved;
    for (unsigned k = 0; solved && k < problem->variations->count; k++)
        solved = differentiate(problem, &problem->variations->items[k], result, error);
    return solved;
}

/* A chain with clocks is not truncated. */
bool solved_bounds(const Problem *problem, Result *result, Error *error) {
    ReducedProblem reduced;
    reduced_begin(&reduced, problem);
    const Problem *own = &reduced.problem;
    bool answered = net_first_delay(own->net)                  ? solve_reduced(own, result, error)
                    : measure_has(own->measure, TRAIT_UNTIMED) ? answers_bounds(own, result, error)
                                                               : enclosure_run(own, result, error);
    reduced_end(&reduced, result);
    return answered;
}

bool solved_truncation(const Problem *problem, Result *result, Error *error) {
    ReducedProblem reduced;
    reduced_begin(&reduced, problem);
    bool answered = enclosure_truncate(&reduced.problem, result, error);
    reduced_end(&reduced, result);
    return answered;
}
