#include "model/reduce/decomposition.h"

#include "model/net/rewrite.h"
#include "model/reduce/components.h"

typedef struct {
    Decomposition *made;
    Components components;
    uint32_t *reader; /* for each component: the first term that reads it, from 1, while terms are
                         grouped */
    Numbers read;     /* the components that have one */
    uint32_t *groups; /* a union-find structure over the terms, whose roots are the first */
    uint32_t term;
    uint32_t *part_of; /* each component's, from 1 */
} Splitter;

static uint32_t group_of(uint32_t *groups, uint32_t term) {
    while (groups[term] != term)
        term = groups[term] = groups[groups[term]];
    return term;
}

static void note_read(void *context, uint32_t place) {
    Splitter *splitter = context;
    uint32_t component = components_find(&splitter->components, place);
    if (component == NO_COMPONENT)
        return;
    if (!splitter->reader[component]) {
        splitter->reader[component] = splitter->term + 1;
        ARRAY_PUSH(splitter->read, component);
    }
    uint32_t a = group_of(splitter->groups, splitter->reader[component] - 1),
             b = group_of(splitter->groups, splitter->term);
    splitter->groups[a > b ? a : b] = a > b ? b : a;
}

/* Lists at the first of each the terms that share components, and returns the number of components
 * that they read. The caller frees each list. */
static size_t group_terms(Splitter *splitter, const Exprs *terms, Exprs *lists) {
    splitter->groups = memory_allocate(terms->count, sizeof(uint32_t));
    for (splitter->term = 0; splitter->term < terms->count; splitter->term++) {
        splitter->groups[splitter->term] = splitter->term;
        expr_visit_places(terms->items[splitter->term], note_read, splitter);
    }
    for (uint32_t i = 0; i < terms->count; i++)
        ARRAY_PUSH(lists[group_of(splitter->groups, i)], terms->items[i]);
    size_t count = splitter->read.count;
    while (splitter->read.count)
        splitter->reader[splitter->read.items[--splitter->read.count]] = 0;
    memory_free(splitter->groups);
    return count;
}

static uint32_t add_part(Splitter *splitter, uint32_t component) {
    ARRAY_PUSH(splitter->made->parts, (NetPart){0});
    splitter->part_of[component] = (uint32_t)splitter->made->parts.count;
    return splitter->part_of[component] - 1;
}

static ExprGate leaf_of(Splitter *splitter, const Expr *expr) {
    uint32_t component = components_join_expr(&splitter->components, expr);
    return (ExprGate){expr,
                      .part = component == NO_COMPONENT ? NO_PART : add_part(splitter, component)};
}

static ExprGate gate_of(Splitter *splitter, const Expr *expr) {
    Arena *arena = &splitter->made->arena;
    bool associative = expr->kind >= EXPR_ADD && expr->kind <= EXPR_OR;
    Exprs terms = {0};
    for (uint32_t i = 0; !expr->constant && i < expr->count; i++)
        if (associative)
            expr_list_terms(expr->operands[i], expr->kind, &terms);
        else
            ARRAY_PUSH(terms, expr->operands[i]);
    Exprs *lists = memory_allocate(terms.count, sizeof *lists);
    size_t components = group_terms(splitter, &terms, lists), groups = 0;
    for (size_t i = 0; i < terms.count; i++)
        groups += lists[i].count > 0;
    bool splits = components > 1 && (groups == terms.count || (associative && groups > 1));
    ExprGate *inputs = arena_allocate(arena, splits ? groups : 0, sizeof *inputs);
    ExprGate gate = splits ? (ExprGate){expr, NO_PART, 0, inputs} : leaf_of(splitter, expr);
    for (size_t i = 0; i < terms.count; i++) {
        if (splits && lists[i].count)
            inputs[gate.count++] =
                lists[i].count == 1
                    ? gate_of(splitter, *lists[i].items)
                    : leaf_of(splitter, expr_apply(arena, expr->kind, (uint32_t)lists[i].count,
                                                   lists[i].items));
        memory_free(lists[i].items);
    }
    memory_free(lists);
    memory_free(terms.items);
    return gate;
}

static NetPart *part_with(Splitter *splitter, uint32_t component) {
    uint32_t part = component == NO_COMPONENT ? 0 : splitter->part_of[component];
    return part ? &splitter->made->parts.items[part - 1] : &splitter->made->rest;
}

