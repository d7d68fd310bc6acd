#include "zones/translate/conditions.h"

#include "model/net/net.h"
#include "zones/polyhedra/subtract.h"
#include "zones/translate/piecewise.h"

Translator translator_new(Oracle *oracle, const Affine *values) {
    return (Translator){oracle, memory_allocate(oracle->space->place_count, sizeof(Tokens)), values,
                        false};
}

void translator_free(Translator *translator) {
    memory_free(translator->marking);
}

Affine translator_place_value(const Translator *translator, uint32_t place) {
    return translator->values ? translator->values[place]
                              : affine_place(translator->oracle->space, place);
}

void draft_add_tokens(const Translator *translator, Draft *draft, uint32_t place, Tokens least,
                      Tokens most) {
    Space *space = translator->oracle->space;
    Affine value = translator_place_value(translator, place);
    if (least > 0)
        draft_add_inequality(space, draft,
                             affine_combine(space, 1, value, -1, affine_constant(least)));
    if (most < MAX_TOKENS)
        draft_add_inequality(space, draft,
                             affine_combine(space, -1, value, 1, affine_constant(most)));
}

static unsigned sign_of_difference(double left, double right) {
    return left < right ? SIGN_NEGATIVE : left > right ? SIGN_POSITIVE : SIGN_ZERO;
}

static unsigned reversed_signs(unsigned signs) {
    return (signs & SIGN_ZERO) | (signs & SIGN_NEGATIVE ? SIGN_POSITIVE : 0U) |
           (signs & SIGN_POSITIVE ? SIGN_NEGATIVE : 0U);
}

/* Adds the part of `cell` in which the integer-valued `function` has one of `signs`. */
static void add_signed(Space *space, Cells *cells, Cell cell, Affine function, unsigned signs) {
    if (signs == (SIGN_NEGATIVE | SIGN_POSITIVE)) {
        add_signed(space, cells, cell, function, SIGN_NEGATIVE);
        add_signed(space, cells, cell, function, SIGN_POSITIVE);
        return;
    }
    Affine margin = affine_constant(signs & SIGN_ZERO ? 0 : 1);
    Draft draft = {0};
    if (!(signs & SIGN_NEGATIVE))
        draft_add_inequality(space, &draft, affine_combine(space, 1, function, -1, margin));
    if (!(signs & SIGN_POSITIVE))
        draft_add_inequality(space, &draft, affine_combine(space, -1, function, -1, margin));
    if (cell_restrict(space, cell, draft, &cell))
        cells_add(space, cells, cell);
}

/* The place of an expression that holds just one, just once, under operations that keep or reverse
 * order even when they round. NULL for any other expression. */
static const Expr *monotone_place(const Expr *expr) {
    if (expr->kind == EXPR_PLACE)
        return expr;
    const Expr *varying = NULL;
    for (uint32_t i = 0; i < expr->count; i++) {
        if (!expr->operands[i]->constant && varying)
            return NULL;
        if (!expr->operands[i]->constant)
            varying = expr->operands[i];
    }
    ExprKind kind = expr->kind;
    bool monotone = kind == EXPR_NEGATE || kind == EXPR_FLOOR || kind == EXPR_CEIL ||
                    kind == EXPR_ADD || kind == EXPR_SUBTRACT || kind == EXPR_MULTIPLY ||
                    kind == EXPR_MIN || kind == EXPR_MAX ||
                    (kind == EXPR_DIVIDE && varying == expr->operands[0]);
    return monotone && varying ? monotone_place(varying) : NULL;
}

static unsigned sign_with(Translator *translator, const Expr *expr, double bound, uint32_t place,
                          Tokens tokens) {
    translator->marking[place] = tokens;
    double value = expr_value(expr, translator->marking);
    space_spend(translator->oracle->space, 2 * (uint64_t)expr->size);
    translator->failed |= isnan(value);
    return sign_of_difference(value, bound);
}

