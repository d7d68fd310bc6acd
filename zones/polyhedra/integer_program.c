#include "zones/polyhedra/integer_program.h"

#include "model/base/memory.h"
#include "model/base/parallel.h"
#include "model/base/tuning.h"
#include "model/net/net.h"

#include <float.h>
#include <glpk.h>
#include <setjmp.h>

/* A larger bound on a column is left out, since it would spoil the floating-point simplex. */
enum { SMALL_BOUND = 1000000 };

/* A value this near to an integer is tried as one. */
static const double NEARLY_WHOLE = 1e-7;

/* Rational arithmetic takes about so many times as long as floating point. */
enum { RATIONAL_COST = 4 };

/* Doubles hold every integer up to this. */
#define EXACT_IN_DOUBLE (INT64_C(1) << 53)

typedef struct {
    Space *space;
    Cell cell;
    const uint32_t *column;
    uint32_t count;
    Tokens *solution;
    int *indices; /* with `values`, room for the longest row */
    double *values;
    OracleVerdict verdict;
    bool entered; /* GLPK had no environment in the thread, and so the program was tried */
    glp_prob *problem;
    uint64_t size;   /* rows, columns and coefficients */
    int64_t largest; /* of its numbers */
    int nodes, pivots_counted;
} Program;

static int discard_output(void *context, const char *text) {
    (void)context;
    (void)text;
    return 1;
}

static void jump_on_error(void *context) {
    longjmp(*(jmp_buf *)context, 1);
}

static int64_t larger_size(int64_t size, int64_t number) {
    return llabs(number) > size && llabs(number) != NO_UPPER ? llabs(number) : size;
}

static void measure(Program *program) {
    Cell cell = program->cell;
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        const int64_t numbers[] = {constraint.modulus, constraint.lower, constraint.upper};
        for (size_t j = 0; j < LENGTH(numbers); j++)
            program->largest = larger_size(program->largest, numbers[j]);
        program->size += 2 + constraint.form->vector.count;
    }
}

static int bound_type(Constraint constraint) {
    if (constraint.lower == NO_LOWER)
        return GLP_UP;
    if (constraint.upper == NO_UPPER)
        return GLP_LO;
    return constraint.lower == constraint.upper ? GLP_FX : GLP_DB;
}

/* Minimising the sum of the columns keeps the search near the origin of an unbounded cell. */
static int add_column(glp_prob *problem) {
    int column = glp_add_cols(problem, 1);

    glp_set_col_bnds(problem, column, GLP_LO, 0, 0);
    glp_set_obj_coef(problem, column, 1);
    return column;
}

/* A congruence is the equation form - modulus * q = remainder in a new column q. Its form has no
 * negative coefficient, so q is not negative either. */
static void add_row(Program *program, Constraint constraint) {
    Vector vector = constraint.form->vector;
    int *indices = program->indices;
    double *values = program->values;
    int length = 0;
    for (uint32_t i = 0; i < vector.count; i++) {
        indices[++length] = (int)program->column[vector.terms[i].place];
        values[length] = vector.terms[i].coefficient;
        Tokens ceiling = space_ceiling(program->space, vector.terms[i].place);
        if (ceiling <= SMALL_BOUND)
            glp_set_col_bnds(program->problem, indices[length], ceiling ? GLP_DB : GLP_FX, 0,
                             ceiling);
    }
    if (constraint.modulus) {
        indices[++length] = add_column(program->problem);
        values[length] = -(double)constraint.modulus;
    }
    int row = glp_add_rows(program->problem, 1);
    glp_set_mat_row(program->problem, row, length, indices, values);
    glp_set_row_bnds(program->problem, row, bound_type(constraint), (double)constraint.lower,
                     (double)constraint.upper);
}

static uint64_t solve_cost(const Program *program) {
    return 1500 + 25 * program->size;
}

static uint64_t pivot_cost(const Program *program) {
    return 100 + 2 * program->size;
}

/* Those that one solve can pay for, at so many times the cost. The simplex method takes a few
 * pivots for each row, so one that takes more than the size has stalled. */
static int most_pivots(const Program *program, uint64_t times) {
    double units =
        ZONE_STEP_SHARE * ZONE_DEFAULT_UNITS / (double)times - (double)solve_cost(program);
    return (int)fmax(0, fmin((double)program->size, units / (double)pivot_cost(program)));
}

/* Counts one solve, and the pivots since the last. */
static bool charge(Program *program, uint64_t times) {
    int pivots = glp_get_it_cnt(program->problem);
    uint64_t new_pivots = (uint64_t)(pivots - program->pivots_counted);
    program->pivots_counted = pivots;
    return space_spend(program->space,
                       times * (solve_cost(program) + new_pivots * pivot_cost(program)));
}

/* The linear relaxation. Floating point only finds a basis: "empty" is the word of the simplex
 * method in rational arithmetic, which reads whole numbers exactly. */
