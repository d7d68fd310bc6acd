#include "model/net/rewrite.h"

#include "model/base/hash.h"
#include "model/net/compile.h"
#include "model/net/delay.h"

typedef struct Substituted {
    const Expr *from, *to;
    UT_hash_handle hh;
} Substituted;

/* A smaller expression is made again, which is quicker than to look it up. */
enum { LEAST_REMEMBERED_SIZE = 16 };

void expr_list_terms(const Expr *expr, ExprKind kind, Exprs *terms) {
    if (expr->kind != kind || expr->constant)
        ARRAY_PUSH(*terms, expr);
    else
        for (uint32_t i = 0; i < expr->count; i++)
            expr_list_terms(expr->operands[i], kind, terms);
}

static const Expr *junction(Arena *arena, ExprKind kind, size_t count,
                            const Expr *const *operands) {
    Exprs open = {0};
    bool settled = false;
    for (size_t i = 0; i < count && !settled; i++)
        if (operands[i]->constant)
            settled = (operands[i]->value != 0) == (kind == EXPR_OR);
        else
            ARRAY_PUSH(open, operands[i]);
    const Expr *result = settled || !open.count ? expr_number(arena, settled == (kind == EXPR_OR))
                         : open.count == 1 && expr_is_condition(open.items[0])
                             ? open.items[0]
                             : expr_apply(arena, kind, (uint32_t)open.count, open.items);
    memory_free(open.items);
    return result;
}

const Expr *expr_simplified(Arena *arena, ExprKind kind, size_t count,
                            const Expr *const *operands) {
    if (kind == EXPR_AND || kind == EXPR_OR)
        return junction(arena, kind, count, operands);
    if (!count)
        return expr_number(arena, kind == EXPR_MULTIPLY);
    if (kind == EXPR_IF && operands[0]->constant)
        return operands[operands[0]->value != 0 ? 1 : 2];
    return count == 1 && kind >= EXPR_ADD ? operands[0]
                                          : expr_apply(arena, kind, (uint32_t)count, operands);
}

const Expr *expr_joined(Arena *arena, ExprKind kind, Exprs *operands) {
    const Expr *joined = expr_simplified(arena, kind, operands->count, operands->items);
    memory_free(operands->items);
    *operands = (Exprs){0};
    return joined;
}

const Expr *expr_compared(Arena *arena, const Expr *left, ExprKind kind, double right) {
    return expr_binary(arena, kind, left, expr_number(arena, right));
}

const Expr *expr_nonzero(Arena *arena, const Expr *expr) {
    Exprs parts = {0};
    if (expr->constant)
        return expr_number(arena, expr->value != 0);
    if (expr_is_condition(expr))
        return expr;
    if (expr->kind == EXPR_MULTIPLY || expr->kind == EXPR_DIVIDE) {
        for (uint32_t i = 0; i < (expr->kind == EXPR_DIVIDE ? 1 : expr->count); i++)
            ARRAY_PUSH(parts, expr_nonzero(arena, expr->operands[i]));
        return expr_joined(arena, EXPR_AND, &parts);
    }
    if (expr->kind == EXPR_MAX && expr->count == 2 &&
        (expr_is_zero(expr->operands[0]) || expr_is_zero(expr->operands[1])))
        return expr_compared(arena, expr->operands[expr_is_zero(expr->operands[0])], EXPR_GREATER,
                             0);
    return expr_compared(arena, expr, expr_is_never_negative(expr) ? EXPR_GREATER : EXPR_UNEQUAL,
                         0);
}

const Expr *expr_without_parameters(Arena *arena, const Expr *expr) {
    if (expr->constant || expr->kind == EXPR_PLACE)
        return expr->constant ? expr_number(arena, expr->value) : expr;
    Exprs operands = {0};
    for (uint32_t i = 0; i < expr->count; i++)
        ARRAY_PUSH(operands, expr_without_parameters(arena, expr->operands[i]));
    return expr_joined(arena, expr->kind, &operands);
}

