#include "model/analysis/structure.h"

#include <stdlib.h>
#include <string.h>

#include <math.h>

#include "model/base/hash.h"
#include "model/net/fingerprint.h"

typedef enum {
    PART_OPERAND,
    PART_NUMBER,
    PART_OPERATION,
    PART_INPUT,
    PART_EFFECT,
    PART_CLAUSE,
    PART_TRANSITION,
    PART_TARGET,
    PART_TOKENS,
    PART_FIXED_PLACE
} PartKind;

typedef struct {
    const Expr *expr;
    bool is_exact;        /* nothing is rounded in working it out */
    uint32_t vertices[2]; /* by whether it is decisive; 0 until it is made */
    UT_hash_handle hh;
} Visited;

typedef struct {
    Structure *structure;
    const Net *net;
    bool with_orders;
    bool *changes; /* for each place */
    Visited *visited;
    Arena arena;
} Builder;

typedef struct {
    uint64_t constant;
    ARRAY(StructureLink) links;
} Draft;

uint64_t structure_mix(uint64_t first, uint64_t second) {
    uint64_t mixed = fingerprint_add(fingerprint_add(0, first) + 1, second);
    mixed = (mixed ^ mixed >> 32) * 0x94D049BB133111EBU;
    return mixed ^ mixed >> 31;
}

static uint64_t role(PartKind kind, uint64_t detail) {
    return structure_mix(kind, detail) | 1;
}

static void add_number(Draft *draft, uint64_t weight, double number) {
    draft->constant += weight * structure_mix(PART_NUMBER, fingerprint_number(0, number));
}

static void add_place(const Builder *builder, Draft *draft, uint64_t weight, uint32_t place) {
    if (builder->changes[place])
        ARRAY_PUSH(draft->links, (StructureLink){weight, place, false});
    else
        add_number(draft, weight, builder->net->initial[place]);
}

static uint32_t finish(Structure *structure, uint64_t seed, Draft *draft) {
    for (size_t i = 0; i < draft->links.count; i++)
        ARRAY_PUSH(structure->links, draft->links.items[i]);
    ARRAY_PUSH(structure->vertices,
               (StructureVertex){seed, draft->constant, .end = structure->links.count});
    structure->work += 60 + 10 * (double)draft->links.count;
    memory_free(draft->links.items);
    return (uint32_t)structure->vertices.count - 1;
}

/* A difference is a sum with a negative term. */
static ExprKind operation_of(const Expr *expr) {
    return expr->kind == EXPR_SUBTRACT ? EXPR_ADD : expr->kind;
}

static bool is_associative(const Expr *expr) {
    return operation_of(expr) >= EXPR_ADD && operation_of(expr) <= EXPR_OR;
}

/* Whether the last bit of an operand can change its value by much. */
static bool jumps_at(const Expr *expr, uint32_t position) {
    return expr_is_condition(expr) || expr->kind == EXPR_FLOOR || expr->kind == EXPR_CEIL ||
           expr->kind == EXPR_MODULO || (expr->kind == EXPR_IF && !position);
}

static Visited *visit(Builder *builder, const Expr *expr);

/* Sums and products of short binary fractions are not rounded. */
static bool is_exact(Builder *builder, const Expr *expr) {
    if (expr->constant)
        return fabs(expr->value) < 0x1p31 && floor(1024 * expr->value) == 1024 * expr->value;
    return expr->kind == EXPR_PLACE || visit(builder, expr)->is_exact;
}

static Visited *visit(Builder *builder, const Expr *expr) {
    Visited *visited = NULL;
    HASH_FIND_PTR(builder->visited, &expr, visited);
    if (visited)
        return visited;
    visited = arena_allocate(&builder->arena, 1, sizeof *visited);
    visited->expr = expr;
    visited->is_exact = expr->kind != EXPR_DIVIDE && expr->kind != EXPR_POWER &&
                        expr->kind != EXPR_EXP && expr->kind != EXPR_LOG && expr->kind != EXPR_SQRT;
    for (uint32_t i = 0; i < expr->count; i++)
        visited->is_exact &= (jumps_at(expr, i) && expr->kind != EXPR_MODULO) ||
                             is_exact(builder, expr->operands[i]);
    HASH_ADD_PTR(builder->visited, expr, visited);
    return visited;
}