static Splitter splitter_new(Decomposition *made, const Net *net) {
    return (Splitter){made, components_of(net), memory_allocate(net->place_count, sizeof(uint32_t)),
                      .part_of = memory_allocate(net->place_count, sizeof(uint32_t))};
}

/* Gives each part its places and transitions, and frees the splitter. */
static void splitter_finish(Splitter *splitter, const Net *net) {
    for (uint32_t p = 0; p < net->place_count; p++) {
        NetPart *part = part_with(splitter, components_find(&splitter->components, p));
        ARRAY_PUSH(part->places, p);
    }
    for (uint32_t t = 0; t < net->transition_count; t++) {
        NetPart *part = part_with(
            splitter, components_join_transition(&splitter->components, &net->transitions[t]));
        ARRAY_PUSH(part->transitions, t);
    }
    components_free(&splitter->components);
    memory_free(splitter->reader);
    memory_free(splitter->read.items);
    memory_free(splitter->part_of);
}

Decomposition decomposition_of(const Net *net, const Expr *expr) {
    Decomposition made = {0};
    Splitter splitter = splitter_new(&made, net);
    made.root = gate_of(&splitter, expr);
    splitter_finish(&splitter, net);
    return made;
}

Decomposition decomposition_in_series(const Net *net, const Expr *condition) {
    Decomposition made = {0};
    Splitter splitter = splitter_new(&made, net);
    Exprs terms = {0};
    expr_list_terms(condition, EXPR_OR, &terms);
    for (size_t i = 0; i < terms.count; i++)
        components_join_expr(&splitter.components, terms.items[i]);
    for (uint32_t p = 0; p < net->place_count; p++)
        if (components_find(&splitter.components, p) == p)
            add_part(&splitter, p);
    uint32_t count = made.parts.count ? (uint32_t)made.parts.count : 1;
    Exprs *lists = memory_allocate(count, sizeof *lists);
    ExprGate *leaves = arena_allocate(&made.arena, count, sizeof *leaves);
    for (size_t i = 0; i < terms.count; i++) {
        uint32_t component = components_join_expr(&splitter.components, terms.items[i]);
        ARRAY_PUSH(lists[component == NO_COMPONENT ? 0 : splitter.part_of[component] - 1],
                   terms.items[i]);
    }
    for (uint32_t i = 0; i < count; i++)
        leaves[i] = (ExprGate){expr_joined(&made.arena, EXPR_OR, &lists[i]),
                               .part = made.parts.count ? i : NO_PART};
    made.root = (ExprGate){condition, NO_PART, count, leaves};
    splitter_finish(&splitter, net);
    memory_free(lists);
    memory_free(terms.items);
    return made;
}

static void part_free(NetPart *part) {
    memory_free(part->places.items);
    memory_free(part->transitions.items);
}

void decomposition_free(Decomposition *decomposition) {
    for (size_t i = 0; i < decomposition->parts.count; i++)
        part_free(&decomposition->parts.items[i]);
    part_free(&decomposition->rest);
    memory_free(decomposition->parts.items);
    arena_release(&decomposition->arena);
}

static void gather(const Decomposition *decomposition, const ExprGate *gate, NetPart *all) {
    for (uint32_t i = 0; i < gate->count; i++)
        gather(decomposition, &gate->inputs[i], all);
    if (gate->part == NO_PART)
        return;
    const NetPart *part = &decomposition->parts.items[gate->part];
    for (size_t i = 0; i < part->places.count; i++)
        ARRAY_PUSH(all->places, part->places.items[i]);
    for (size_t i = 0; i < part->transitions.count; i++)
        ARRAY_PUSH(all->transitions, part->transitions.items[i]);
}

const Subnet *decomposition_subnet(const Decomposition *decomposition, const Net *net,
                                   const ExprGate *gate, Arena *arena) {
    NetPart all = {0};
    gather(decomposition, gate, &all);
    numbers_sort(&all.places);
    numbers_sort(&all.transitions);
    const Subnet *subnet = subnet_of(net, &all.places, &all.transitions, gate->expr, NULL, arena);
    part_free(&all);
    return subnet;
}

bool decomposition_is_or(const Decomposition *decomposition) {
    const ExprGate *root = &decomposition->root;
    bool is_or = root->count && root->expr->kind == EXPR_OR;
    for (uint32_t i = 0; is_or && i < root->count; i++)
        is_or = !root->inputs[i].count;
    return is_or;
}