/* A monotone expression keeps each sign over one run of counts, whose end bisection finds. */
static Cells monotone_cells(Translator *translator, const Expr *expr, double bound, uint32_t place,
                            unsigned signs) {
    Space *space = translator->oracle->space;
    Cells cells = {0};
    Tokens first = 0;
    for (Tokens from = 0; from <= MAX_TOKENS && !translator->failed && !space->stop;) {
        unsigned sign = sign_with(translator, expr, bound, place, from);
        bool wanted = signs & sign;
        Tokens last = from, beyond = MAX_TOKENS + 1;
        while (beyond - last > 1) {
            Tokens middle = last + (beyond - last) / 2;
            *(sign_with(translator, expr, bound, place, middle) == sign ? &last : &beyond) = middle;
        }
        from = beyond;
        if (wanted && from <= MAX_TOKENS && signs & sign_with(translator, expr, bound, place, from))
            continue;
        Draft draft = {0};
        draft_add_tokens(translator, &draft, place, first, last);
        Cell cell;
        if (wanted && cell_restrict(space, (Cell){0}, draft, &cell))
            cells_add(space, &cells, cell);
        first = from;
    }
    return cells;
}

/* An integer-valued function with the sign of value - bound. Between two integers, any bound acts
 * like the one halfway. */
static Affine against_bound(Space *space, Quotient value, double bound) {
    double limit = (double)MAX_CONSTANT / 4;
    double scaled = fmax(-limit, fmin(limit, bound * (double)value.denominator));
    int64_t twice = (int64_t)floor(scaled) + (int64_t)ceil(scaled);
    double rounding = fma(bound, (double)value.denominator, -scaled);
    if (twice % 2 == 0)
        twice += (rounding > 0) - (rounding < 0);
    return affine_combine(space, 2, value.numerator, -1, affine_constant(twice));
}

static Cells bound_cells(Translator *translator, const Expr *expr, double bound, unsigned signs) {
    Space *space = translator->oracle->space;
    const Expr *place = monotone_place(expr);
    translator->failed |= isnan(bound);
    if (place && place != expr)
        return monotone_cells(translator, expr, bound, place->index, signs);
    Pieces pieces = piecewise_of(translator, expr);
    Cells cells = {0};
    for (size_t i = 0; i < pieces.count && !space->stop; i++)
        add_signed(space, &cells, pieces.items[i].cell,
                   against_bound(space, pieces.items[i].value, bound), signs);
    return cells;
}

Cells cells_of_sign(Translator *translator, const Expr *number, unsigned signs) {
    if (!number->constant)
        return bound_cells(translator, number, 0, signs);
    bool holds = signs & sign_of_difference(number->value, 0);
    return holds ? cells_of(translator->oracle->space, (Cell){0}) : (Cells){0};
}

Cells cells_of_comparison(Translator *translator, const Expr *left, const Expr *right,
                          unsigned signs) {
    if (right->constant)
        return bound_cells(translator, left, right->value, signs);
    if (left->constant)
        return bound_cells(translator, right, left->value, reversed_signs(signs));
    Space *space = translator->oracle->space;
    Pieces pieces = piecewise_difference(translator, left, right);
    Cells cells = {0};
    for (size_t i = 0; i < pieces.count && !space->stop; i++)
        add_signed(space, &cells, pieces.items[i].cell, pieces.items[i].value.numerator, signs);
    return cells;
}

static bool says_place_is_marked(Cell cell) {
    const Constraint *only = cell.constraints;
    return cell.count == 1 && only->form->vector.count == 1 && !only->modulus && only->lower == 1 &&
           only->upper == NO_UPPER;
}