/* A node that has not changed keeps its name, if it has one. */
static const Expr *unless_same(const Expr *made, const Expr *old) {
    bool is_same =
        made->kind == old->kind && made->index == old->index && made->count == old->count;
    for (uint32_t i = 0; is_same && i < old->count; i++)
        is_same = made->operands[i] == old->operands[i];
    return is_same ? old : made;
}

const Expr *substitution_apply(Substitution *substitution, const Expr *expr) {
    if (!expr || expr->constant)
        return expr;
    if (expr->kind == EXPR_PLACE)
        return unless_same(substitution->value_of(substitution->context, expr->index), expr);
    Substituted *done = NULL;
    if (expr->size >= LEAST_REMEMBERED_SIZE)
        HASH_FIND_PTR(substitution->done, &expr, done);
    if (done)
        return done->to;
    Exprs operands = {0};
    for (uint32_t i = 0; i < expr->count; i++)
        ARRAY_PUSH(operands, substitution_apply(substitution, expr->operands[i]));
    const Expr *made = unless_same(expr_joined(substitution->arena, expr->kind, &operands), expr);
    if (expr->size >= LEAST_REMEMBERED_SIZE) {
        done = arena_copy(substitution->arena, &(Substituted){.from = expr, .to = made}, 1,
                          sizeof *done);
        HASH_ADD_PTR(substitution->done, from, done);
    }
    return made;
}

void substitution_free(Substitution *substitution) {
    HASH_CLEAR(hh, substitution->done);
}

static int by_place(const void *first, const void *second) {
    uint32_t a = ((const Arc *)first)->place, b = ((const Arc *)second)->place;
    return (a > b) - (a < b);
}

Arcs arcs_merged(Arena *arena, Arc *items, size_t count) {
    uint32_t kept = 0;
    if (count > 1)
        qsort(items, count, sizeof *items, by_place);
    for (size_t i = 0; i < count;) {
        Arc sum = {items[i].place, 0};
        for (; i < count && items[i].place == sum.place; i++)
            sum.tokens += items[i].tokens;
        if (sum.tokens)
            items[kept++] = sum;
    }
    return (Arcs){arena_copy(arena, items, kept, sizeof *items), kept};
}

void transition_visit_reads(const Transition *transition,
                            void (*visit)(void *context, uint32_t place), void *context) {
    const Expr *clauses[] = {transition->guard, transition->rate, transition->delay.arguments[0],
                             transition->delay.arguments[1]};
    for (size_t i = 0; i < LENGTH(clauses); i++)
        if (clauses[i])
            expr_visit_places(clauses[i], visit, context);
    for (uint32_t i = 0; i < transition->inputs.count; i++)
        visit(context, transition->inputs.items[i].place);
    for (uint32_t i = 0; i < transition->variable_arcs.count; i++) {
        expr_visit_places(transition->variable_arcs.items[i].taken, visit, context);
        expr_visit_places(transition->variable_arcs.items[i].given, visit, context);
    }
}

const Expr *transition_enabling(const Transition *transition, Arena *arena) {
    Exprs conditions = {0};
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        ARRAY_PUSH(conditions,
                   expr_compared(arena, expr_place(arena, arc.place), EXPR_AT_LEAST, arc.tokens));
    }
    expr_list_terms(transition->guard, EXPR_AND, &conditions);
    if (transition->rate)
        ARRAY_PUSH(conditions, expr_nonzero(arena, transition->rate));
    return expr_joined(arena, EXPR_AND, &conditions);
}

void transition_complete(Transition *transition, Arena *arena) {
    transition->pace = transition->timing == TIMING_DELAY
                           ? delay_nominal_rate(&transition->delay, arena)
                           : transition->rate;
    transition->compiled = compile_transition(transition, arena);
}

Net net_without_structure(const Net *net) {
    return (Net){.name = net->name,
                 .parameters = net->parameters,
                 .measures = net->measures,
                 .parameter_count = net->parameter_count,
                 .measure_count = net->measure_count,
                 .taboo_given = true,
                 .goal_where = net->goal_where,
                 .rarity = net->rarity,
                 .eps = net->eps};
}
