/* Each measure by numerical methods on the reduced net, with derivatives by central differences. A
 * Solver keeps its work from one turn to the next: the reduced net, the markings that it has
 * listed, its bounds and their core, and a refusal that is final. It owns those, and borrows the
 * net, the measure and the study of its problem until it is closed. */
#ifndef SIM_SOLVE_SOLVED_H
#define SIM_SOLVE_SOLVED_H

#include "sim/problem/problem.h"

typedef enum {
    SOLVER_EXACT,      /* in a pilot that is not quick, only as far as the precision needs */
    SOLVER_BOUNDS,     /* guaranteed bounds */
    SOLVER_TRUNCATION, /* the same, for a measure with a horizon on a CTMC too large to solve */
} SolverKind;

typedef struct Solver Solver;

/* It does no work yet. */
Solver *solver_open(SolverKind kind);

/* Goes on, for the problem's `solving_work`. From turn to turn, problems may differ in that and in
 * their deadline, settings and graph, which are borrowed for the turn alone. */
bool solver_advance(Solver *solver, const Problem *problem, Result *result, Error *error);

/* False once more work and time would bring nothing: it has answered as closely as it was asked or
 * can, or has refused for good. It then repeats that refusal at once, unless it gets more memory or
 * its first graph. */
bool solver_may_yet_answer(const Solver *solver);

/* It may be NULL. */
void solver_close(Solver *solver);

#endif
