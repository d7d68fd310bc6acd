#include "sim/state/cycles.h"

#include "sim/numbers/linear/elimination.h"
#include "sim/tuning/solvers.h"

/* The markings that likely firings lead to from members[0]. */
typedef struct {
    EmbeddedChain *chain;
    uint32_t count, depth;
    Node members[CYCLE_MOST_MARKINGS];
    uint8_t parents[CYCLE_MOST_MARKINGS], waiting[CYCLE_MOST_MARKINGS];
} Closure;

static uint32_t member_number(const Closure *closure, Node node) {
    uint32_t number = 0;
    while (number < closure->count && closure->members[number] != node)
        number++;
    return number;
}

static double least_likely(const EmbeddedChain *chain, Node node) {
    double most = 0;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++)
        if (chain_edges(chain, node)[i].probability > most)
            most = chain_edges(chain, node)[i].probability;
    return CYCLE_LIKELY_SHARE * most;
}

/* A marking from which likely firings reach such a node lies in no cycle: the members of a cycle
 * are all classified at once, lie all inside or all outside the goal, and are not taboo. */
static bool is_escape(const Closure *closure, Node node) {
    const NodeFacts *facts = chain_facts(closure->chain, node);
    return facts->classified || facts->in_taboo ||
           facts->in_goal != chain_facts(closure->chain, closure->members[0])->in_goal;
}

static void mark_outside_cycles(Closure *closure, uint32_t member) {
    for (; member; member = closure->parents[member])
        closure->chain->nodes.items[closure->members[member]].classified = true;
    closure->chain->nodes.items[closure->members[0]].classified = true;
}

/* Adds a member. At an escape or at the size limit, it classifies members[0] and returns false. */
static bool add_member(Closure *closure, Node node, uint8_t parent) {
    if (member_number(closure, node) < closure->count)
        return true;
    if (is_escape(closure, node) || closure->count == CYCLE_MOST_MARKINGS) {
        mark_outside_cycles(closure, is_escape(closure, node) ? parent : 0);
        return false;
    }
    closure->waiting[closure->depth++] = (uint8_t)closure->count;
    closure->parents[closure->count] = parent;
    closure->members[closure->count++] = node;
    return true;
}

/* Depth first from the waiting members. It ends early if members[0] is classified. */
static bool close_under_likely_firings(Closure *closure, Error *error) {
    EmbeddedChain *chain = closure->chain;
    while (closure->depth && !chain_facts(chain, closure->members[0])->classified) {
        uint8_t member = closure->waiting[--closure->depth];
        Node node = closure->members[member], target = NO_NODE;
        if (!chain_expand(chain, node, error))
            return false;
        double least = least_likely(chain, node);
        if (least == 0)
            mark_outside_cycles(closure, member);
        for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
            if (chain_edges(chain, node)[i].probability < least)
                continue;
            if (!chain_follow(chain, node, i, &target, error))
                return false;
            if (!add_member(closure, target, member))
                break;
        }
    }
    return true;
}

static bool all_lead_back(const Closure *closure) {
    bool leads_back[CYCLE_MOST_MARKINGS] = {true};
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
    const EmbeddedChain *chain = closure->chain;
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
    Factors *factors; /* NULL if there is no exit */
} Cycle;

static void cycle_free(Cycle *cycle) {
    factors_free(cycle->factors);
    matrix_free(&cycle->matrix);
    memory_free(cycle->exits.items);
}

static bool build_cycle(const Closure *closure, Cycle *cycle, Error *error) {
    EmbeddedChain *chain = closure->chain;
    for (uint32_t member = 0; member < closure->count; member++) {
        Node node = closure->members[member];
        if (!chain_follow_all(chain, node, error))
            return false;
        matrix_begin_row(&cycle->matrix);
        for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
            Edge edge = chain_edges(chain, node)[i];
            uint32_t target = member_number(closure, edge.target);
            if (target < closure->count) {
                matrix_add(&cycle->matrix, target, edge.probability);
            } else {
                matrix_add_exit(&cycle->matrix, edge.probability);
                ARRAY_PUSH(cycle->exits, (Exit){member, edge});
            }
        }
    }
    bool *closed = matrix_open_closed_rows(&cycle->matrix), absorbing = false;
    for (uint32_t member = 0; member < closure->count; member++)
        absorbing = absorbing || closed[member];
    memory_free(closed);
    if (!absorbing)
        cycle->factors =
            elimination_factor(&cycle->matrix, (Allowance){INFINITY, SIZE_MAX, NO_DEADLINE});
    return true;
}

