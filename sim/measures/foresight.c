#include "sim/measures/foresight.h"

#include "sim/chain.h"
#include "sim/numeric/solve.h"

enum { WORK = 200000, SOLVING_WORK = 10000000 };

/* Row i is node i. A node at which runs end has only a leak; so has one that lies beyond the view.
 */
static bool add_row(Chain *chain, Node node, bool goal_ends, size_t most, Matrix *matrix,
                    Error *error) {
    const NodeFacts *facts = chain_facts(chain, node);
    matrix_begin_row(matrix);
    if ((facts->in_goal && goal_ends) || (facts->in_taboo && node) || chain->nodes.count >= most) {
        matrix_add_leak(matrix, 1);
        return true;
    }
    if (!chain_expand(chain, node, error))
        return false;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
        Node target = NO_NODE;
        if (!chain_follow(chain, node, i, &target, error))
            return false;
        if (chain_facts(chain, target)->in_taboo)
            matrix_add_leak(matrix, chain_edges(chain, node)[i].probability);
        else
            matrix_add(matrix, target, chain_edges(chain, node)[i].probability);
    }
    return true;
}

static void judge(const Problem *problem, const Chain *chain, Matrix *matrix,
                  Foresight *foresight) {
    bool *closed = matrix_open_closed_rows(matrix);
    Wide *mass = allocate(matrix->rows.count, sizeof *mass);
    mass[0] = WIDE_ONE;
    bool markovian = !net_first_delay(problem->net);
    Solution visits =
        solve(matrix, FORWARD, mass, 1e-6, (Allowance){SOLVING_WORK, 16 << 20, problem->deadline});
    for (Node node = 0; node < matrix->rows.count; node++) {
        const NodeFacts *facts = chain_facts(chain, node);
        if (closed[node] && !foresight->trapped)
            foresight->trap = net_marking_name(problem->net, chain_marking(chain, node));
        foresight->trapped = foresight->trapped || closed[node];
        Wide time = facts->expanded && markovian ? wide_times(visits.values[node], facts->sojourn)
                                                 : WIDE_ZERO;
        foresight->time = wide_add(foresight->time, time);
        foresight->downtime = wide_add(foresight->downtime, facts->in_goal ? time : WIDE_ZERO);
    }
    solution_free(&visits);
    free(closed);
}

bool foresee(const Problem *problem, const Tokens *start, bool goal_ends, Foresight *foresight,
             Error *error) {
    const Net *net = problem->net;
    Chain chain = chain_new(net, problem->target);
    Matrix matrix = {0};
    size_t most = 2 + WORK / (10 + (size_t)net->place_count + net->transition_count);
    bool sound = true;
    *foresight = (Foresight){0};
    for (Node node = chain_node(&chain, start); sound && node < chain.nodes.count; node++)
        sound = add_row(&chain, node, goal_ends, most, &matrix, error);
    if (sound)
        judge(problem, &chain, &matrix, foresight);
    matrix_free(&matrix);
    chain_free(&chain);
    return sound;
}
