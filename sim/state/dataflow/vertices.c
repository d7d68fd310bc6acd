#include "sim/state/dataflow/vertices.h"

#include "model/base/hash.h"

#include <math.h>
#include <string.h>

/* Smaller expressions are quicker to translate again than to look up. */
enum { LEAST_REMEMBERED_SIZE = 16 };

typedef struct VertexEntry {
    UT_hash_handle hh;
    VertexId id;
} VertexEntry;

typedef struct {
    ARRAY(LinearTerm) terms;
    double constant;
} LinearForm;

static bool look_up(VertexEntry *table, const void *key, size_t bytes, VertexId *id) {
    VertexEntry *entry = NULL;
    HASH_FIND(hh, table, key, (unsigned)bytes, entry);
    *id = entry ? entry->id : 0;
    return entry != NULL;
}

static void enter(Arena *arena, VertexEntry **table, const void *key, size_t bytes, VertexId id) {
    VertexEntry *entry = arena_allocate(arena, 1, sizeof *entry);
    const void *kept = arena_copy(arena, key, bytes, 1);
    entry->id = id;
    HASH_ADD_KEYPTR(hh, *table, kept, (unsigned)bytes, entry);
}

VertexId vertices_add(Vertices *vertices, Vertex vertex) {
    if (vertex.kind == VERTEX_LINEAR)
        vertex.terms = arena_copy(&vertices->arena, vertex.terms, vertex.count, sizeof(LinearTerm));
    else if (vertex.count)
        vertex.operands =
            arena_copy(&vertices->arena, vertex.operands, vertex.count, sizeof(VertexId));
    ARRAY_PUSH(vertices->items, vertex);
    return (VertexId)vertices->items.count - 1;
}

static VertexId share(Vertices *vertices, Vertex vertex) {
    const double head[] = {vertex.kind, vertex.operation, vertex.value, vertex.low, vertex.high};
    bool linear = vertex.kind == VERTEX_LINEAR;
    size_t tail = vertex.count * (linear ? sizeof(LinearTerm) : sizeof(VertexId));
    char *key = memory_allocate(sizeof head + tail, 1);
    memcpy(key, head, sizeof head);
    if (tail)
        memcpy(key + sizeof head, linear ? (const void *)vertex.terms : vertex.operands, tail);
    VertexId id = 0;
    if (!look_up(vertices->by_content, key, sizeof head + tail, &id)) {
        id = vertices_add(vertices, vertex);
        enter(&vertices->arena, &vertices->by_content, key, sizeof head + tail, id);
    }
    memory_free(key);
    return id;
}

Vertices vertices_new(const Net *net) {
    Vertices vertices = {0};
    for (uint32_t p = 0; p < net->place_count; p++)
        vertices_add(&vertices, (Vertex){.kind = VERTEX_PLACE});
    vertices.one = vertices_constant(&vertices, 1);
    return vertices;
}

void vertices_free(Vertices *vertices) {
    HASH_CLEAR(hh, vertices->by_content);
    HASH_CLEAR(hh, vertices->by_expr);
    memory_free(vertices->items.items);
    arena_release(&vertices->arena);
}

VertexId vertices_constant(Vertices *vertices, double value) {
    return share(vertices, (Vertex){.kind = VERTEX_CONSTANT, .value = value});
}

VertexId vertices_within(Vertices *vertices, VertexId tested, double low, double high) {
    const VertexId operands[] = {tested, vertices->one, vertices->one};
    return share(vertices, (Vertex){VERTEX_GATE, .count = 3, .value = 1, .low = low, .high = high,
                                    .operands = operands});
}

VertexId vertices_operation(Vertices *vertices, ExprKind operation, const VertexId *operands,
                            size_t count) {
    return share(vertices,
                 (Vertex){VERTEX_OPERATION, operation, (uint32_t)count, .operands = operands});
}

/* For an operation that may be regrouped. It overwrites the operands. */
static VertexId tree_of(Vertices *vertices, ExprKind operation, VertexId *operands, size_t count) {
    while (count > FAN_IN) {
        size_t made = 0;
        for (size_t i = 0; i < count; i += FAN_IN)
            operands[made++] = vertices_operation(vertices, operation, operands + i,
                                                  count - i < FAN_IN ? count - i : FAN_IN);
        count = made;
    }
    return vertices_operation(vertices, operation, operands, count);
}

/* Sums of such numbers, times tokens, are exact in a double. */
static bool is_short(double number) {
    return fabs(number) <= 0x1p20 && number * 256 == floor(number * 256);
}

static bool is_exact(const Expr *expr) {
    if (expr->constant)
        return is_short(expr->value);
    if (expr->kind == EXPR_PLACE || expr_is_condition(expr))
        return true;
    bool exact = expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT ||
                 expr->kind == EXPR_NEGATE || expr->kind == EXPR_MULTIPLY ||
                 expr->kind == EXPR_MIN || expr->kind == EXPR_MAX || expr->kind == EXPR_ABS ||
                 expr->kind == EXPR_IF;
    for (uint32_t i = 0; exact && i < expr->count; i++)
        exact = is_exact(expr->operands[i]);
    return exact;
}

