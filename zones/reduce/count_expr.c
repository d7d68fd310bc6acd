#include "zones/reduce/count_expr.h"

#include "model/analysis/likeness.h"
#include "model/net/rewrite.h"

#include <assert.h>

/* A term that singles out a part. */
typedef struct {
    Focus part;
    uint32_t position;
    const Expr *expr;
} PartTerm;

const Focus *counter_focus_on(const Counter *counter, uint32_t class, uint32_t part) {
    for (const Focus *focus = counter->focus; focus < counter->focus + counter->focus_count;
         focus++)
        if (focus->class == class && focus->part == part)
            return focus;
    return NULL;
}

static const Expr *fail_for(Counter *counter, uint32_t class, uint32_t part) {
    counter->odd = (Focus){class, part, 0};
    return NULL;
}

static const Expr *count_place(Counter *counter, uint32_t place) {
    Seat seat = counter->census->seats[place];
    if (seat.class == NO_CLASS)
        return expr_place(counter->arena, seat.position);
    const Focus *focus = counter_focus_on(counter, seat.class, seat.part);
    return focus ? expr_number(counter->arena, class_state(&counter->census->classes[seat.class],
                                                           focus->state)[seat.position])
                 : fail_for(counter, seat.class, seat.part);
}

/* How many parts that are not singled out are in the state. */
static const Expr *others_in(const Counter *counter, uint32_t class, uint32_t state) {
    const Expr *count =
        expr_place(counter->arena, counter->census->classes[class].first_place + state);
    double singled = 0;
    for (uint32_t i = 0; i < counter->focus_count; i++)
        singled += counter->focus[i].class == class && counter->focus[i].state == state;
    return singled > 0 ? expr_compared(counter->arena, count, EXPR_SUBTRACT, singled) : count;
}