/* "One of these places is marked" becomes one bound on their sum. */
static Cells gather_marked_places(Space *space, Cells cells) {
    Cells others = {0};
    Draft marked = {0};
    for (size_t i = 0; i < cells.count; i++) {
        if (says_place_is_marked(cells.items[i]))
            draft_add_cell(space, &marked, cells.items[i]);
        else
            cells_add(space, &others, cells.items[i]);
    }
    Cell sorted;
    if (marked.count < 2 || !cell_restrict(space, (Cell){0}, marked, &sorted))
        return cells;
    Term *terms = arena_allocate(&space->scratch, sorted.count, sizeof *terms);
    for (uint32_t i = 0; i < sorted.count; i++)
        terms[i] = (Term){sorted.constraints[i].form->id, 1};
    add_signed(space, &others, (Cell){0}, affine_from_terms(space, terms, sorted.count, 0),
               SIGN_POSITIVE);
    return others;
}

static Cells some_operand(Translator *translator, const Expr *expr, bool truth) {
    Space *space = translator->oracle->space;
    Cells cells = {0};
    for (uint32_t i = 0; i < expr->count && !space->stop; i++)
        cells_add_all(space, &cells, cells_of_condition(translator, expr->operands[i], truth));
    return gather_marked_places(space, cells);
}

/* Operands of one cell are collected apart, so that a long plain conjunction takes linear time. */
static Cells every_operand(Translator *translator, const Expr *expr, bool truth) {
    Space *space = translator->oracle->space;
    Cells cells = cells_of(space, (Cell){0});
    Draft common = {0};
    for (uint32_t i = 0; i < expr->count && cells.count > 0; i++) {
        Cells operand = cells_of_condition(translator, expr->operands[i], truth);
        if (operand.count == 1)
            draft_add_cell(space, &common, operand.items[0]);
        else
            cells = cells_intersect(space, cells, operand);
    }
    Cell cell;
    if (!cell_restrict(space, (Cell){0}, common, &cell))
        return (Cells){0};
    return cells_intersect(space, cells, cells_of(space, cell));
}

/* The signs of left - right that make a comparison true; none for any other kind. */
static unsigned signs_of_comparison(ExprKind kind) {
    switch (kind) {
    case EXPR_LESS:
        return SIGN_NEGATIVE;
    case EXPR_AT_MOST:
        return SIGN_NEGATIVE | SIGN_ZERO;
    case EXPR_GREATER:
        return SIGN_POSITIVE;
    case EXPR_AT_LEAST:
        return SIGN_POSITIVE | SIGN_ZERO;
    case EXPR_EQUAL:
        return SIGN_ZERO;
    case EXPR_UNEQUAL:
        return SIGN_NEGATIVE | SIGN_POSITIVE;
    default:
        return 0;
    }
}

Cells cells_of_condition(Translator *translator, const Expr *condition, bool truth) {
    Space *space = translator->oracle->space;
    if (!space_spend(space, 20) || translator->failed)
        return (Cells){0};
    if (condition->constant)
        return (condition->value != 0) == truth ? cells_of(space, (Cell){0}) : (Cells){0};
    if (condition->kind == EXPR_NOT)
        return cells_of_condition(translator, condition->operands[0], !truth);
    if (condition->kind == EXPR_AND || condition->kind == EXPR_OR)
        return (condition->kind == EXPR_AND) == truth ? every_operand(translator, condition, truth)
                                                      : some_operand(translator, condition, truth);
    unsigned signs = signs_of_comparison(condition->kind);
    if (signs)
        return cells_of_comparison(translator, condition->operands[0], condition->operands[1],
                                   truth ? signs : SIGN_ANY ^ signs);
    return cells_of_sign(translator, condition, truth ? SIGN_ANY ^ SIGN_ZERO : SIGN_ZERO);
}

Cells cells_of_condition_within(Translator *translator, Cell within, const Expr *condition,
                                bool truth) {
    Oracle *oracle = translator->oracle;
    Cells cells = cells_of_condition(translator, condition, truth);
    cells = cells_intersect(oracle->space, cells, cells_of(oracle->space, within));
    return cells_subtract(oracle, cells, (Cells){0});
}
