#include "model/net/delay.h"

#include <string.h>

const char *delay_fault(const Delay *delay, const Tokens *marking) {
    double values[2] = {NAN, NAN};
    for (unsigned i = 0; i < 2; i++) {
        const Expr *argument = delay->arguments[i];
        if (!argument || (!marking && !argument->constant))
            continue;
        values[i] = expr_value(argument, marking);
        if (!isfinite(values[i]))
            return "an argument is not finite";
    }
    return DISTRIBUTIONS[delay->kind]->fault(values[0], values[1]);
}

/* Reads one expression of a formula backwards from `*end`, and leaves that at its start. */
static const Expr *read_formula(const Delay *delay, const char **end, Arena *arena) {
    static const char SIGNS[] = "+-*/~e";
    static const ExprKind KINDS[] = {EXPR_ADD,    EXPR_SUBTRACT, EXPR_MULTIPLY,
                                     EXPR_DIVIDE, EXPR_NEGATE,   EXPR_EXP};
    char last = ' ';
    while (last == ' ')
        last = *--*end;
    const char *sign = strchr(SIGNS, last);
    if (!sign)
        return last >= 'a' ? delay->arguments[last - 'a'] : expr_number(arena, last - '0');
    ExprKind kind = KINDS[sign - SIGNS];
    const Expr *right = read_formula(delay, end, arena);
    return kind < EXPR_SUBTRACT ? expr_unary(arena, kind, right)
                                : expr_binary(arena, kind, read_formula(delay, end, arena), right);
}

static const Expr *expr_of_formula(const Delay *delay, const char *formula, Arena *arena) {
    const char *end = formula + strlen(formula);
    return read_formula(delay, &end, arena);
}

const Expr *delay_nominal_rate(const Delay *delay, Arena *arena) {
    return expr_of_formula(delay, DISTRIBUTIONS[delay->kind]->nominal_rate, arena);
}

const Expr *delay_phase_rate(const Delay *delay, Arena *arena) {
    return expr_of_formula(delay, DISTRIBUTIONS[delay->kind]->phase_rate, arena);
}