/* Whether its terms may be taken in any order. That changes how a sum or a product is rounded,
 * which matters if it is `decisive`: if its last bit can decide a condition. */
static bool is_free(Builder *builder, const Expr *expr, bool decisive) {
    return is_associative(expr) &&
           (!decisive || operation_of(expr) > EXPR_MULTIPLY || is_exact(builder, expr));
}

static uint64_t operand_weight(const Expr *expr, uint32_t position, bool any_order) {
    if (expr->kind == EXPR_SUBTRACT)
        return position ? UINT64_MAX : 1;
    bool commutes = is_associative(expr) || expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL;
    return any_order || (commutes && position < 2) ? 1 : role(PART_OPERAND, position);
}

static uint32_t vertex_of(Builder *builder, const Expr *expr, bool decisive);

/* `user` has it as one of its free terms, or is NULL. */
static void add_expr(Builder *builder, Draft *draft, uint64_t weight, const Expr *expr,
                     bool decisive, const Expr *user) {
    if (expr->constant)
        add_number(draft, weight, expr->value);
    else if (expr->kind == EXPR_PLACE)
        add_place(builder, draft, weight, expr->index);
    else
        ARRAY_PUSH(draft->links, (StructureLink){weight, vertex_of(builder, expr, decisive),
                                                 user && operation_of(user) == operation_of(expr)});
}

static uint32_t vertex_of(Builder *builder, const Expr *expr, bool decisive) {
    Visited *visited = visit(builder, expr);
    uint32_t *vertex = &visited->vertices[decisive && !visited->is_exact];
    if (*vertex)
        return *vertex;
    Draft draft = {0};
    bool any_order = is_free(builder, expr, decisive);
    for (uint32_t i = 0; i < expr->count; i++)
        add_expr(builder, &draft, operand_weight(expr, i, any_order), expr->operands[i],
                 decisive || jumps_at(expr, i), any_order ? expr : NULL);
    return *vertex = finish(builder->structure, role(PART_OPERATION, operation_of(expr)), &draft);
}

static void add_arcs(const Builder *builder, Draft *draft, PartKind kind, Arcs arcs) {
    for (uint32_t i = 0; i < arcs.count; i++)
        add_place(builder, draft, role(kind, (uint32_t)arcs.items[i].tokens), arcs.items[i].place);
}

static uint32_t variable_arc_vertex(Builder *builder, VariableArc arc) {
    Draft draft = {0};
    add_place(builder, &draft, role(PART_EFFECT, 0), arc.place);
    add_expr(builder, &draft, role(PART_CLAUSE, 0), arc.taken, true, NULL);
    add_expr(builder, &draft, role(PART_CLAUSE, 1), arc.given, true, NULL);
    return finish(builder->structure, role(PART_EFFECT, 0), &draft);
}

static uint32_t transition_vertex(Builder *builder, const Transition *transition) {
    const Expr *clauses[] = {transition->guard, transition->rate, transition->delay.arguments[0],
                             transition->delay.arguments[1]};
    Draft draft = {0};
    add_arcs(builder, &draft, PART_INPUT, transition->inputs);
    add_arcs(builder, &draft, PART_EFFECT, transition->effect);
    for (uint32_t i = 0; i < transition->variable_arcs.count; i++)
        ARRAY_PUSH(draft.links,
                   (StructureLink){role(PART_EFFECT, 0),
                                   variable_arc_vertex(builder, transition->variable_arcs.items[i]),
                                   false});
    for (size_t i = 0; i < LENGTH(clauses); i++)
        if (clauses[i])
            add_expr(builder, &draft, role(PART_CLAUSE, i), clauses[i], !i, NULL);
    uint64_t timing = structure_mix(
        structure_mix(transition->timing, transition->delay.kind),
        builder->with_orders ? 2 * (uint64_t)(uint32_t)transition->order + transition->order_varies
                             : 0);
    timing = transition->impulse != 0
                 ? fingerprint_bytes(timing, &transition->impulse, sizeof(double))
                 : timing;
    return finish(builder->structure,
                  role(PART_TRANSITION, structure_mix(timing, (uint32_t)transition->priority)),
                  &draft);
}

