#include "sim/cycles.h"

#include "sim/numeric/elimination.h"

/* A firing is likely if it has this share of the likeliest one's probability. */
static const double LIKELY = 0.1;

/* The markings that likely firings lead to from members[0]. */
typedef struct {
    Chain *chain;
    uint32_t count;
    Node members[MAX_CYCLE_MARKINGS];
    uint8_t parents[MAX_CYCLE_MARKINGS];
} Closure;

static uint32_t member_number(const Closure *closure, Node node) {
    uint32_t number = 0;
    while (number < closure->count && closure->members[number] != node)
        number++;
    return number;
}

static double least_likely(const Chain *chain, Node node) {
    double most = 0;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++)
        if (chain_edges(chain, node)[i].probability > most)
            most = chain_edges(chain, node)[i].probability;
    return LIKELY * most;
}

/* Whatever is likely to reach such a node lies in no cycle: the members of one are all judged at
 * once, and none has the goal on both sides or holds a taboo marking. */
static bool is_way_out(const Closure *closure, Node node) {
    const NodeFacts *facts = chain_facts(closure->chain, node);
    return facts->judged || facts->in_taboo ||
           facts->in_goal != chain_facts(closure->chain, closure->members[0])->in_goal;
}

static void acquit(Closure *closure, uint32_t member) {
    for (; member; member = closure->parents[member])
        closure->chain->nodes.items[closure->members[member]].judged = true;
    closure->chain->nodes.items[closure->members[0]].judged = true;
}

/* Depth first. It ends early, with members[0] judged, at a way out or at the limit. */
static bool close_under_likely_firings(Closure *closure, Error *error) {
    Chain *chain = closure->chain;
    uint8_t waiting[MAX_CYCLE_MARKINGS] = {0};
    for (uint32_t depth = 1; depth;) {
        uint8_t member = waiting[--depth];
        Node node = closure->members[member], target = NO_NODE;
        if (!chain_expand(chain, node, error))
            return false;
        double least = least_likely(chain, node);
        if (least == 0) {
            acquit(closure, member);
            return true;
        }
        for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
            if (chain_edges(chain, node)[i].probability < least)
                continue;
            if (!chain_follow(chain, node, i, &target, error))
                return false;
            if (member_number(closure, target) < closure->count)
                continue;
            if (is_way_out(closure, target) || closure->count == MAX_CYCLE_MARKINGS) {
                acquit(closure, is_way_out(closure, target) ? member : 0);
                return true;
            }
            waiting[depth++] = (uint8_t)closure->count;
            closure->parents[closure->count] = member;
            closure->members[closure->count++] = target;
        }
    }
    return true;
}

static bool all_lead_back(const Closure *closure) {
    bool leads_back[MAX_CYCLE_MARKINGS] = {true};
    uint32_t found = 1;
    for (uint32_t before = 0; before < found;) {
        before = found;
        for (uint32_t member = 1; member < closure->count; member++) {
            Node node = closure->members[member];
            const Edge *edges = chain_edges(closure->chain, node);
            double least = least_likely(closure->chain, node);
            for (uint32_t i = 0;
                 !leads_back[member] && i < chain_facts(closure->chain, node)->edge_count; i++)
                if (edges[i].probability >= least &&
                    leads_back[member_number(closure, edges[i].target)]) {
                    leads_back[member] = true;
                    found++;
                }
        }
    }
    return found == closure->count;
}

/* So that the rounding does not depend on which member was met first. */
static void sort_members(Closure *closure) {
    const Chain *chain = closure->chain;
    for (uint32_t i = 1; i < closure->count; i++)
        for (Node *at = closure->members + i;
             at > closure->members &&
             memcmp(chain_marking(chain, at[-1]), chain_marking(chain, *at),
                    chain->net->place_count * sizeof(Tokens)) > 0;
             at--) {
            Node swapped = at[-1];
            at[-1] = *at;
            *at = swapped;
        }
}

typedef struct {
    uint32_t member;
    Edge edge;
} Exit;

typedef struct {
    Matrix matrix;
    ARRAY(Exit) exits;
    double sojourns[MAX_CYCLE_MARKINGS];
} Cycle;

static bool describe(const Closure *closure, Cycle *cycle, Error *error) {
    Chain *chain = closure->chain;
    for (uint32_t member = 0; member < closure->count; member++) {
        Node node = closure->members[member], target = NO_NODE;
        matrix_begin_row(&cycle->matrix);
        cycle->sojourns[member] = chain_facts(chain, node)->sojourn;
        for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
            if (!chain_follow(chain, node, i, &target, error))
                return false;
            Edge edge = chain_edges(chain, node)[i];
            if (member_number(closure, target) < closure->count) {
                matrix_add(&cycle->matrix, member_number(closure, target), edge.probability);
            } else {
                matrix_add_leak(&cycle->matrix, edge.probability);
                ARRAY_PUSH(cycle->exits, (Exit){member, edge});
            }
        }
    }
    return true;
}

static void replace_edges(Closure *closure, uint32_t member, const Cycle *cycle,
                          const Factors *factors) {
    Chain *chain = closure->chain;
    NodeFacts *facts = &chain->nodes.items[closure->members[member]];
    Wide visits[MAX_CYCLE_MARKINGS] = {{0}}, sojourn = factors ? WIDE_ZERO : WIDE_INFINITY;
    visits[member] = WIDE_ONE;
    if (factors)
        factors_solve(factors, FORWARD, visits);
    for (uint32_t i = 0; i < closure->count; i++)
        sojourn = wide_add(sojourn, wide_times(visits[i], cycle->sojourns[i]));
    facts->first_edge = chain->edges.count;
    facts->edge_count = (uint32_t)cycle->exits.count;
    facts->sojourn = wide_double(sojourn);
    facts->in_cycle = facts->judged = true;
    for (size_t i = 0; i < cycle->exits.count; i++) {
        Exit exit = cycle->exits.items[i];
        exit.edge.probability = wide_double(wide_times(visits[exit.member], exit.edge.probability));
        exit.edge.probability = fmax(exit.edge.probability, LEAST_PROBABILITY);
        ARRAY_PUSH(chain->edges, exit.edge);
    }
    chain->cycles_skipped = true;
    chain->cycles_met = chain->cycles_met || wide_double(visits[member]) > 1 / LIKELY;
}

static bool collapse(Closure *closure, Error *error) {
    Cycle cycle = {0};
    sort_members(closure);
    bool described = describe(closure, &cycle, error);
    Factors *factors = described && cycle.exits.count
                           ? eliminate(&cycle.matrix, (Allowance){INFINITY, SIZE_MAX, NO_DEADLINE})
                           : NULL;
    for (uint32_t member = 0; described && member < closure->count; member++)
        replace_edges(closure, member, &cycle, factors);
    factors_free(factors);
    matrix_free(&cycle.matrix);
    free(cycle.exits.items);
    return described;
}

bool chain_expand_past_cycles(Chain *chain, Node node, Error *error) {
    if (chain_facts(chain, node)->judged || chain_facts(chain, node)->in_taboo)
        return chain_expand(chain, node, error);
    Closure closure;
    closure.chain = chain;
    closure.count = 1;
    closure.members[0] = node;
    if (!close_under_likely_firings(&closure, error))
        return false;
    if (!chain_facts(chain, node)->judged && all_lead_back(&closure))
        return collapse(&closure, error);
    acquit(&closure, 0);
    return true;
}
