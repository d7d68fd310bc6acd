/* A core: a truncation of the embedded chain that is solved numerically. With h(y) the probability
 * of first leaving the core at y, and v(y) the probability of the goal from y, the answer is the
 * probability of the goal within the core plus the sum of h(y) v(y). Since 0 <= v <= 1, that gives
 * guaranteed bounds, as in the finite state projection (Munsky and Khammash 2006); if nothing
 * leaves, it is exact. A Core owns its chain and arrays. */
#ifndef SIM_SOLVE_NUMERIC_CORE_H
#define SIM_SOLVE_NUMERIC_CORE_H

#include "sim/numbers/linear/solve.h"
#include "sim/problem/problem.h"
#include "sim/state/chain.h"
#include "zones/query/navigator.h"

typedef enum { STATE_NEW, STATE_OUTSIDE, STATE_INSIDE, STATE_GOAL, STATE_MISS } CoreState;

typedef struct {
    Wide mass; /* outside, h: exact after core_solve(), and a low estimate while the core grows */
    Wide approximation; /* 0 until it is asked for */
    uint32_t row;       /* inside, its row of the matrix */
    CoreState state;
} CoreNode;

/* Borrows the problem. It must stay where it is. */
typedef struct {
    const Problem *problem;
    EmbeddedChain chain;
    Symmetry symmetry;    /* by which the chain is lumped */
    Navigator *navigator; /* NULL unless it can tell cheaply where the goal is out of reach */
    Node start;
    ARRAY(CoreNode) nodes;
    size_t size;    /* nodes inside */
    size_t outside; /* nodes that one firing from inside reaches, and at which a run goes on */
    size_t bytes_allowed;
    double growth_work, solving_work; /* all so far, as in an Allowance */
    /* As of the last core_solve(). */
    ARRAY(Node) order; /* of the matrix's rows: breadth first from the start */
    ARRAY(Node) exits; /* the nodes with mass; inside too, if the solver did not converge */
    Wide hit, exit_mass;
    double error_bound; /* a bound on the relative error of these */
} Core;

/* Fails on a fault of the net. Call core_free() either way. */
bool core_start(Core *core, const Problem *problem, Error *error);
void core_free(Core *core);

/* After its problem has been given another deadline, settings or graph. */
void core_renew_limits(Core *core);

/* The row of a marking that is inside, or else NO_NODE. `scratch` has room for a marking. */
uint32_t core_row_of(const Core *core, const Tokens *marking, Tokens *scratch);

/* Adds a node that is outside to the core, and passes its mass on to its successors. */
bool core_take(Core *core, Node node, Error *error);

/* Solving a larger one would pass the limit on memory. */
bool core_is_full(const Core *core);

/* Iteration stops at the relative error `tolerance`, or after `work`. */
void core_solve(Core *core, double tolerance, double work);

/* The same, with a tolerance that suits the precision asked, and work in proportion to the growth.
 */
void core_solve_in_proportion(Core *core);

Interval core_bounds(const Core *core);

/* Whether half the gap between the bounds is at most `precision` times the lower. */
bool core_is_within(const Core *core, double precision);

/* The sum over the exits of mass times value approximation. */
Wide core_exit_value(const Core *core);

/* After core_solve(): the value of each row, if each node outside has the value of its
 * `approximation`. The caller frees them. */
Wide *core_values(const Core *core);

#endif
