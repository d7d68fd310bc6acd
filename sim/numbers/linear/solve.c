#include "sim/numbers/linear/solve.h"

#include "sim/numbers/linear/classes.h"
#include "sim/numbers/linear/ordering.h"
#include "sim/numbers/linear/sweeps.h"
#include "sim/tuning/solvers.h"

#include <float.h>

typedef struct {
    LinearSystem system;
    bool may_regenerate;
    Solution solution; /* its values hold b where the class is still to come */
    StateBlock block;
} Solver;

static Solution solve(LinearSystem system, Wide *b, bool may_regenerate);

static Allowance left(const Solver *solver) {
    Allowance allowance = solver->system.allowance;
    allowance.work -= solver->solution.work;
    return allowance;
}

static bool fits(const Solver *solver, Allowance needs, double overestimate) {
    return needs.work <= left(solver).work &&
           (double)needs.bytes <= overestimate * (double)left(solver).bytes;
}

static bool eliminate(Solver *solver, const Ordering *ordering) {
    Allowance allowance = left(solver);
    solver->solution.work += ordering->needs.work;
    return ordering_eliminate(&solver->block, ordering, allowance, solver->solution.values);
}

static SweepOutcome iterate(Solver *solver, Sweeps *sweeps, double work) {
    double error = 0;
    SweepOutcome outcome =
        sweeps_run(sweeps, solver->system.tolerance, fmin(work, left(solver).work),
                   solver->system.allowance.deadline, &solver->solution.work, &error);
    solver->solution.error_bound += error;
    return outcome;
}

static Wide *residual_of(Solver *solver) {
    if (!solver->solution.residual)
        solver->solution.residual = memory_allocate(solver->system.rates->size, sizeof(Wide));
    return solver->solution.residual;
}

/* The flows, after the times `x` in the block, into one of its states and out of it. */
static void flows_of(const StateBlock *block, const Wide *x, uint32_t state, Wide *into,
                     Wide *out) {
    *into = *out = WIDE_ZERO;
    for (uint32_t i = 0; i < block->count; i++)
        for (const SparseEntry *entry = sparse_row(block->rates, block->members[i]);
             entry < sparse_row_end(block->rates, block->members[i]); entry++) {
            Wide *flow = entry->column == state                             ? into
                         : block->positions[entry->column] == OUTSIDE_BLOCK ? out
                                                                            : NULL;
            if (flow)
                *flow = wide_add(
                    *flow, wide_times(x[block->members[i]], sparse_value(block->rates, entry)));
        }
}

/* A block that is seldom left is cut at a state that it often comes back to. The time until then is
 * followed by so many cycles as it takes to leave. */
static bool regenerate(Solver *solver, uint32_t state) {
    const StateBlock *block = &solver->block;
    uint32_t size = block->rates->size;
    LinearSystem system = solver->system;
    bool *cut = memory_allocate(size, sizeof *cut);
    Wide *x = solver->solution.values,
         *starts[] = {memory_allocate(size, sizeof(Wide)), memory_allocate(size, sizeof(Wide))};
    for (uint32_t i = 0; i < size; i++) {
        cut[i] = block->positions[i] == OUTSIDE_BLOCK || i == state;
        starts[0][i] = cut[i] ? WIDE_ZERO : x[i];
    }
    starts[1][state] = WIDE_ONE;
    system.cut = cut;
    Solution parts[2];
    Wide into[2], out[2];
    for (unsigned k = 0; k < 2; k++) {
        system.allowance = left(solver);
        parts[k] = solve(system, starts[k], false);
        solver->solution.work += parts[k].work;
        flows_of(block, parts[k].values, state, &into[k], &out[k]);
    }
    bool solved = !parts[0].residual && !parts[1].residual;
    Wide cycles = wide_divide(wide_add(x[state], into[0]), out[1]);
    for (uint32_t i = 0; solved && i < block->count; i++)
        x[block->members[i]] = wide_add(parts[0].values[block->members[i]],
                                        wide_multiply(cycles, parts[1].values[block->members[i]]));
    solver->solution.error_bound += solved ? parts[0].error_bound + 2 * parts[1].error_bound : 0;
    solution_free(&parts[0]);
    solution_free(&parts[1]);
    memory_free(cut);
    return solved;
}

/* Iteration gets a share of what elimination would take, and all that it needs if that is less. A
 * better order is sought once iteration has cost as much as that does. */
static SweepOutcome iterate_while_cheaper(Solver *solver, Sweeps *sweeps, Ordering *ordering) {
    const StateBlock *block = &solver->block;
    Allowance improvement = ordering_improvement_needs(block, ordering);
    SweepOutcome outcome = SWEEPS_UNFINISHED;
    bool improved = !fits(solver, improvement, 1);
    for (double began = solver->solution.work; outcome == SWEEPS_UNFINISHED &&
                                               left(solver).work > 0 &&
                                               !deadline_passed(left(solver).deadline);) {
        double spent = solver->solution.work - began,
               forecast = sweeps_forecast(sweeps, solver->system.tolerance);
        if (!improved && spent >= improvement.work &&
            fmin(forecast, ordering->needs.work) > SOLVE_ORDERING_GAIN * improvement.work) {
            solver->solution.work += ordering_improve(block, ordering);
            improved = true;
        }
        if (fits(solver, ordering->needs, SOLVE_MEMORY_OVERESTIMATE) &&
            forecast > ordering->needs.work &&
            spent >= SOLVE_ITERATION_SHARE * ordering->needs.work)
            break;
        outcome = iterate(solver, sweeps, fmax(1, spent / 8));
    }
    return outcome;
}

