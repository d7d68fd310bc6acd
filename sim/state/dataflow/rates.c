#include "sim/state/dataflow/rates.h"

#include <math.h>

/* A factor is lifted above a sum if so many of its transitions have it. */
enum { LEAST_SHARERS = 5 };

typedef struct {
    VertexId vertex;
    bool is_guard, shared;
} Factor;

/* A transition's rate: the constant times the factors, a guard counting as 0 or 1. */
typedef struct {
    uint32_t transition;
    double constant;
    ARRAY(Factor) factors; /* the shared ones first, once they are known */
    size_t shared;
} Product;

static void add_factor(Product *product, VertexId vertex, bool is_guard) {
    ARRAY_PUSH(product->factors, (Factor){vertex, is_guard, false});
}

static void add_guard(Vertices *vertices, Product *product, const Expr *guard) {
    if (guard->kind != EXPR_AND)
        add_factor(product, vertices_of(vertices, guard), true);
    for (uint32_t i = 0; guard->kind == EXPR_AND && i < guard->count; i++)
        add_guard(vertices, product, guard->operands[i]);
}

static void add_rate(Vertices *vertices, Product *product, const Expr *rate) {
    if (rate->constant) {
        product->constant *= rate->value;
    } else if (rate->kind == EXPR_MULTIPLY) {
        for (uint32_t i = 0; i < rate->count; i++)
            add_rate(vertices, product, rate->operands[i]);
    } else if (rate->kind == EXPR_DIVIDE && rate->operands[1]->constant) {
        add_rate(vertices, product, rate->operands[0]);
        product->constant /= rate->operands[1]->value;
    } else if (rate->kind == EXPR_DIVIDE) {
        add_rate(vertices, product, rate->operands[0]);
        const VertexId operands[] = {vertices->one, vertices_of(vertices, rate->operands[1])};
        add_factor(product, vertices_operation(vertices, EXPR_DIVIDE, operands, 2), false);
    } else {
        add_factor(product, vertices_of(vertices, rate), false);
    }
}

/* Under mass action, the rate is 0 where an input place is empty. */
static bool is_implied(const Net *net, const Product *product, size_t rate_factors,
                       TokenBound bound) {
    bool implied = false;
    for (size_t i = 0; i < rate_factors; i++) {
        if (product->factors.items[i].vertex >= net->place_count)
            return false;
        implied = implied || product->factors.items[i].vertex == bound.place;
    }
    return implied && bound.least <= 1 && bound.most >= MAX_TOKENS;
}

static Product product_of(Vertices *vertices, const Net *net, uint32_t number) {
    const Transition *transition = &net->transitions[number];
    const Compiled *compiled = &transition->compiled;
    Product product = {.transition = number, .constant = 1};
    if (transition->timing != TIMING_DELAY)
        add_rate(vertices, &product, transition->rate);
    size_t rate_factors = product.factors.count;
    for (const TokenBound *bound = compiled->bounds;
         bound && bound < compiled->bounds + compiled->bound_count; bound++)
        if (!is_implied(net, &product, rate_factors, *bound))
            add_factor(&product, vertices_within(vertices, bound->place, bound->least, bound->most),
                       true);
    if (compiled->guard)
        add_guard(vertices, &product, compiled->guard);
    return product;
}

