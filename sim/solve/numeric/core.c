#include "sim/solve/numeric/core.h"

#include "sim/state/cycles.h"
#include "sim/tuning/solvers.h"

#include <string.h>

/* What solving takes beyond the chain, for each row and for each entry. */
enum { ROW_BYTES = 110, ENTRY_BYTES = 20 };

static CoreState state_of(Core *core, Node node) {
    const NodeFacts *facts = chain_facts(&core->chain, node);
    if (facts->in_goal)
        return STATE_GOAL;
    if (facts->in_taboo ||
        (core->navigator &&
         navigator_distance(core->navigator, chain_marking(&core->chain, node)) ==
             INFINITE_DISTANCE))
        return STATE_MISS;
    return STATE_OUTSIDE;
}

static CoreNode *reach_node(Core *core, Node node) {
    while (core->nodes.count <= node)
        ARRAY_PUSH(core->nodes, (CoreNode){0});
    CoreNode *reached = &core->nodes.items[node];
    if (reached->state == STATE_NEW) {
        reached->state = state_of(core, node);
        core->outside += reached->state == STATE_OUTSIDE;
    }
    return reached;
}

/* A start in the taboo set has a row, yet stays a miss for the edges that lead back to it. */
bool core_take(Core *core, Node node, Error *error) {
    EmbeddedChain *chain = &core->chain;
    if (!chain_expand_past_cycles(chain, node, error) || !chain_follow_all(chain, node, error))
        return false;
    CoreNode *taken = reach_node(core, node);
    Wide mass = taken->mass;
    if (taken->state == STATE_OUTSIDE) {
        taken->state = STATE_INSIDE;
        core->outside--;
    }
    core->size++;
    uint32_t count = chain_facts(chain, node)->edge_count;
    core->growth_work +=
        10.0 * chain->net->transition_count + count * (60.0 + 5 * chain->net->place_count);
    for (uint32_t i = 0; i < count; i++) {
        CoreNode *next = reach_node(core, chain_edges(chain, node)[i].target);
        if (next->state == STATE_OUTSIDE)
            next->mass =
                wide_add(next->mass, wide_times(mass, chain_edges(chain, node)[i].probability));
    }
    return true;
}

void core_renew_limits(Core *core) {
    const Problem *problem = core->problem;
    core->chain.deadline = problem->deadline;
    core->bytes_allowed = problem->settings->memory;
    navigator_free(core->navigator);
    core->navigator = problem->graph && zone_graph_summary(problem->graph).complete
                          ? problem_navigator(problem, problem->graph)
                          : NULL;
}

bool core_start(Core *core, const Problem *problem, Error *error) {
    *core = (Core){problem, .chain = chain_new(problem->net, problem->target)};
    core->symmetry =
        symmetry_find(problem->net, problem->target.goal, problem->target.taboo, problem->deadline);
    core->chain.symmetry = &core->symmetry;
    core_renew_limits(core);
    core->start = chain_node(&core->chain, problem->start);
    reach_node(core, core->start)->mass = WIDE_ONE;
    return core_take(core, core->start, error);
}

void core_free(Core *core) {
    chain_free(&core->chain);
    symmetry_free(&core->symmetry);
    navigator_free(core->navigator);
    memory_free(core->nodes.items);
    memory_free(core->order.items);
    memory_free(core->exits.items);
}

uint32_t core_row_of(const Core *core, const Tokens *marking, Tokens *scratch) {
    memcpy(scratch, marking, core->chain.net->place_count * sizeof *scratch);
    symmetry_sort(&core->symmetry, scratch);
    Node node = markings_find(&core->chain.markings, scratch);
    return node < core->nodes.count && core->nodes.items[node].state == STATE_INSIDE
               ? core->nodes.items[node].row
               : NO_NODE;
}

static size_t core_bytes(const Core *core) {
    return chain_bytes(&core->chain) + core->nodes.count * sizeof(CoreNode) +
           core->size * ROW_BYTES + core->chain.edges.count * ENTRY_BYTES;
}

bool core_is_full(const Core *core) {
    return core_bytes(core) >= core->bytes_allowed;
}

static Allowance allowance_of(const Core *core, double work) {
    size_t used = core_bytes(core);
    return (Allowance){work, used < core->bytes_allowed ? core->bytes_allowed - used : 0,
                       core->problem->deadline};
}

static void number_rows(Core *core) {
    for (size_t i = 0; i < core->nodes.count; i++)
        core->nodes.items[i].row = NO_NODE;
    core->order.count = 0;
    core->nodes.items[core->start].row = 0;
    ARRAY_PUSH(core->order, core->start);
    for (size_t row = 0; row < core->order.count; row++) {
        Node node = core->order.items[row];
        const Edge *edges = chain_edges(&core->chain, node);
        for (uint32_t i = 0; i < chain_facts(&core->chain, node)->edge_count; i++) {
            CoreNode *next = &core->nodes.items[edges[i].target];
            if (next->state == STATE_INSIDE && next->row == NO_NODE) {
                next->row = (uint32_t)core->order.count;
                ARRAY_PUSH(core->order, edges[i].target);
            }
        }
    }
}

