#include "model/reduce/factoring.h"

#include "model/net/fingerprint.h"
#include "model/net/rewrite.h"

/* Each level of a condition reads all that lies under it. */
enum { MOST_WORK = 20000000 };

typedef struct {
    const Expr *expr;
    uint64_t print;
    uint32_t operand;
    bool is_common;
} Alternative;

typedef ARRAY(Alternative) Alternatives;

static int by_print(const void *first, const void *second) {
    const Alternative *a = *(const Alternative *const *)first,
                      *b = *(const Alternative *const *)second;
    return a->print != b->print ? (a->print > b->print) - (a->print < b->print) : (a > b) - (a < b);
}

/* Marks those that `threshold` operands have, and lists each of them once. */
static void find_common(const Alternatives *all, double threshold, Exprs *common) {
    Alternative **sorted = memory_allocate(all->count, sizeof *sorted);
    for (size_t i = 0; i < all->count; i++)
        sorted[i] = &all->items[i];
    qsort((void *)sorted, all->count, sizeof *sorted, by_print);
    for (size_t first = 0, end = 0; first < all->count; first = end) {
        uint32_t operands = 1;
        for (end = first + 1; end < all->count && sorted[end]->print == sorted[first]->print &&
                              expr_equals(sorted[end]->expr, sorted[first]->expr);
             end++)
            operands += sorted[end]->operand != sorted[end - 1]->operand;
        if (operands < fmax(threshold, 2) || sorted[first]->expr->constant)
            continue;
        ARRAY_PUSH(*common, sorted[first]->expr);
        for (size_t i = first; i < end; i++)
            sorted[i]->is_common = true;
    }
    memory_free((void *)sorted);
}

/* Removes what is common from the operands, which must be conditions. */
static void take_out(Arena *arena, Exprs *operands, double threshold, Exprs *common) {
    Alternatives all = {0};
    for (uint32_t i = 0; i < operands->count; i++) {
        Exprs terms = {0};
        expr_list_terms(operands->items[i], EXPR_OR, &terms);
        for (size_t t = 0; t < terms.count; t++)
            ARRAY_PUSH(
                all, (Alternative){terms.items[t], fingerprint_expr(0, terms.items[t]), i, false});
        memory_free((void *)terms.items);
    }
    find_common(&all, threshold, common);
    for (size_t next = 0, i = 0; common->count && i < operands->count; i++) {
        Exprs rest = {0};
        for (; next < all.count && all.items[next].operand == i; next++)
            if (!all.items[next].is_common)
                ARRAY_PUSH(rest, all.items[next].expr);
        operands->items[i] = expr_joined(arena, EXPR_OR, &rest);
    }
    memory_free(all.items);
}

/* Whether it says that a sum of conditions is at least, or more than, a constant. */
static bool is_a_vote(const Expr *expr) {
    if ((expr->kind != EXPR_AT_LEAST && expr->kind != EXPR_GREATER) ||
        expr->operands[0]->kind != EXPR_ADD || !expr->operands[1]->constant)
        return false;
    for (uint32_t i = 0; i < expr->operands[0]->count; i++) {
        const Expr *term = expr->operands[0]->operands[i];
        if (!expr_is_condition(term) && !(term->constant && (term->value == 0 || term->value == 1)))
            return false;
    }
    return true;
}

static const Expr *factored(Arena *arena, const Expr *expr) {
    bool is_vote = !expr->constant && is_a_vote(expr), changed = false;
    if (expr->constant || !(is_vote || expr->kind == EXPR_AND || expr->kind == EXPR_OR))
        return expr;
    const Expr *list = is_vote ? expr->operands[0] : expr;
    Exprs operands = {0}, common = {0};
    for (uint32_t i = 0; i < list->count; i++) {
        ARRAY_PUSH(operands, factored(arena, list->operands[i]));
        changed |= operands.items[i] != list->operands[i];
    }
    double threshold = !is_vote                     ? list->count
                       : expr->kind == EXPR_GREATER ? floor(expr->operands[1]->value) + 1
                                                    : expr->operands[1]->value;
    if (expr->kind != EXPR_OR)
        take_out(arena, &operands, threshold, &common);
    if (!changed && !common.count) {
        memory_free((void *)operands.items);
        return expr;
    }
    const Expr *rest = expr_joined(arena, list->kind, &operands);
    ARRAY_PUSH(common, is_vote ? expr_binary(arena, expr->kind, rest, expr->operands[1]) : rest);
    return expr_joined(arena, EXPR_OR, &common);
}

const Expr *condition_factored(Arena *arena, const Expr *condition) {
    return (double)condition->size * condition->depth <= MOST_WORK ? factored(arena, condition)
                                                                   : condition;
}
