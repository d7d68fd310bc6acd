#include "sim/measures/solved.h"

#include "sim/numeric/answers.h"

static ExactOutcome solve_net(const Problem *problem, const Net *net, Result *result,
                              Error *error) {
    if (!measure_has(problem->measure, TRAIT_UNTIMED))
        return exact_solve(
            net, problem->measure,
            (Allowance){problem->solving_work, problem->settings->memory, problem->deadline},
            result, error);
    Problem varied = *problem;
    varied.net = net;
    return answers_exact(&varied, result, error) ? EXACT_SOLVED : EXACT_FAILED;
}

/* A difference is off by the errors of its two ends, and by a term in the third derivative, which
 * is judged as if the answer were a power of the parameter. */
static ExactOutcome differentiate(const Problem *problem, const Variation *variation,
                                  Result *result, Error *error) {
    Result lower = *result, higher = *result;
    ExactOutcome outcome = solve_net(problem, &variation->lower, &lower, error);
    if (outcome == EXACT_SOLVED)
        outcome = solve_net(problem, &variation->higher, &higher, error);
    if (outcome != EXACT_SOLVED)
        return outcome;
    Wide derivative =
        wide_times(wide_subtract(higher.estimate, lower.estimate), 0.5 / SENSITIVITY_STEP);
    double curvature = (fabs(wide_ratio(derivative, result->estimate)) + 2) * SENSITIVITY_STEP;
    Wide error_bound =
        wide_add(wide_times(wide_add(lower.std_error, higher.std_error), 0.5 / SENSITIVITY_STEP),
                 wide_times(wide_abs(derivative), curvature * curvature));
    result->sensitivities[result->sensitivity_count++] =
        sensitivity_of(variation, result->estimate, derivative, error_bound, 1);
    return EXACT_SOLVED;
}

ExactOutcome solved_answer(const Problem *problem, Result *result, Error *error) {
    ExactOutcome outcome = solve_net(problem, problem->net, result, error);
    if (!problem->variations || !wide_is_finite(result->estimate) || wide_is_zero(result->estimate))
        return outcome;
    for (unsigned k = 0; outcome == EXACT_SOLVED && k < problem->variations->count; k++)
        outcome = differentiate(problem, &problem->variations->items[k], result, error);
    return outcome;
}
