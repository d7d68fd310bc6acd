#include "sim/solve/solved.h"

#include "sim/problem/reduced.h"
#include "sim/solve/numeric/answers.h"
#include "sim/solve/numeric/enclosure.h"
#include "sim/solve/numeric/exact.h"
#include "sim/solve/numeric/size.h"
#include "sim/tuning/solvers.h"

struct Solver {
    SolverKind kind;
    bool has_begun, may_go_on;
    ReducedProblem reduced; /* its problem is that of the last turn */
    bool may_fit;           /* the chain is not plainly too large */
    ExactChains chains;
    Core core;
    Enclosure *enclosure;
    /* A final refusal, and what the problem had then. */
    bool has_refused, had_graph;
    size_t memory;
    Error refusal;
};

static double tolerance_of(const Problem *problem) {
    return problem->settings->pilot && !problem->variations &&
                   problem->solving_work > EXACT_QUICK_WORK
               ? fmax(EXACT_TOLERANCE, SOLVER_PRECISION_SHARE * problem->settings->precision)
               : EXACT_TOLERANCE;
}

static bool solve_exactly(Solver *solver, Result *result, Error *error) {
    const Problem *problem = &solver->reduced.problem;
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
    solver->may_fit = solver->may_fit || !size_is_plainly_too_large(problem, navigator);
    bool solved = effort_holds(&effort, solver->may_fit ? 0 : INFINITY) &&
                  exact_solve(&solver->chains, problem->net, problem->measure, navigator,
                              is_curve ? settings->curve : NULL, &effort, result);
    navigator_free(navigator);
    solver->may_go_on = !solved && effort.has_given_up &&
                        (problem->solving_work < EFFORT_MOST_WORK || settings->pilot ||
                         deadline_passed(problem->deadline));
    if (!solved && effort.is_full && is_reach && !net_first_delay(problem->net))
        return error_refuse(
            error, NOWHERE,
            "the chain is infinite, or too large for 'exact' in %g MB; use --method hybrid, or "
            "--method bounds for a guarantee, or raise --memory",
            (double)settings->memory / 1e6);
    return solved;
}

/* The reduced net stays, and all else is the turn's. */
static void begin_turn(Solver *solver, const Problem *turn) {
    ReducedProblem *reduced = &solver->reduced;
    Problem *own = &reduced->problem;
    if (!solver->has_begun) {
        reduced_begin(reduced, turn);
    } else if (own->net == turn->net) {
        *own = *turn;
    } else {
        own->settings = turn->settings;
        own->deadline = turn->deadline;
        own->solving_work = turn->solving_work;
        own->graph = turn->graph ? study_graph(own->study, own->target, own->deadline) : NULL;
    }
    solver->has_begun = true;
}

/* A chain with clocks is not truncated. */
static bool solve_reduced(Solver *solver, Result *result, Error *error) {
    const Problem *problem = &solver->reduced.problem;
    result->dropped_transitions = solver->reduced.dropped_transitions;
    result->phased_delays = solver->reduced.phased_delays;
    if (solver->kind == SOLVER_EXACT || net_first_delay(problem->net))
        return solve_exactly(solver, result, error);
    if (measure_has(problem->measure, TRAIT_UNTIMED)) {
        bool answered = answers_bounds(&solver->core, problem, result, error);
        solver->may_go_on = answered && solver->core.outside && !core_is_full(&solver->core) &&
                            !core_is_within(&solver->core, problem->settings->precision);
        return answered;
    }
    if (!solver->enclosure)
        solver->enclosure = enclosure_new(problem, solver->kind == SOLVER_TRUNCATION);
    bool answered = enclosure_advance(solver->enclosure, result, error);
    solver->may_go_on = !(answered && result->exact) && enclosure_may_narrow(solver->enclosure);
    return answered;
}

static void drop_chains(Solver *solver) {
    exact_chains_free(&solver->chains);
    core_free(&solver->core);
    enclosure_free(solver->enclosure);
    solver->core = (Core){0};
    solver->enclosure = NULL;
}

Solver *solver_open(SolverKind kind) {
    Solver *solver = memory_allocate(1, sizeof *solver);
    solver->kind = kind;
    solver->may_go_on = true;
    return solver;
}

void solver_close(Solver *solver) {
    if (!solver)
        return;
    drop_chains(solver);
    reduced_end(&solver->reduced);
    memory_free(solver);
}

bool solver_may_yet_answer(const Solver *solver) {
    return solver->may_go_on;
}

static bool solve_varied(const Problem *problem, const Net *net, Result *result, Error *error) {
    Problem varied = *problem;
    Solver *solver = solver_open(SOLVER_EXACT);
    varied.net = net;
    begin_turn(solver, &varied);
    bool solved = solve_reduced(solver, result, error);
    solver_close(solver);
    return solved;
}

/* A difference is off by the errors of its two ends, and by a term in the third derivative, which
 * is judged as if the answer were a power of the parameter. */
static bool differentiate(const Problem *problem, const Variation *variation, Result *result,
                          Error *error) {
    Result lower = *result, higher = *result;
    if (!solve_varied(problem, &variation->lower, &lower, error) ||
        !solve_varied(problem, &variation->higher, &higher, error))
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

bool solver_advance(Solver *solver, const Problem *problem, Result *result, Error *error) {
    if (solver->has_refused && problem->settings->memory <= solver->memory &&
        (solver->had_graph || !problem->graph)) {
        *error = solver->refusal;
        return false;
    }
    begin_turn(solver, problem);
    bool solved = solve_reduced(solver, result, error);
    if (solved && solver->kind == SOLVER_EXACT && problem->variations &&
        wide_is_finite(result->estimate) && !wide_is_zero(result->estimate)) {
        drop_chains(solver);
        for (unsigned k = 0; solved && k < problem->variations->count; k++)
            solved = differentiate(problem, &problem->variations->items[k], result, error);
        solver->may_go_on = !solved;
    }
    solver->may_go_on &= solved || error->kind != ERROR_FAULT;
    solver->has_refused = !solved && !solver->may_go_on;
    if (solver->has_refused) {
        drop_chains(solver);
        solver->refusal = *error;
        solver->memory = problem->settings->memory;
        solver->had_graph = problem->graph != NULL;
    }
    return solved;
}
