/* The edges of the automata, and the moves that they make alone or by synchronisation. */
#include "model/net/rewrite.h"
#include "parser/jani/jani_move.h"

#include <math.h>
#include <string.h>

enum { MAX_PARTIES = 1000 };

/* How far a sum of probabilities may miss 1 by a double's rounding, and by that of decimals. */
static const double ARITHMETIC_SLACK = 1e-12, DECIMAL_SLACK = 1e-5;

/* One destination of an edge. */
typedef struct Branch {
    const json_t *edge;
    const char *name;
    const Expr *source, *guard;     /* NULL: always */
    const Expr *rate, *probability; /* NULL: 1 */
    JaniAssignment *assignments;
    size_t assignment_count;
    JaniStepValue *step_values;
    size_t step_value_count;
    struct Branch *next; /* with the same automaton and action */
} Branch;

typedef struct {
    Branch *first, *last;
} Branches;

typedef struct {
    JaniReader *reader;
    Arena arena;
    ARRAY(Branches) lists; /* the first is of the edges that move alone */
    json_t *actions;       /* a table of those declared */
    json_t **tables;       /* for each automaton, from an action to its list */
    const json_t *syncs;
} Edges;

static void read_assignment(JaniReader *reader, const JaniAutomaton *automaton, json_t *node,
                            Branch *branch) {
    JaniDocument *document = &reader->document;
    jani_members(document, node, "ref value index");
    const char *name = jani_string(document, node, "ref");
    const json_t *index = json_object_get(node, "index");
    if (index && (!json_is_number(index) || json_number_value(index) != 0))
        jani_refuse(document, node, "the assignment to '%s' has an 'index' other than 0", name);
    JaniSymbol *symbol = jani_symbol(reader, automaton, name);
    if (!symbol || symbol->kind == JANI_CONSTANT) {
        jani_refuse(document, node, "'%s' is not a variable", name);
        return;
    }
    if (symbol->kind == JANI_TRANSIENT) {
        symbol->set_by_edges = true;
        branch->step_values[branch->step_value_count++] = (JaniStepValue){symbol, automaton, node};
        return;
    }
    const Expr *tokens = expr_fix(jani_expr(reader, automaton, node, "value"));
    Tokens offset = reader->places.items[symbol->place].offset;
    branch->assignments[branch->assignment_count++] = (JaniAssignment){
        .node = node,
        .place = symbol->place,
        .tokens = offset ? jani_compare(reader, EXPR_ADD, tokens, offset) : tokens};
}

static void read_effect(Edges *edges, const JaniAutomaton *automaton, json_t *node,
                        Branch *branch) {
    JaniReader *reader = edges->reader;
    const json_t *list = jani_objects(&reader->document, node, "assignments");
    branch->assignments =
        arena_allocate(&edges->arena, json_array_size(list) + 1, sizeof(JaniAssignment));
    branch->step_values =
        arena_allocate(&edges->arena, json_array_size(list), sizeof(JaniStepValue));
    jani_spend(reader, node, 8 + 2 * json_array_size(list));
    JANI_EACH(&reader->document, list, i)
    read_assignment(reader, automaton, json_array_get(list, i), branch);
    size_t target = jani_location(reader, automaton, node);
    if (automaton->location)
        branch->assignments[branch->assignment_count++] =
            (JaniAssignment){.node = node,
                             .place = automaton->location->index,
                             .tokens = expr_number(reader->arena, (double)target)};
}

/* Returns the probability, or NAN if it varies. Converters write a destination's rate r as the
 * probability r / R beside the edge's rate R; R is cancelled, since it may be 0. */
static double read_probability(JaniReader *reader, const JaniAutomaton *automaton,
                               const json_t *node, Branch *branch) {
    const Expr *probability = jani_wrapped(reader, automaton, node, "probability");
    if (!probability)
        return 1;
    if (probability->constant && probability->value < 0)
        jani_refuse(&reader->document, node, "the probability is negative");
    if (probability->kind == EXPR_DIVIDE && branch->rate &&
        jani_spend(reader, node, probability->size) &&
        expr_equals(probability->operands[1], branch->rate))
        branch->rate = probability->operands[0];
    else
        branch->probability = probability;
    return probability->constant ? probability->value : NAN;
}

static void check_action(Edges *edges, const json_t *node, const char *action) {
    if (!json_object_get(edges->actions, action))
        jani_refuse(&edges->reader->document, node, "the action '%s' is not declared", action);
}

static size_t list_for_action(Edges *edges, size_t element, const char *action) {
    size_t list = edges->lists.count;
    if (!jani_table_find(edges->tables[element], action, &list)) {
        jani_table_set(edges->tables[element], action, list);
        ARRAY_PUSH(edges->lists, (Branches){0});
    }
    return list;
}