static Matrix matrix_of(const Core *core) {
    Matrix matrix = {0};
    for (size_t row = 0; row < core->order.count; row++) {
        Node node = core->order.items[row];
        const Edge *edges = chain_edges(&core->chain, node);
        matrix_begin_row(&matrix);
        for (uint32_t i = 0; i < chain_facts(&core->chain, node)->edge_count; i++) {
            const CoreNode *next = &core->nodes.items[edges[i].target];
            if (next->state == STATE_INSIDE)
                matrix_add(&matrix, next->row, edges[i].probability);
            else
                matrix_add_exit(&matrix, edges[i].probability);
        }
    }
    memory_free(matrix_open_closed_rows(&matrix));
    return matrix;
}

static void add_exit(Core *core, Node node, Wide mass) {
    CoreNode *exit = &core->nodes.items[node];
    if (wide_is_zero(mass))
        return;
    if (wide_is_zero(exit->mass))
        ARRAY_PUSH(core->exits, node);
    exit->mass = wide_add(exit->mass, mass);
    core->exit_mass = wide_add(core->exit_mass, mass);
}

static void collect(Core *core, const Solution *visits) {
    core->hit = core->exit_mass = WIDE_ZERO;
    core->exits.count = 0;
    for (size_t i = 0; i < core->nodes.count; i++)
        core->nodes.items[i].mass = WIDE_ZERO;
    for (size_t row = 0; row < core->order.count; row++) {
        Node node = core->order.items[row];
        const Edge *edges = chain_edges(&core->chain, node);
        for (uint32_t i = 0; i < chain_facts(&core->chain, node)->edge_count; i++) {
            CoreState state = core->nodes.items[edges[i].target].state;
            Wide flow = wide_times(visits->values[row], edges[i].probability);
            if (state == STATE_GOAL)
                core->hit = wide_add(core->hit, flow);
            else if (state == STATE_OUTSIDE)
                add_exit(core, edges[i].target, flow);
        }
        if (visits->residual)
            add_exit(core, node, visits->residual[row]);
    }
}

void core_solve(Core *core, double tolerance, double work) {
    number_rows(core);
    Matrix matrix = matrix_of(core);
    Wide *mass = memory_allocate(core->order.count, sizeof *mass);
    mass[0] = WIDE_ONE;
    Solution visits = linear_solve(&matrix, FORWARD, mass, tolerance, allowance_of(core, work));
    collect(core, &visits);
    core->error_bound = fmax(visits.error_bound, EXACT_LEAST_ERROR);
    core->solving_work += visits.work;
    deadline_spend(core->problem->deadline, visits.work);
    solution_free(&visits);
    matrix_free(&matrix);
}

void core_solve_in_proportion(Core *core) {
    double work = CORE_SOLVE_WORK + CORE_SOLVE_WORK_FACTOR * core->growth_work;
    /* The solution of a whole chain is final, so it gets as much more as such a one may. */
    if (core->outside)
        core_solve(core, SOLVER_PRECISION_SHARE * core->problem->settings->precision, work);
    else
        core_solve(core, 1e-11, EXACT_SURE_WORK / CORE_SOLVE_WORK * work);
}

bool core_is_within(const Core *core, double precision) {
    Interval bounds = core_bounds(core);
    return wide_ratio(wide_subtract(bounds.high, bounds.low), bounds.low) <=
           2 * fmax(precision, 2 * core->error_bound);
}

Wide core_exit_value(const Core *core) {
    Wide value = WIDE_ZERO;
    for (size_t i = 0; i < core->exits.count; i++) {
        const CoreNode *exit = &core->nodes.items[core->exits.items[i]];
        value = wide_add(value, wide_multiply(exit->mass, exit->approximation));
    }
    return value;
}

Interval core_bounds(const Core *core) {
    Wide high = wide_times(wide_add(core->hit, core->exit_mass), 1 + core->error_bound);
    return (Interval){wide_times(core->hit, 1 - core->error_bound), wide_min(high, WIDE_ONE)};
}

Wide *core_values(const Core *core) {
    Matrix matrix = matrix_of(core);
    Wide *rewards = memory_allocate(core->order.count, sizeof *rewards);
    for (size_t row = 0; row < core->order.count; row++) {
        Node node = core->order.items[row];
        const Edge *edges = chain_edges(&core->chain, node);
        for (uint32_t i = 0; i < chain_facts(&core->chain, node)->edge_count; i++) {
            const CoreNode *next = &core->nodes.items[edges[i].target];
            Wide value = next->state == STATE_GOAL      ? WIDE_ONE
                         : next->state == STATE_OUTSIDE ? next->approximation
                                                        : WIDE_ZERO;
            rewards[row] = wide_add(rewards[row], wide_times(value, edges[i].probability));
        }
    }
    Solution values = linear_solve(&matrix, BACKWARD, rewards, 1e-6,
                                   allowance_of(core, core->growth_work + core->solving_work));
    matrix_free(&matrix);
    memory_free(values.residual);
    return values.values;
}
