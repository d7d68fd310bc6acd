#include "zones/translate/cell_expr.h"

#include "model/net/rewrite.h"

/* Of the terms of this sign, without it. */
static Exprs terms_of(Arena *arena, Affine function, int64_t sign) {
    Vector vector = function.form ? function.form->vector : (Vector){0};
    Exprs terms = {0};
    for (uint32_t i = 0; i < vector.count; i++) {
        int64_t factor = sign * function.scale * vector.terms[i].coefficient;
        const Expr *place = expr_place(arena, vector.terms[i].place);
        if (factor > 0)
            ARRAY_PUSH(terms, factor == 1 ? place
                                          : expr_binary(arena, EXPR_MULTIPLY,
                                                        expr_number(arena, (double)factor), place));
    }
    if (sign * function.constant > 0)
        ARRAY_PUSH(terms, expr_number(arena, (double)(sign * function.constant)));
    return terms;
}

const Expr *expr_of_affine(Arena *arena, Affine function) {
    Exprs added = terms_of(arena, function, 1), taken = terms_of(arena, function, -1);
    const Expr *sum = expr_joined(arena, EXPR_ADD, &added);
    return taken.count
               ? expr_binary(arena, EXPR_SUBTRACT, sum, expr_joined(arena, EXPR_ADD, &taken))
               : sum;
}

const Expr *expr_of_quotient(Arena *arena, Quotient function) {
    const Expr *above = expr_of_affine(arena, function.numerator);
    return function.denominator == 1
               ? above
               : expr_compared(arena, above, EXPR_DIVIDE, (double)function.denominator);
}

const Expr *expr_of_cell(Arena *arena, Cell cell) {
    Exprs sides = {0};
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        const Expr *sum = expr_of_affine(arena, (Affine){constraint.form, 1, 0});
        if (constraint.modulus)
            sum = expr_compared(arena, sum, EXPR_MODULO, (double)constraint.modulus);
        bool fixed = constraint.lower == constraint.upper ||
                     (constraint.form->positive && constraint.upper == 0);
        if (!fixed && constraint.lower != NO_LOWER)
            ARRAY_PUSH(sides, expr_compared(arena, sum, EXPR_AT_LEAST, (double)constraint.lower));
        if (constraint.upper != NO_UPPER)
            ARRAY_PUSH(sides, expr_compared(arena, sum, fixed ? EXPR_EQUAL : EXPR_AT_MOST,
                                            (double)constraint.upper));
    }
    return expr_joined(arena, EXPR_AND, &sides);
}
