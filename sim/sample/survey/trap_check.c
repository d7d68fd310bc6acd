#include "sim/sample/survey/trap_check.h"

#include "sim/numbers/linear/solve.h"
#include "sim/state/chain.h"
#include "sim/tuning/samplers.h"

static Allowance allowance_of(const Problem *problem) {
    return (Allowance){PILOT_WORK, CHAIN_LEAST_BYTES, problem->deadline};
}

/* Row i is node i. A node at which runs end has an exit probability of 1, and an edge beyond the
 * limit is an exit. */
static Matrix matrix_of(const EmbeddedChain *chain) {
    Matrix matrix = {0};
    for (Node node = 0; node < chain->nodes.count; node++) {
        const Edge *edge = chain_edges(chain, node);
        matrix_begin_row(&matrix);
        if (!chain_facts(chain, node)->expanded)
            matrix_add_exit(&matrix, 1);
        for (const Edge *end = edge + chain_facts(chain, node)->edge_count; edge < end; edge++)
            if (edge->target == NO_NODE || chain_facts(chain, edge->target)->in_taboo)
                matrix_add_exit(&matrix, edge->probability);
            else
                matrix_add(&matrix, edge->target, edge->probability);
    }
    return matrix;
}

/* A marking is slow if a run from it takes many times the usual time. */
static void find_slow_markings(const Problem *problem, const EmbeddedChain *chain,
                               const Matrix *matrix, const bool *closed, const Wide *visits,
                               double usual, TrapCheck *trap_check) {
    double horizon = measure_horizon(problem->measure), slow = OUTLIER_FACTOR * usual;
    Wide *stays = memory_allocate(matrix->rows.count, sizeof *stays);
    for (Node node = 0; node < matrix->rows.count; node++)
        stays[node] = wide(closed[node]                         ? fmin(horizon, 1e100)
                           : chain_facts(chain, node)->expanded ? chain_facts(chain, node)->sojourn
                                                                : 0);
    Solution left = linear_solve(matrix, BACKWARD, stays, 0.01, allowance_of(problem));
    bool *is_slow = memory_allocate(matrix->rows.count, sizeof *is_slow);
    for (Node node = 1; node < matrix->rows.count; node++)
        is_slow[node] = wide_double(left.values[node]) > slow;
    for (Node node = 0; node < matrix->rows.count; node++)
        for (size_t e = matrix->rows.items[node].first;
             !is_slow[node] && e < matrix->rows.items[node].end; e++) {
            Entry entry = matrix->entries.items[e];
            double flow = is_slow[entry.column] ? wide_double(visits[node]) * entry.probability : 0;
            trap_check->slow_probability += flow;
            trap_check->slow_share +=
                flow * fmin(wide_double(left.values[entry.column]), horizon) / usual;
        }
    memory_free(is_slow);
    solution_free(&left);
}

static void solve_explored(const Problem *problem, const EmbeddedChain *chain, double usual,
                           TrapCheck *trap_check) {
    Matrix matrix = matrix_of(chain);
    bool *closed = matrix_open_closed_rows(&matrix);
    Wide *mass = memory_allocate(matrix.rows.count, sizeof *mass);
    mass[0] = WIDE_ONE;
    bool markovian = !net_first_delay(problem->net);
    Solution visits = linear_solve(&matrix, FORWARD, mass, 1e-6, allowance_of(problem));
    for (Node node = 0; node < matrix.rows.count; node++) {
        const NodeFacts *facts = chain_facts(chain, node);
        if (closed[node] && !trap_check->trapped)
            trap_check->trap = net_marking_name(problem->net, chain_marking(chain, node));
        trap_check->trapped = trap_check->trapped || closed[node];
        Wide time = facts->expanded && markovian ? wide_times(visits.values[node], facts->sojourn)
                                                 : WIDE_ZERO;
        trap_check->time = wide_add(trap_check->time, time);
        trap_check->downtime = wide_add(trap_check->downtime, facts->in_goal ? time : WIDE_ZERO);
    }
    if (usual > 0 && isfinite(usual))
        find_slow_markings(problem, chain, &matrix, closed, visits.values, usual, trap_check);
    solution_free(&visits);
    memory_free(closed);
    matrix_free(&matrix);
}

bool trap_check_run(const Problem *problem, const Tokens *start, bool goal_ends, double usual,
                    TrapCheck *trap_check, Error *error) {
    const Net *net = problem->net;
    EmbeddedChain chain = chain_for(problem);
    size_t most = 2 + TRAP_CHECK_SIZE / (10 + (size_t)net->place_count + net->transition_count);
    bool sound = chain_search(&chain, start,
                              &(ChainSearch){.past_goal = !goal_ends, .most_nodes = most}, error);
    *trap_check = (TrapCheck){0};
    if (sound)
        solve_explored(problem, &chain, usual, trap_check);
    chain_free(&chain);
    return sound;
}