Structure structure_of(const Net *net, const Expr *goal, const Expr *taboo, bool with_orders) {
    Structure structure = {net->place_count,
                           .first_colours = memory_allocate(net->place_count, sizeof(uint64_t))};
    Builder builder = {&structure, net, with_orders,
                       .changes = memory_allocate(net->place_count, sizeof(bool))};
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++)
            builder.changes[net->transitions[t].effect.items[i].place] = true;
    for (uint32_t p = 0; p < net->place_count; p++) {
        ARRAY_PUSH(structure.vertices, (StructureVertex){0});
        structure.first_colours[p] = builder.changes[p]
                                         ? role(PART_TOKENS, (uint32_t)net->initial[p])
                                         : role(PART_FIXED_PLACE, p);
    }
    Draft whole = {0};
    for (uint32_t t = 0; t < net->transition_count; t++)
        ARRAY_PUSH(whole.links,
                   (StructureLink){1, transition_vertex(&builder, &net->transitions[t]), false});
    add_expr(&builder, &whole, role(PART_TARGET, 0), goal, true, NULL);
    add_expr(&builder, &whole, role(PART_TARGET, 1), taboo, true, NULL);
    if (net->reward)
        add_expr(&builder, &whole, role(PART_TARGET, 2), net->reward, false, NULL);
    finish(&structure, 0, &whole);
    HASH_CLEAR(hh, builder.visited);
    arena_release(&builder.arena);
    memory_free(builder.changes);
    return structure;
}

void structure_free(Structure *structure) {
    memory_free(structure->vertices.items);
    memory_free(structure->links.items);
    memory_free(structure->first_colours);
}

uint64_t structure_hash(Structure *structure, const uint64_t *colours) {
    StructureVertex *vertices = structure->vertices.items;
    for (uint32_t p = 0; p < structure->place_count; p++)
        vertices[p].hash = colours[p];
    for (size_t v = structure->place_count, at = 0; v < structure->vertices.count; v++) {
        uint64_t sum = vertices[v].constant;
        for (; at < vertices[v].end; at++) {
            StructureLink link = structure->links.items[at];
            sum += link.weight *
                   (link.spliced ? vertices[link.operand].sum : vertices[link.operand].hash);
        }
        vertices[v].sum = sum;
        vertices[v].hash = structure_mix(vertices[v].seed, sum);
    }
    structure->work += 6 * (double)structure->vertices.count + 2 * (double)structure->links.count;
    return vertices[structure->vertices.count - 1].hash;
}

/* A vertex's context is a sum over the paths to it from the top, so sharing does not change it. */
static void find_contexts(Structure *structure) {
    StructureVertex *vertices = structure->vertices.items;
    for (size_t v = 0; v < structure->vertices.count; v++)
        vertices[v].context = v + 1 == structure->vertices.count;
    for (size_t v = structure->vertices.count; v-- > structure->place_count;)
        for (size_t at = v ? vertices[v - 1].end : 0; at < vertices[v].end; at++) {
            StructureLink link = structure->links.items[at];
            StructureVertex *operand = &vertices[link.operand];
            operand->context +=
                vertices[v].context * link.weight * (link.spliced ? 1 : operand->hash | 1);
        }
    structure->work += 2 * (double)structure->vertices.count + 3 * (double)structure->links.count;
}

static int by_colour(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static uint32_t count_colours(Structure *structure, const uint64_t *colours) {
    uint64_t *sorted = memory_duplicate(colours, structure->place_count, sizeof *sorted);
    uint32_t count = 0;
    qsort(sorted, structure->place_count, sizeof *sorted, by_colour);
    for (uint32_t p = 0; p < structure->place_count; p++)
        count += !p || sorted[p] != sorted[p - 1];
    memory_free(sorted);
    structure->work += 40.0 * structure->place_count;
    return count;
}

void structure_refine(Structure *structure, uint64_t *colours, double most_work) {
    for (uint32_t count = count_colours(structure, colours), before = 0;
         before < count && count < structure->place_count && structure->work < most_work;) {
        structure_hash(structure, colours);
        find_contexts(structure);
        for (uint32_t p = 0; p < structure->place_count; p++)
            colours[p] = structure_mix(colours[p], structure->vertices.items[p].context);
        before = count;
        count = count_colours(structure, colours);
    }
}