/* Adds `factor` times `expr`; false if that is not linear, or not exactly so. */
static bool add_linear(LinearForm *form, const Expr *expr, double factor) {
    if (expr->constant) {
        form->constant += factor * expr->value;
        return is_short(expr->value) && is_short(factor * expr->value);
    }
    if (expr->kind == EXPR_PLACE) {
        ARRAY_PUSH(form->terms, (LinearTerm){expr->index, 0, factor});
        return is_short(factor);
    }
    if (expr->kind == EXPR_MULTIPLY && expr->count == 2) {
        bool second = expr->operands[0]->constant;
        const Expr *other = expr->operands[!second];
        return other->constant && is_short(other->value) &&
               add_linear(form, expr->operands[second], factor * other->value);
    }
    bool linear =
        expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT || expr->kind == EXPR_NEGATE;
    for (uint32_t i = 0; linear && i < expr->count; i++)
        linear = add_linear(form, expr->operands[i],
                            expr->kind != EXPR_ADD && i + 1 == expr->count ? -factor : factor);
    return linear;
}

/* With `constant`, that part of the form is left there and not in the vertex. */
static bool as_linear(Vertices *vertices, const Expr *expr, double *constant, VertexId *id) {
    LinearForm form = {0};
    bool linear = add_linear(&form, expr, 1) && form.terms.count;
    if (linear && constant) {
        *constant = form.constant;
        form.constant = 0;
    }
    if (linear)
        *id = form.terms.count == 1 && form.terms.items->coefficient == 1 && form.constant == 0
                  ? form.terms.items->place
                  : share(vertices, (Vertex){VERTEX_LINEAR, .count = (uint32_t)form.terms.count,
                                             .value = form.constant, .terms = form.terms.items});
    memory_free(form.terms.items);
    return linear;
}

/* A comparison with a constant, but for "unequal". */
static bool as_range(Vertices *vertices, const Expr *expr, VertexId *id) {
    if (expr->kind < EXPR_LESS || expr->kind > EXPR_EQUAL)
        return false;
    bool reversed = expr->operands[0]->constant;
    const Expr *tested = expr->operands[reversed], *other = expr->operands[!reversed];
    if (!other->constant || !isfinite(other->value))
        return false;
    double offset = 0;
    if (!is_short(other->value) || !as_linear(vertices, tested, &offset, id))
        *id = vertices_of(vertices, tested);
    double limit = other->value - offset;
    bool strict = expr->kind == EXPR_LESS || expr->kind == EXPR_GREATER;
    bool below = (expr->kind == EXPR_LESS || expr->kind == EXPR_AT_MOST) != reversed;
    limit = strict ? nextafter(limit, below ? -INFINITY : INFINITY) : limit;
    *id = vertices_within(vertices, *id, below && expr->kind != EXPR_EQUAL ? -INFINITY : limit,
                          below || expr->kind == EXPR_EQUAL ? limit : INFINITY);
    return true;
}

static VertexId translate(Vertices *vertices, const Expr *expr) {
    VertexId id = 0;
    if (as_linear(vertices, expr, NULL, &id) || as_range(vertices, expr, &id))
        return id;
    VertexId *operands = memory_allocate(expr->count, sizeof *operands);
    for (uint32_t i = 0; i < expr->count; i++)
        operands[i] = vertices_of(vertices, expr->operands[i]);
    bool regroups =
        expr->kind == EXPR_ADD ? is_exact(expr) : expr->kind >= EXPR_MIN && expr->kind <= EXPR_OR;
    id = regroups ? tree_of(vertices, expr->kind, operands, expr->count)
                  : vertices_operation(vertices, expr->kind, operands, expr->count);
    memory_free(operands);
    return id;
}

VertexId vertices_of(Vertices *vertices, const Expr *expr) {
    if (expr->constant)
        return vertices_constant(vertices, expr->value);
    if (expr->size < LEAST_REMEMBERED_SIZE)
        return translate(vertices, expr);
    VertexId id = 0;
    uintptr_t key = (uintptr_t)expr;
    if (!look_up(vertices->by_expr, &key, sizeof key, &id)) {
        id = translate(vertices, expr);
        enter(&vertices->arena, &vertices->by_expr, &key, sizeof key, id);
    }
    return id;
}

bool vertices_is_nonnegative(const Vertices *vertices, VertexId id) {
    const Vertex *vertex = &vertices->items.items[id];
    ExprKind operation = vertex->operation;
    bool nonnegative = vertex->value >= 0;
    for (uint32_t i = 0; vertex->kind == VERTEX_LINEAR && i < vertex->count; i++)
        nonnegative = nonnegative && vertex->terms[i].coefficient >= 0;
    if (vertex->kind != VERTEX_OPERATION)
        return nonnegative;
    if (operation == EXPR_NEGATE || operation == EXPR_SUBTRACT || operation == EXPR_LOG)
        return false;
    for (uint32_t i = 0; nonnegative && i < vertex->count; i++)
        nonnegative = vertices_is_nonnegative(vertices, vertex->operands[i]);
    return nonnegative;
}