static void count_visits(const Cycle *cycle, uint32_t member, Wide *visits) {
    memset(visits, 0, CYCLE_MOST_MARKINGS * sizeof *visits);
    visits[member] = WIDE_ONE;
    if (cycle->factors)
        factors_solve(cycle->factors, FORWARD, visits);
}

static double exit_probability(const Exit *exit, const Wide *visits) {
    return wide_double(wide_times(visits[exit->member], exit->edge.probability));
}

/* If the likely exits lead only back, or into other cycles, the cycle is nested in a larger one.
 * The closure then takes them in, and `cycle` describes the larger one. */
static bool widen(Closure *closure, Cycle *cycle, bool *widened, Error *error) {
    Closure wider = *closure;
    Wide visits[CYCLE_MOST_MARKINGS];
    count_visits(cycle, 0, visits);
    double most = 0;
    for (size_t i = 0; i < cycle->exits.count; i++)
        most = fmax(most, exit_probability(&cycle->exits.items[i], visits));
    for (size_t i = 0; i < cycle->exits.count; i++)
        if (exit_probability(&cycle->exits.items[i], visits) >= CYCLE_LIKELY_SHARE * most &&
            !add_member(&wider, cycle->exits.items[i].edge.target, 0))
            break;
    Cycle described = {0};
    bool sound = close_under_likely_firings(&wider, error) &&
                 (chain_facts(wider.chain, wider.members[0])->classified ||
                  build_cycle(&wider, &described, error));
    *widened = described.factors != NULL;
    cycle_free(*widened ? cycle : &described);
    if (*widened) {
        *closure = wider;
        *cycle = described;
    }
    return sound;
}

/* Gives `node` of `chain` the exits that member number `member` has from the cycle. */
static void replace_edges(EmbeddedChain *chain, Node node, const Closure *closure, uint32_t member,
                          const Cycle *cycle) {
    Wide visits[CYCLE_MOST_MARKINGS], sojourn = cycle->factors ? WIDE_ZERO : WIDE_INFINITY;
    count_visits(cycle, member, visits);
    for (uint32_t i = 0; i < closure->count; i++)
        sojourn = wide_add(
            sojourn,
            wide_times(visits[i], chain_facts(closure->chain, closure->members[i])->sojourn));
    size_t first = chain->edges.count;
    for (size_t i = 0; i < cycle->exits.count; i++) {
        const Exit *exit = &cycle->exits.items[i];
        Node target = chain_node(chain, chain_marking(closure->chain, exit->edge.target));
        ARRAY_PUSH(chain->edges, (Edge){exit->edge.transition, target,
                                        fmax(exit_probability(exit, visits), LEAST_PROBABILITY)});
    }
    NodeFacts *facts = &chain->nodes.items[node];
    facts->first_edge = first;
    facts->edge_count = (uint32_t)cycle->exits.count;
    facts->sojourn = wide_double(sojourn);
    facts->in_cycle = facts->classified = true;
    chain->cycles_skipped = true;
    chain->cycles_met = chain->cycles_met || wide_double(visits[member]) > 1 / CYCLE_LIKELY_SHARE;
}

/* The work is done on a copy, in which no edge has been replaced yet. */
static bool remove_cycle(Closure *found, Error *error) {
    sort_members(found);
    EmbeddedChain *chain = found->chain, copy = chain_new(chain->net, chain->target);
    copy.deadline = chain->deadline;
    copy.symmetry = chain->symmetry;
    Closure closure = {.chain = &copy, .count = found->count};
    for (uint32_t i = 0; i < found->count; i++)
        closure.members[i] = chain_node(&copy, chain_marking(chain, found->members[i]));
    Cycle cycle = {0};
    bool sound = build_cycle(&closure, &cycle, error);
    bool widened = cycle.factors != NULL;
    for (unsigned i = 0; sound && widened && i < CYCLE_MOST_WIDENINGS; i++)
        sound = widen(&closure, &cycle, &widened, error);
    for (uint32_t i = 0; sound && i < found->count; i++)
        replace_edges(chain, found->members[i], &closure, i, &cycle);
    cycle_free(&cycle);
    chain_free(&copy);
    return sound;
}

bool chain_expand_past_cycles(EmbeddedChain *chain, Node node, Error *error) {
    if (chain_facts(chain, node)->classified || chain_facts(chain, node)->in_taboo)
        return chain_expand(chain, node, error);
    Closure closure;
    closure.chain = chain;
    closure.count = closure.depth = 1;
    closure.members[0] = node;
    closure.waiting[0] = 0;
    if (!close_under_likely_firings(&closure, error))
        return false;
    if (!chain_facts(chain, node)->classified && all_lead_back(&closure))
        return remove_cycle(&closure, error);
    mark_outside_cycles(&closure, 0);
    return true;
}
