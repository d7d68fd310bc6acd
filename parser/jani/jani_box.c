#include "parser/jani/jani_box.h"

#include <math.h>

ValueRange box_range(Box *box, const Expr *expr) {
    return value_range_between(box->low, box->high, expr, &box->work);
}

/* Whether the condition has the same truth all over the box; if so, that is `*truth`. */
static bool is_decided(Box *box, const Expr *condition, bool *truth) {
    ValueRange range = box_range(box, condition);
    *truth = value_range_may_be_true(range);
    return *truth != value_range_may_be_false(range);
}

/* The operand of an `if` that is taken all over the box, or 0. */
static unsigned branch_taken(Box *box, const Expr *expr) {
    bool truth = false;
    return !is_decided(box, expr->operands[0], &truth) ? 0 : truth ? 1 : 2;
}

bool box_shift(Box *box, const Expr *expr, uint32_t place, double *shift) {
    *shift = 0;
    if (expr->kind == EXPR_PLACE)
        return expr->index == place;
    if (expr->kind == EXPR_IF) {
        unsigned branch = branch_taken(box, expr);
        return branch && box_shift(box, expr->operands[branch], place, shift);
    }
    if (expr->kind != EXPR_ADD && expr->kind != EXPR_SUBTRACT)
        return false;
    bool found = false;
    for (uint32_t i = 0; i < expr->count; i++) {
        bool added = i == 0 || expr->kind == EXPR_ADD;
        ValueRange term = box_range(box, expr->operands[i]);
        if (!value_range_is_point(term)) {
            if (found || !added || !box_shift(box, expr->operands[i], place, &term.low))
                return false;
            found = true;
        }
        *shift += added ? term.low : -term.low;
    }
    return found;
}

uint32_t box_varying_place(Box *box, const Expr *expr, uint32_t except) {
    if (expr->constant || value_range_is_point(box_range(box, expr)))
        return BOX_NO_PLACE;
    if (expr->kind == EXPR_PLACE)
        return expr->index == except ? BOX_NO_PLACE : expr->index;
    unsigned branch = expr->kind == EXPR_IF ? branch_taken(box, expr) : 0;
    if (branch)
        return box_varying_place(box, expr->operands[branch], except);
    uint32_t place = BOX_NO_PLACE;
    for (uint32_t i = 0; place == BOX_NO_PLACE && i < expr->count; i++)
        place = box_varying_place(box, expr->operands[i], except);
    return place;
}

bool box_cut(Box *box, uint32_t place, double low, double high) {
    low = fmax(low, box->low[place]);
    high = fmin(high, box->high[place]);
    if (low > high)
        return false;
    ARRAY_PUSH(box->trail, (BoxSide){place, box->low[place], box->high[place]});
    box->low[place] = (Tokens)low;
    box->high[place] = (Tokens)high;
    return true;
}

/* Which of `left < right`, `left == right` and `left > right` are possible. */
typedef struct {
    bool below, equal, above;
} Relation;

static bool is_small_and_whole(double number) {
    return number == floor(number) && fabs(number) < 1e15;
}

/* N - x */
static bool is_a_remainder(const Expr *expr) {
    return expr->kind == EXPR_SUBTRACT && expr->operands[0]->constant &&
           is_small_and_whole(expr->operands[0]->value);
}

/* The place itself, or with a whole constant added, which no rounding can touch. */
static const Expr *shifted_place(const Expr *expr, double *shift) {
    *shift = 0;
    if ((expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT) && expr->count == 2 &&
        expr->operands[1]->constant) {
        *shift = (expr->kind == EXPR_ADD ? 1 : -1) * expr->operands[1]->value;
        expr = expr->operands[0];
    }
    return expr->kind == EXPR_PLACE && is_small_and_whole(*shift) ? expr : NULL;
}

static bool assume_relation(Box *box, const Expr *left, Relation relation, ValueRange right) {
    if (box->reads_differences && is_a_remainder(left) && value_range_is_point(right) &&
        is_small_and_whole(right.low)) {
        right.low = right.high = left->operands[0]->value - right.low;
        return assume_relation(box, left->operands[1],
                               (Relation){relation.above, relation.equal, relation.below}, right);
    }
    double shift = 0;
    const Expr *place = shifted_place(left, &shift);
    if (!place)
        return true;
    double low = (relation.equal ? ceil(right.low) : floor(right.low) + 1) - shift;
    double high = (relation.equal ? floor(right.high) : ceil(right.high) - 1) - shift;
    if (!relation.below || !relation.above)
        return box_cut(box, place->index, relation.below ? -INFINITY : low,
                       relation.above ? INFINITY : high);
    if (value_range_is_point(right) && box->low[place->index] + shift == right.low)
        return box_cut(box, place->index, low, INFINITY);
    if (value_range_is_point(right) && box->high[place->index] + shift == right.low)
        return box_cut(box, place->index, -INFINITY, high);
    return true;
}

static bool assume_comparison(Box *box, const Expr *expr, bool truth) {
    ExprKind kind = expr->kind;
    bool below = (kind == EXPR_LESS || kind == EXPR_AT_MOST || kind == EXPR_UNEQUAL) == truth;
    bool equal = (kind == EXPR_AT_MOST || kind == EXPR_AT_LEAST || kind == EXPR_EQUAL) == truth;
    bool above = (kind == EXPR_GREATER || kind == EXPR_AT_LEAST || kind == EXPR_UNEQUAL) == truth;
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    return assume_relation(box, left, (Relation){below, equal, above}, box_range(box, right)) &&
           assume_relation(box, right, (Relation){above, equal, below}, box_range(box, left));
}

bool box_assume(Box *box, const Expr *condition, bool truth) {
    box->work++;
    if (condition->kind == EXPR_NOT)
        return box_assume(box, condition->operands[0], !truth);
    if (condition->kind == (truth ? EXPR_AND : EXPR_OR)) {
        for (uint32_t i = 0; i < condition->count; i++)
            if (!box_assume(box, condition->operands[i], truth))
                return false;
        return true;
    }
    if (condition->kind == EXPR_PLACE)
        return box_cut(box, condition->index, truth, truth ? INFINITY : 0);
    bool known = false;
    if (is_decided(box, condition, &known))
        return known == truth;
    return !expr_is_comparison(condition) || assume_comparison(box, condition, truth);
}

void box_restore(Box *box, size_t length) {
    while (box->trail.count > length) {
        BoxSide side = box->trail.items[--box->trail.count];
        box->low[side.place] = side.low;
        box->high[side.place] = side.high;
    }
}

void box_free(Box *box) {
    memory_free(box->low);
    memory_free(box->high);
    memory_free(box->trail.items);
}