static OracleVerdict solve_relaxation(Program *program) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = GLP_DUALP;
    settings.it_lim = most_pivots(program, 1);
    int failure = glp_simplex(program->problem, &settings);
    if (!charge(program, 1))
        return VERDICT_UNKNOWN;
    if (!failure && glp_get_status(program->problem) == GLP_OPT)
        return VERDICT_INHABITED;
    if (program->size > RATIONAL_MOST_SIZE)
        return VERDICT_UNKNOWN;
    settings.it_lim = most_pivots(program, RATIONAL_COST);
    failure = glp_exact(program->problem, &settings);
    int status =
        charge(program, RATIONAL_COST) && !failure ? glp_get_status(program->problem) : GLP_UNDEF;
    return status == GLP_NOFEAS ? VERDICT_EMPTY
           : status == GLP_OPT  ? VERDICT_INHABITED
                                : VERDICT_UNKNOWN;
}

/* The column whose value is farthest from an integer, or 0. */
static int fractional_column(glp_prob *problem) {
    int chosen = 0;
    double farthest = NEARLY_WHOLE;
    for (int column = 1; column <= glp_get_num_cols(problem); column++) {
        double value = glp_get_col_prim(problem, column), off = fabs(value - round(value));
        if (off > farthest) {
            farthest = off;
            chosen = column;
        }
    }
    return chosen;
}

static void set_range(glp_prob *problem, int column, double lower, double upper) {
    glp_set_col_bnds(problem, column,
                     upper == DBL_MAX ? GLP_LO
                     : lower == upper ? GLP_FX
                                      : GLP_DB,
                     lower, upper);
}

/* Two branches hold every integer, wherever they are parted. So the cell is empty if every leaf is,
 * whatever the rounding on the way. A solution is left in the problem. */
static OracleVerdict branch_and_bound(Program *program) {
    glp_prob *problem = program->problem;
    OracleVerdict verdict =
        ++program->nodes > INTEGER_PROGRAM_MOST_NODES ? VERDICT_UNKNOWN : solve_relaxation(program);
    int column = verdict == VERDICT_INHABITED ? fractional_column(problem) : 0;
    if (!column)
        return verdict;
    double lower = glp_get_col_lb(problem, column), upper = glp_get_col_ub(problem, column),
           below = floor(glp_get_col_prim(problem, column));
    if (!(below >= lower && below < fmin(upper, (double)EXACT_IN_DOUBLE)))
        return VERDICT_UNKNOWN;
    set_range(problem, column, lower, below);
    verdict = branch_and_bound(program);
    if (verdict != VERDICT_EMPTY)
        return verdict;
    set_range(problem, column, below + 1, upper);
    verdict = branch_and_bound(program);
    if (verdict == VERDICT_EMPTY)
        set_range(problem, column, lower, upper);
    return verdict;
}

static bool read_solution(glp_prob *problem, uint32_t count, Tokens *solution) {
    for (uint32_t i = 0; i < count; i++) {
        double tokens = round(glp_get_col_prim(problem, (int)i + 1));
        if (!(tokens >= 0 && tokens <= MAX_TOKENS))
            return false;
        solution[i] = (Tokens)tokens;
    }
    return true;
}

static OracleVerdict solve(Program *program) {
    program->problem = glp_create_prob();
    for (uint32_t i = 0; i < program->count; i++)
        add_column(program->problem);
    for (uint32_t i = 0; i < program->cell.count; i++)
        add_row(program, program->cell.constraints[i]);
    OracleVerdict verdict = branch_and_bound(program);
    if (verdict == VERDICT_INHABITED &&
        !read_solution(program->problem, program->count, program->solution))
        verdict = VERDICT_UNKNOWN;
    glp_delete_prob(program->problem);
    return program->space->stop ? VERDICT_UNKNOWN : verdict;
}

/* GLPK has one environment for each thread, with its hooks and all its problems. After an error,
 * such as the end of its memory, all that may be done is to free the whole of it. So only a new
 * environment is used, and none is left behind. Nothing here allocates from the context. */
static void solve_in_new_environment(void *argument) {
    enum { CREATED = 0, NO_MEMORY = 2 };
    Program *program = argument;
    int environment = glp_init_env();
    if (environment == NO_MEMORY)
        out_of_memory();
    if (environment != CREATED)
        return;
    program->entered = true;
    jmp_buf on_error;
    if (!setjmp(on_error)) {
        glp_term_hook(discard_output, NULL);
        glp_error_hook(jump_on_error, &on_error);
        program->verdict = solve(program);
    }
    glp_free_env();
}

OracleVerdict integer_program_solve(Space *space, Cell cell, const uint32_t *column, uint32_t count,
                                    Tokens *solution) {
    Program program = {space,        cell, column, count, solution, .verdict = VERDICT_UNKNOWN,
                       .size = count};
    measure(&program);
    if (!most_pivots(&program, 1) || program.largest > EXACT_IN_DOUBLE)
        return VERDICT_UNKNOWN;
    program.indices = memory_allocate((size_t)count + 2, sizeof *program.indices);
    program.values = memory_allocate((size_t)count + 2, sizeof *program.values);
    solve_in_new_environment(&program);
    if (!program.entered) /* the host uses GLPK in this thread */
        parallel_in_new_thread(solve_in_new_environment, &program);
    memory_free(program.indices);
    memory_free(program.values);
    return program.verdict;
}