static int factor_order(const void *left, const void *right) {
    const Factor *a = left, *b = right;
    return a->shared != b->shared       ? b->shared - a->shared
           : a->is_guard != b->is_guard ? a->is_guard - b->is_guard
                                        : (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

static int by_shared_factors(const Product *a, const Product *b) {
    int order = (a->shared > b->shared) - (a->shared < b->shared);
    for (size_t i = 0; !order && i < a->shared; i++)
        order = factor_order(&a->factors.items[i], &b->factors.items[i]);
    return order;
}

static int product_order(const void *left, const void *right) {
    const Product *a = left, *b = right;
    int order = by_shared_factors(a, b);
    return order ? order : (a->transition > b->transition) - (a->transition < b->transition);
}

/* Two negative factors make a valid rate, so they must not be parted. */
static void mark_shared(const Vertices *vertices, Product *product, const uint32_t *uses) {
    Factor *factors = product->factors.items;
    size_t signed_parts = product->constant < 0;
    for (size_t i = 0; i < product->factors.count; i++)
        signed_parts +=
            !factors[i].is_guard && !vertices_is_nonnegative(vertices, factors[i].vertex);
    for (size_t i = 0; i < product->factors.count; i++) {
        factors[i].shared =
            uses[factors[i].vertex] >= LEAST_SHARERS && (factors[i].is_guard || signed_parts < 2);
        product->shared += factors[i].shared;
    }
    if (factors)
        qsort(factors, product->factors.count, sizeof *factors, factor_order);
}

static bool is_range(const Vertices *vertices, VertexId id) {
    return vertices->items.items[id].kind == VERTEX_GATE;
}

/* The product of the factors that are no guards, or the conjunction of those that are. */
static VertexId combine(Vertices *vertices, const Factor *factors, size_t count, bool guards) {
    ARRAY(VertexId) operands = {0};
    for (size_t i = 0; i < count; i++)
        if (factors[i].is_guard == guards)
            ARRAY_PUSH(operands, factors[i].vertex);
    VertexId id = !operands.count ? vertices->one
                  : operands.count == 1 && (!guards || is_range(vertices, *operands.items))
                      ? *operands.items
                      : vertices_operation(vertices, guards ? EXPR_AND : EXPR_MULTIPLY,
                                           operands.items, operands.count);
    memory_free(operands.items);
    return id;
}

/* A gate for `constant` times `first` times the factors. It tests a lone range itself. */
static Vertex gate_of(Vertices *vertices, double constant, VertexId first, const Factor *factors,
                      size_t count, VertexId *operands) {
    VertexId guard = combine(vertices, factors, count, true);
    Vertex gate = is_range(vertices, guard)
                      ? vertices->items.items[guard]
                      : (Vertex){VERTEX_GATE, .count = 3, .low = 1, .high = 1};
    operands[0] = gate.operands ? gate.operands[0] : guard;
    operands[1] = first;
    operands[2] = combine(vertices, factors, count, false);
    gate.operands = operands;
    gate.value = constant;
    return gate;
}

static VertexId leaf_of(Vertices *vertices, const Net *net, const Product *product) {
    size_t count = product->factors.count - product->shared;
    const Factor *own = count ? product->factors.items + product->shared : NULL;
    VertexId operands[3];
    Vertex leaf = {VERTEX_CLOCK, .count = 1, .operands = operands};
    if (net->transitions[product->transition].timing == TIMING_DELAY)
        operands[0] = combine(vertices, own, count, true);
    else if (count > 1 && !own->is_guard && own->vertex < net->place_count)
        leaf = gate_of(vertices, product->constant, own->vertex, own + 1, count - 1, operands);
    else
        leaf = gate_of(vertices, product->constant, vertices->one, own, count, operands);
    leaf.transition = product->transition + 1;
    return vertices_add(vertices, leaf);
}

VertexId rates_sum(Vertices *vertices, VertexId *totals, size_t count) {
    while (count > 1) {
        size_t made = 0;
        for (size_t i = 0; i < count; i += FAN_IN) {
            uint32_t width = (uint32_t)(count - i < FAN_IN ? count - i : FAN_IN);
            totals[made++] = width == 1
                                 ? totals[i]
                                 : vertices_add(vertices, (Vertex){VERTEX_TOTAL, .count = width,
                                                                   .operands = totals + i});
        }
        count = made;
    }
    return totals[0];
}

VertexId rates_in_context(Vertices *vertices, VertexId total, VertexId context, uint32_t value) {
    const VertexId operands[] = {context, total, vertices->one};
    return vertices_add(vertices, (Vertex){VERTEX_GATE, .count = 3, .value = 1, .low = value,
                                           .high = value, .operands = operands});
}

/* For products with the same shared factors. `scratch` has room for them all. */
static VertexId group_total(Vertices *vertices, const Net *net, const Product *products,
                            size_t count, VertexId *scratch) {
    for (size_t i = 0; i < count; i++)
        scratch[i] = leaf_of(vertices, net, &products[i]);
    VertexId total = rates_sum(vertices, scratch, count), operands[3];
    if (!products->shared)
        return total;
    return vertices_add(
        vertices, gate_of(vertices, 1, total, products->factors.items, products->shared, operands));
}

static void find_shared_factors(const Vertices *vertices, Product *products, size_t count) {
    uint32_t *uses = memory_allocate(vertices->items.count, sizeof *uses);
    for (size_t i = 0; i < count; i++)
        for (size_t f = 0; f < products[i].factors.count; f++)
            uses[products[i].factors.items[f].vertex]++;
    for (size_t i = 0; i < count; i++)
        mark_shared(vertices, &products[i], uses);
    memory_free(uses);
    qsort(products, count, sizeof *products, product_order);
}

VertexId rates_total(Vertices *vertices, const Net *net, const uint32_t *transitions,
                     size_t count) {
    Product *products = memory_allocate(count, sizeof *products);
    for (size_t i = 0; i < count; i++)
        products[i] = product_of(vertices, net, transitions[i]);
    if (count >= LEAST_SHARERS && net->transitions[*transitions].timing != TIMING_DELAY)
        find_shared_factors(vertices, products, count);
    VertexId *totals = memory_allocate(count, sizeof *totals);
    size_t groups = 0;
    for (size_t from = 0, to = 0; from < count; from = to, groups++) {
        while (to < count && !by_shared_factors(&products[from], &products[to]))
            to++;
        totals[groups] = group_total(vertices, net, products + from, to - from, totals + groups);
    }
    VertexId total = rates_sum(vertices, totals, groups);
    for (size_t i = 0; i < count; i++)
        memory_free(products[i].factors.items);
    memory_free(products);
    memory_free(totals);
    return total;
}