static size_t list_of(Edges *edges, size_t element, const json_t *edge) {
    if (!json_object_get(edge, "action"))
        return 0;
    JaniDocument *document = &edges->reader->document;
    const char *action = jani_string(document, edge, "action");
    check_action(edges, edge, action);
    if (json_array_size(edges->syncs) == 0 && !document->is_translated)
        jani_refuse(document, edge,
                    "the edge has the action '%s' and the system has no 'syncs', so it could "
                    "never be taken: add a vector for it, or remove the action",
                    action);
    return list_for_action(edges, element, action);
}

static void append(Branches *list, Branch *branch) {
    if (list->last)
        list->last->next = branch;
    else
        list->first = branch;
    list->last = branch;
}

/* The edge's branches are those from `first` on. `total` is NAN if a probability varies. */
static void normalise(JaniReader *reader, const json_t *edge, Branch *first, double total) {
    if (fabs(total - 1) > DECIMAL_SLACK)
        jani_refuse(&reader->document, edge,
                    "the probabilities of the destinations add up to %.12g, not 1", total);
    else if (fabs(total - 1) > ARITHMETIC_SLACK)
        for (Branch *branch = first; branch; branch = branch->next)
            branch->probability =
                jani_compare(reader, EXPR_DIVIDE,
                             branch->probability ? branch->probability : reader->one, total);
}

static void read_edge(Edges *edges, size_t element, json_t *node, size_t index) {
    JaniReader *reader = edges->reader;
    JaniDocument *document = &reader->document;
    const JaniAutomaton *automaton = &reader->automata.items[element];
    jani_members(document, node, "location action rate guard destinations");
    Branch common = {.edge = node,
                     .name = arena_format(&edges->arena, "%s_%zu", automaton->name, index)};
    common.guard = expr_fix(jani_wrapped(reader, automaton, node, "guard"));
    common.rate = jani_wrapped(reader, automaton, node, "rate");
    if (!common.rate)
        jani_refuse(document, node, "the edge has no 'rate', which every edge of a CTMC needs");
    size_t source = jani_location(reader, automaton, node), list = list_of(edges, element, node);
    if (automaton->location)
        common.source = jani_compare(reader, EXPR_EQUAL, automaton->location, (double)source);
    const json_t *destinations = jani_objects(document, node, "destinations");
    double total = 0;
    Branch *first = NULL;
    JANI_EACH(document, destinations, i) {
        json_t *destination = json_array_get(destinations, i);
        jani_members(document, destination, "location probability assignments");
        Branch *branch = arena_copy(&edges->arena, &common, 1, sizeof common);
        total += read_probability(reader, automaton, destination, branch);
        /* In a product with another, it would go unseen. */
        if (branch->rate && branch->rate->constant && branch->rate->value < 0 &&
            !(branch->guard && expr_is_zero(branch->guard)))
            jani_refuse(document, node, "the rate is negative (%g)", branch->rate->value);
        read_effect(edges, automaton, destination, branch);
        append(&edges->lists.items[list], branch);
        first = first ? first : branch;
    }
    normalise(reader, node, first, total);
}

/* An input-enabled automaton that has no edge to take stays as it is, with the factor 1. */
static void add_idle_branch(Edges *edges, const JaniAutomaton *automaton, Branches *list) {
    JaniReader *reader = edges->reader;
    Exprs blocked = {0};
    const json_t *edge = NULL;
    for (const Branch *branch = list->first; branch; edge = branch->edge, branch = branch->next) {
        if (branch->edge == edge)
            continue;
        const Expr *parts[] = {branch->source ? branch->source : reader->one,
                               branch->guard ? branch->guard : reader->one};
        ARRAY_PUSH(blocked, expr_unary(reader->arena, EXPR_NOT,
                                       expr_simplified(reader->arena, EXPR_AND, 2, parts)));
    }
    Branch idle = {.edge = automaton->element, .name = automaton->name};
    if (blocked.count)
        idle.guard =
            jani_apply(reader, idle.edge, EXPR_AND, (uint32_t)blocked.count, blocked.items);
    append(list, arena_copy(&edges->arena, &idle, 1, sizeof idle));
    jani_spend(reader, idle.edge, 8 + blocked.count);
    memory_free((void *)blocked.items);
}

static void enable_inputs(Edges *edges, size_t element) {
    JaniDocument *document = &edges->reader->document;
    const JaniAutomaton *automaton = &edges->reader->automata.items[element];
    const json_t *actions = json_object_get(automaton->element, "input-enable");
    bool sound = !actions || json_is_array(actions);
    JANI_EACH(document, actions, i) {
        const char *action = json_string_value(json_array_get(actions, i));
        sound = sound && action;
        if (!sound)
            break;
        check_action(edges, automaton->element, action);
        size_t list = list_for_action(edges, element, action);
        add_idle_branch(edges, automaton, &edges->lists.items[list]);
    }
    if (!sound)
        jani_refuse(document, automaton->element, "'input-enable' must be a list of actions");
}

static bool is_one(const Expr *expr) {
    return !expr || expr_is_literally(expr, 1);
}