static int by_part(const void *first, const void *second) {
    const PartTerm *a = first, *b = second;
    if (a->part.class != b->part.class)
        return a->part.class < b->part.class ? -1 : 1;
    if (a->part.part != b->part.part)
        return a->part.part < b->part.part ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

/* Sums of such numbers are not rounded, in whatever order they are taken. */
static bool is_short_fraction(const Expr *expr) {
    return expr->constant && fabs(expr->value) < 0x1p31 &&
           floor(1024 * expr->value) == 1024 * expr->value;
}

/* The terms from `first` to `end`, which are of one part, when that is in this state. */
static const Expr *value_in(Counter *counter, ExprKind kind, const PartTerm *first,
                            const PartTerm *end, uint32_t state) {
    if (counter->focus_count == LENGTH(counter->focus))
        return NULL;
    Exprs values = {0};
    const Expr *value = first->expr;
    counter->focus[counter->focus_count++] = (Focus){first->part.class, first->part.part, state};
    for (; value && first < end; first++) {
        value = count_expr(counter, first->expr);
        if (value && kind != EXPR_AND && kind != EXPR_OR && !is_short_fraction(value))
            value = NULL;
        ARRAY_PUSH(values, value);
    }
    counter->focus_count--;
    value = value ? expr_simplified(counter->arena, kind, values.count, values.items) : NULL;
    memory_free(values.items);
    return value;
}

/* Sets the value that the terms of a part have in each state. Fails unless every part that is not
 * singled out has terms, and with the same values. */
static bool find_values(Counter *counter, ExprKind kind, const PartTerm *terms, const PartTerm *end,
                        const Expr **values) {
    uint32_t number = terms->part.class, first_part = terms->part.part;
    const CountedClass *class = &counter->census->classes[number];
    bool few = end - terms <= COUNTING_MOST_FOCUS && end - terms < class->parts.parts / 2;
    for (uint32_t part = 0; part < class->parts.parts; part++) {
        const PartTerm *own = terms;
        while (terms < end && terms->part.part == part)
            terms++;
        if (own == terms && !counter_focus_on(counter, number, part))
            return fail_for(counter, number, few ? first_part : part);
        for (uint32_t state = 0; own < terms && state < class->state_count; state++) {
            const Expr *value = value_in(counter, kind, own, terms, state);
            if (!value || (values[state] && !likeness_of_exprs(values[state], value)))
                return fail_for(counter, number, part);
            values[state] = value;
        }
    }
    return true;
}

/* For `and` and `or`. The states that settle it by themselves share one sum. */
static void add_junction(Counter *counter, ExprKind kind, uint32_t class, const Expr *const *values,
                         Exprs *counted) {
    Arena *arena = counter->arena;
    bool any = kind == EXPR_OR;
    ExprKind relation = any ? EXPR_GREATER : EXPR_AT_MOST;
    Exprs settling = {0};
    for (uint32_t state = 0; state < counter->census->classes[class].state_count; state++) {
        const Expr *count = others_in(counter, class, state);
        assert(values[state]);
        if (!values[state]->constant)
            ARRAY_PUSH(*counted,
                       expr_binary(arena, any ? EXPR_AND : EXPR_OR,
                                   expr_compared(arena, count, relation, 0), values[state]));
        else if ((values[state]->value != 0) == any)
            ARRAY_PUSH(settling, count);
    }
    ARRAY_PUSH(*counted,
               expr_compared(arena, expr_joined(arena, EXPR_ADD, &settling), relation, 0));
}

/* For a sum, `min` and `max`. A state that no part is in counts like the least extreme one. */
static void add_numbers(Counter *counter, ExprKind kind, uint32_t class, const Expr *const *values,
                        Exprs *counted) {
    Arena *arena = counter->arena;
    uint32_t states = counter->census->classes[class].state_count;
    const Expr *neutral = expr_apply(arena, kind == EXPR_MIN ? EXPR_MAX : EXPR_MIN, states, values);
    for (uint32_t state = 0; state < states; state++) {
        const Expr *count = others_in(counter, class, state);
        if (kind != EXPR_ADD)
            ARRAY_PUSH(*counted,
                       expr_apply(arena, EXPR_IF, 3,
                                  (const Expr *[]){expr_compared(arena, count, EXPR_GREATER, 0),
                                                   values[state], neutral}));
        else if (values[state]->value != 0)
            ARRAY_PUSH(*counted, values[state]->value == 1
                                     ? count
                                     : expr_binary(arena, EXPR_MULTIPLY, values[state], count));
    }
}

static bool add_classes(Counter *counter, ExprKind kind, PartTerm *terms, size_t count,
                        Exprs *counted) {
    qsort(terms, count, sizeof *terms, by_part);
    for (size_t i = 0; kind == EXPR_ADD && i < counted->count; i++)
        if (counted->items[i]->constant && !is_short_fraction(counted->items[i]))
            return fail_for(counter, terms->part.class, terms->part.part);
    for (const PartTerm *first = terms, *end = terms; first < terms + count; first = end) {
        const Expr *values[COUNTING_MOST_STATES] = {0};
        while (end < terms + count && end->part.class == first->part.class)
            end++;
        if (!find_values(counter, kind, first, end, values))
            return false;
        (kind == EXPR_AND || kind == EXPR_OR ? add_junction : add_numbers)(
            counter, kind, first->part.class, values, counted);
    }
    return true;
}

static const Expr *count_operands(Counter *counter, const Expr *expr) {
    Exprs operands = {0};
    for (uint32_t i = 0; i < expr->count; i++) {
        ARRAY_PUSH(operands, count_expr(counter, expr->operands[i]));
        if (!operands.items[i]) {
            memory_free(operands.items);
            return NULL;
        }
    }
    return expr_joined(counter->arena, expr->kind, &operands);
}

/* A sum with no term of a part keeps its brackets, which decide how it is rounded. */
static const Expr *count_terms(Counter *counter, const Expr *expr) {
    Exprs terms = {0}, counted = {0};
    ARRAY(PartTerm) of_parts = {0};
    expr_list_terms(expr, expr->kind, &terms);
    for (uint32_t i = 0; i < terms.count; i++) {
        const Expr *term = count_expr(counter, terms.items[i]);
        if (term)
            ARRAY_PUSH(counted, term);
        else
            ARRAY_PUSH(of_parts, (PartTerm){counter->odd, i, terms.items[i]});
    }
    bool sound = counter->work <= counter->most_work &&
                 (!of_parts.count ||
                  add_classes(counter, expr->kind, of_parts.items, of_parts.count, &counted));
    const Expr *result =
        sound && !of_parts.count && expr->kind == EXPR_ADD && terms.count > expr->count
            ? count_operands(counter, expr)
        : sound ? expr_simplified(counter->arena, expr->kind, counted.count, counted.items)
                : NULL;
    memory_free(terms.items);
    memory_free(counted.items);
    memory_free(of_parts.items);
    return result;
}

const Expr *count_expr(Counter *counter, const Expr *expr) {
    counter->work += 60;
    if (expr->constant || counter->work > counter->most_work)
        return expr->constant ? expr : NULL;
    if (expr->kind == EXPR_PLACE)
        return count_place(counter, expr->index);
    if (expr->kind >= EXPR_ADD && expr->kind <= EXPR_OR && expr->kind != EXPR_MULTIPLY)
        return count_terms(counter, expr);
    return count_operands(counter, expr);
}