static void solve_block(Solver *solver) {
    const StateBlock *block = &solver->block;
    Wide *x = solver->solution.values;
    Ordering ordering = ordering_by_band(block);
    if (SOLVE_ITERATION_SHARE * ordering.needs.work < SOLVE_LEAST_SWEEPS * sweeps_work(block) &&
        fits(solver, ordering.needs, SOLVE_MEMORY_OVERESTIMATE) && eliminate(solver, &ordering))
        return;
    Sweeps *sweeps = sweeps_new(block, x, solver->system.threads);
    solver->solution.work += SOLVE_SETUP_SWEEPS * sweeps_work(block);
    SweepOutcome outcome = iterate_while_cheaper(solver, sweeps, &ordering);
    bool eliminates = fits(solver, ordering.needs, SOLVE_MEMORY_OVERESTIMATE) &&
                      !deadline_passed(left(solver).deadline),
         regenerates =
             outcome == SWEEPS_STUCK && solver->may_regenerate && block->direction == FORWARD;
    if (outcome != SWEEPS_CONVERGED && (eliminates || regenerates)) {
        uint32_t busiest = sweeps_busiest(sweeps);
        bool regenerates_first =
            regenerates && ordering.needs.work > SOLVE_REGENERATION_SWEEPS * sweeps_work(block);
        sweeps_cancel(sweeps);
        if ((regenerates_first && regenerate(solver, busiest)) ||
            (eliminates && eliminate(solver, &ordering)) ||
            (regenerates && !regenerates_first && regenerate(solver, busiest))) {
            memory_free(ordering.ranks);
            return;
        }
        sweeps = sweeps_new(block, x, solver->system.threads);
        outcome = iterate(solver, sweeps, INFINITY);
    }
    sweeps_end(sweeps, outcome == SWEEPS_CONVERGED ? NULL : residual_of(solver));
    memory_free(ordering.ranks);
}

/* Along the entries that leave the block: forwards from its states, or backwards to them. */
static void pass_on(Solver *solver) {
    const StateBlock *block = &solver->block;
    const bool *cut = solver->system.cut;
    Wide *x = solver->solution.values;
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t state = block->members[i];
        for (const SparseEntry *entry = sparse_row(block->rates, state);
             entry < sparse_row_end(block->rates, state); entry++) {
            uint32_t from = block->direction == FORWARD ? state : entry->column,
                     to = block->direction == FORWARD ? entry->column : state;
            if (block->positions[entry->column] == OUTSIDE_BLOCK && !(cut && cut[entry->column]) &&
                block->rates->leaving.items[entry->column] > 0)
                x[to] = wide_add(x[to], wide_times(x[from], sparse_value(block->rates, entry)));
        }
    }
}

static void solve_class(Solver *solver) {
    StateBlock *block = &solver->block;
    Wide *x = solver->solution.values;
    bool is_empty = true;
    if (block->direction == BACKWARD)
        pass_on(solver);
    block->entries = 0;
    for (uint32_t i = 0; i < block->count; i++) {
        is_empty = is_empty && wide_is_zero(x[block->members[i]]);
        block->entries += (size_t)(sparse_row_end(block->rates, block->members[i]) -
                                   sparse_row(block->rates, block->members[i]));
    }
    if (is_empty)
        return;
    if (block->count > 1)
        solve_block(solver);
    else
        x[*block->members] = block->entries
                                 ? wide_divide(x[*block->members],
                                               wide(block->rates->leaving.items[*block->members]))
                                 : WIDE_ZERO;
    if (block->direction == FORWARD)
        pass_on(solver);
}

static Solution solve(LinearSystem system, Wide *b, bool may_regenerate) {
    const Sparse *rates = system.rates;
    ChainClasses classes = chain_classes_find(rates, system.cut);
    uint32_t *positions = memset(classes.of_state, 0xFF, rates->size * sizeof *positions);
    Solver solver = {system,
                     may_regenerate,
                     {.values = b, .work = 30.0 * rates->size + 8 * (double)rates->entries.count},
                     {rates, system.direction, .positions = positions}};
    for (uint32_t k = 0; k < classes.count; k++) {
        uint32_t class = system.direction == FORWARD ? k : classes.count - 1 - k;
        solver.block.members = classes.members + classes.starts[class];
        solver.block.count = classes.starts[class + 1] - classes.starts[class];
        for (uint32_t i = 0; i < solver.block.count; i++)
            positions[solver.block.members[i]] = i;
        solve_class(&solver);
        for (uint32_t i = 0; i < solver.block.count; i++)
            positions[solver.block.members[i]] = OUTSIDE_BLOCK;
    }
    chain_classes_free(&classes);
    solver.solution.error_bound += 4 * DBL_EPSILON * rates->size;
    return solver.solution;
}

Solution linear_solve_system(LinearSystem system, Wide *b) {
    return solve(system, b, true);
}

/* Exits lead to one more state. */
Solution linear_solve(const Matrix *matrix, Direction direction, Wide *b, double tolerance,
                      Allowance allowance) {
    uint32_t size = (uint32_t)matrix->rows.count;
    Sparse rates = {0};
    for (const MatrixRow *row = matrix->rows.items; row < matrix->rows.items + size; row++) {
        sparse_begin_row(&rates);
        for (size_t e = row->first; e < row->end; e++)
            sparse_add(&rates, matrix->entries.items[e].column,
                       matrix->entries.items[e].probability);
        if (row->exit_probability > 0)
            sparse_add(&rates, size, row->exit_probability);
    }
    sparse_begin_row(&rates);
    b = memory_reallocate(b, (size_t)size + 1, sizeof *b);
    b[size] = WIDE_ZERO;
    Solution solution =
        solve((LinearSystem){&rates, NULL, direction, tolerance, allowance, 1}, b, true);
    sparse_free(&rates);
    return solution;
}

void solution_free(Solution *solution) {
    memory_free(solution->values);
    memory_free(solution->residual);
}
