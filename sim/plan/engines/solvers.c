/* `exact` and `bounds`. */
#include "sim/plan/engines/engine.h"
#include "sim/solve/solved.h"
#include "sim/tuning/samplers.h"

static bool advance(Solver **solver, SolverKind kind, const Turn *turn, TurnOutcome *outcome,
                    Result *result, Error *error) {
    *solver = *solver ? *solver : solver_open(kind);
    outcome->has_result = solver_advance(*solver, turn->problem, result, error);
    outcome->is_spent = !solver_may_yet_answer(*solver);
    /* It refuses what takes more work than it was given. */
    if (!outcome->has_result && !outcome->is_spent && error->kind == ERROR_REFUSED &&
        isfinite(turn->problem->solving_work))
        error->kind = ERROR_OUT_OF_TIME;
    return outcome->has_result;
}

static void release(void *self) {
    solver_close(*(Solver **)self);
}

static bool advance_exact(void *self, const Turn *turn, TurnOutcome *outcome, Result *result,
                          Error *error) {
    return advance(self, SOLVER_EXACT, turn, outcome, result, error);
}

const Engine ENGINE_EXACT = {sizeof(Solver *), NULL, advance_exact, NULL, release};

typedef struct {
    Solver *solver; /* first, for release() */
    bool has_waited;
} Bounder;

static bool is_flat(const Problem *problem) {
    return problem->net->place_count <= 2;
}

static double promise_bounds(const Problem *problem) {
    return !measure_has(problem->measure, TRAIT_HORIZON) || net_first_delay(problem->net) ? -1
           : is_flat(problem) ? PLANNER_PROMISE
                              : 1;
}

/* A core is small where the chain has few dimensions, or a run makes few steps by the horizon.
 * Elsewhere it lets its first turn in a race pass. Beside `exact`, it need not try the whole chain.
 */
static bool advance_bounds(void *self, const Turn *turn, TurnOutcome *outcome, Result *result,
                           Error *error) {
    Bounder *bounder = self;
    Problem asked = problem_as_asked(turn->problem);
    bool is_chosen = asked.settings->is_chosen;
    bool waits = is_chosen && !bounder->has_waited && !is_flat(&asked) &&
                 survey_length(turn->survey, &asked) > FEW_STEPS;
    bounder->has_waited = true;
    return waits ? error_out_of_time(error, "before the bounds were found")
                 : advance(&bounder->solver, is_chosen ? SOLVER_TRUNCATION : SOLVER_BOUNDS, turn,
                           outcome, result, error);
}

const Engine ENGINE_BOUNDS = {sizeof(Bounder), promise_bounds, advance_bounds, NULL, release};