/* Adds the branch to the move. False if their guards are seen to exclude each other. */
static bool take_part(JaniMove *move, const Branch *branch) {
    const Expr *guards[] = {branch->source, branch->guard};
    const Expr *factors[] = {branch->rate, branch->probability};
    for (size_t i = 0; i < LENGTH(guards); i++) {
        if (!is_one(factors[i]))
            ARRAY_PUSH(move->factors, factors[i]);
        if (is_one(guards[i]))
            continue;
        ARRAY_PUSH(move->guards, guards[i]);
        if (!jani_spend(move->reader, branch->edge, guards[i]->size / 4) ||
            !box_assume(&move->box, guards[i], true))
            return false;
    }
    for (size_t i = 0; i < branch->assignment_count; i++)
        ARRAY_PUSH(move->assignments, branch->assignments[i]);
    for (size_t i = 0; i < branch->step_value_count; i++)
        ARRAY_PUSH(move->step_values, branch->step_values[i]);
    return true;
}

/* Writes a move for each choice of one branch from each party. `name` is NULL for a lone edge.
 * Messages point at the first edge, or at a later one whose rate varies. */
static void combine(JaniMove *move, const Branches *parties, size_t count, const char *name,
                    const json_t *blamed) {
    size_t guards = move->guards.count, factors = move->factors.count;
    size_t assignments = move->assignments.count, trail = move->box.trail.count;
    size_t step_values = move->step_values.count;
    for (const Branch *branch = parties->first; branch && jani_spend(move->reader, branch->edge, 1);
         branch = branch->next) {
        move->name = name ? name : branch->name;
        move->node = !blamed || (branch->rate && !branch->rate->constant) ? branch->edge : blamed;
        bool possible = take_part(move, branch);
        if (possible && count > 1)
            combine(move, parties + 1, count - 1, name, move->node);
        else if (possible)
            jani_move_write(move);
        move->guards.count = guards;
        move->factors.count = factors;
        move->assignments.count = assignments;
        move->step_values.count = step_values;
        box_restore(&move->box, trail);
    }
}

static void synchronise(Edges *edges, JaniMove *move, json_t *sync) {
    JaniDocument *document = &edges->reader->document;
    jani_members(document, sync, "synchronise result");
    const json_t *vector = json_object_get(sync, "synchronise");
    if (json_array_size(vector) != edges->reader->automata.count)
        jani_refuse(document, sync, "'synchronise' must have an entry for each element");
    const json_t *result = json_object_get(sync, "result");
    const char *name = json_is_string(result) ? jani_string(document, sync, "result") : NULL;
    ARRAY(Branches) parties = {0};
    JANI_EACH(document, vector, i) {
        const char *action = json_string_value(json_array_get(vector, i));
        if (!action && !json_is_null(json_array_get(vector, i)))
            jani_refuse(document, vector, "an entry must be an action or null");
        if (!action)
            continue;
        check_action(edges, vector, action);
        name = name ? name : action;
        size_t list = 0;
        bool found = jani_table_find(edges->tables[i], action, &list);
        ARRAY_PUSH(parties, found ? edges->lists.items[list] : (Branches){0});
    }
    if (parties.count == 0 || parties.count > MAX_PARTIES)
        jani_refuse(document, sync, "a vector must name from 1 to %d actions", MAX_PARTIES);
    else
        combine(move, parties.items, parties.count, name, NULL);
    memory_free(parties.items);
}

static void write_moves(Edges *edges, bool counting) {
    JaniMove move = jani_move_new(edges->reader);
    move.counting = counting;
    combine(&move, edges->lists.items, 1, NULL, NULL);
    JANI_EACH(&edges->reader->document, edges->syncs, i)
    synchronise(edges, &move, json_array_get(edges->syncs, i));
    jani_move_free(&move);
}

void jani_read_edges(JaniReader *reader) {
    JaniDocument *document = &reader->document;
    size_t count = reader->automata.count;
    Edges edges = {.reader = reader,
                   .actions = jani_table(document),
                   .tables = (json_t **)memory_allocate(count, sizeof(json_t *)),
                   .syncs =
                       jani_objects(document, json_object_get(document->root, "system"), "syncs")};
    ARRAY_PUSH(edges.lists, (Branches){0});
    const json_t *actions = jani_objects(document, document->root, "actions");
    JANI_EACH(document, actions, i)
    jani_table_set(edges.actions, jani_string(document, json_array_get(actions, i), "name"), i);
    for (size_t element = 0; element < count && !document->failed; element++) {
        edges.tables[element] = jani_table(document);
        const json_t *list = jani_objects(document, reader->automata.items[element].node, "edges");
        JANI_EACH(document, list, i)
        read_edge(&edges, element, json_array_get(list, i), i);
        enable_inputs(&edges, element);
    }
    /* Counting first refuses a model that is too large before it has taken time and memory. */
    uint64_t work = reader->work;
    write_moves(&edges, true);
    reader->work = work;
    write_moves(&edges, false);
    reader->edges_known = true;
    memory_free((void *)edges.tables);
    memory_free(edges.lists.items);
    arena_release(&edges.arena);
}
