#include "model/expr_text.h"

#include "model/delay.h"
#include "model/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef ARRAY(char) Text;

/* From loosest to tightest. */
typedef enum {
    LEVEL_IF,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_NOT,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_SIGN,
    LEVEL_POWER,
    LEVEL_ATOM
} Level;

static const struct {
    Level level;
    const char *before, *between;
} FORMS[] = {
    [EXPR_NUMBER] = {LEVEL_ATOM, "", ""},
    [EXPR_PARAMETER] = {LEVEL_ATOM, "", ""},
    [EXPR_PLACE] = {LEVEL_ATOM, "", ""},
    [EXPR_NEGATE] = {LEVEL_SIGN, "-", ""},
    [EXPR_NOT] = {LEVEL_NOT, "not ", ""},
    [EXPR_FLOOR] = {LEVEL_ATOM, "floor(", ""},
    [EXPR_CEIL] = {LEVEL_ATOM, "ceil(", ""},
    [EXPR_ABS] = {LEVEL_ATOM, "abs(", ""},
    [EXPR_EXP] = {LEVEL_ATOM, "exp(", ""},
    [EXPR_LOG] = {LEVEL_ATOM, "log(", ""},
    [EXPR_SQRT] = {LEVEL_ATOM, "sqrt(", ""},
    [EXPR_SUBTRACT] = {LEVEL_SUM, "", " - "},
    [EXPR_DIVIDE] = {LEVEL_PRODUCT, "", " / "},
    [EXPR_MODULO] = {LEVEL_PRODUCT, "", " % "},
    [EXPR_POWER] = {LEVEL_POWER, "", "^"},
    [EXPR_LESS] = {LEVEL_COMPARISON, "", " < "},
    [EXPR_AT_MOST] = {LEVEL_COMPARISON, "", " <= "},
    [EXPR_GREATER] = {LEVEL_COMPARISON, "", " > "},
    [EXPR_AT_LEAST] = {LEVEL_COMPARISON, "", " >= "},
    [EXPR_EQUAL] = {LEVEL_COMPARISON, "", " == "},
    [EXPR_UNEQUAL] = {LEVEL_COMPARISON, "", " != "},
    [EXPR_ADD] = {LEVEL_SUM, "", " + "},
    [EXPR_MULTIPLY] = {LEVEL_PRODUCT, "", " * "},
    [EXPR_MIN] = {LEVEL_ATOM, "min(", ", "},
    [EXPR_MAX] = {LEVEL_ATOM, "max(", ", "},
    [EXPR_AND] = {LEVEL_AND, "", " and "},
    [EXPR_OR] = {LEVEL_OR, "", " or "},
    [EXPR_IF] = {LEVEL_IF, "if ", " then "},
};

NumberText number_text(double number) {
    NumberText written;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(written.text, sizeof written.text, "%.*g", digits, number == 0 ? 0 : number);
        if (strtod(written.text, NULL) == number)
            break;
    }
    return written;
}

static void append(Text *text, const char *more) {
    size_t length = strlen(more);
    ARRAY_RESERVE(*text, text->count + length + 1);
    memcpy(text->items + text->count, more, length + 1);
    text->count += length;
}

static Level level_of(const Expr *expr) {
    return expr->kind == EXPR_NUMBER && expr->value < 0 ? LEVEL_SIGN : FORMS[expr->kind].level;
}

/* The loosest that an operand may be without parentheses. */
static Level level_for(const Expr *expr, uint32_t operand) {
    Level level = FORMS[expr->kind].level;
    switch (level) {
    case LEVEL_ATOM:
        return LEVEL_IF;
    case LEVEL_IF:
        return operand == 2 ? LEVEL_IF : LEVEL_OR;
    case LEVEL_POWER:
        return operand == 0 ? LEVEL_ATOM : LEVEL_SIGN;
    case LEVEL_NOT:
    case LEVEL_SIGN:
        return LEVEL_POWER;
    case LEVEL_COMPARISON:
        return LEVEL_SUM;
    default:
        return operand == 0 ? level : level + 1;
    }
}

static void write_expr(Text *text, const Net *net, const Expr *expr, Level loosest);

static void write_operation(Text *text, const Net *net, const Expr *expr) {
    append(text, FORMS[expr->kind].before);
    for (uint32_t i = 0; i < expr->count; i++) {
        if (i)
            append(text, expr->kind == EXPR_IF && i == 2 ? " else " : FORMS[expr->kind].between);
        write_expr(text, net, expr->operands[i], level_for(expr, i));
    }
    if (expr->count == 1 && (expr->kind == EXPR_AND || expr->kind == EXPR_OR))
        append(text, " and true"); /* still 0 or 1 */
    if (level_of(expr) == LEVEL_ATOM)
        append(text, ")");
}

static void write_expr(Text *text, const Net *net, const Expr *expr, Level loosest) {
    bool enclosed = level_of(expr) < loosest;
    append(text, enclosed ? "(" : "");
    if (expr->kind == EXPR_NUMBER)
        append(text, number_text(expr->value).text);
    else if (expr->kind == EXPR_PARAMETER)
        append(text, net->parameters[expr->index].name);
    else if (expr->kind == EXPR_PLACE)
        append(text, net->places[expr->index].name);
    else
        write_operation(text, net, expr);
    append(text, enclosed ? ")" : "");
}

char *expr_text(const Net *net, const Expr *expr) {
    Text text = {0};
    write_expr(&text, net, expr, LEVEL_IF);
    return text.items;
}

static void write_side(Text *text, const Net *net, const Arc *arcs, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        append(text, i ? " + " : "");
        if (arcs[i].tokens != 1) {
            append(text, number_text(arcs[i].tokens).text);
            append(text, "*");
        }
        append(text, net->places[arcs[i].place].name);
    }
}

char *transition_arcs_text(const Net *net, const Transition *transition) {
    Text text = {0};
    uint32_t count = 0;
    Arc *outputs = transition_outputs(transition, &count);
    write_side(&text, net, transition->inputs.items, transition->inputs.count);
    append(&text, transition->inputs.count ? " ->" : "->");
    append(&text, count ? " " : "");
    write_side(&text, net, outputs, count);
    free(outputs);
    return text.items;
}

static void write_delay(Text *text, const Net *net, const Delay *delay) {
    append(text, "delay ");
    append(text, DELAY_FORMS[delay->kind].name);
    for (unsigned i = 0; i < DELAY_FORMS[delay->kind].arguments; i++) {
        append(text, i ? ", " : "(");
        write_expr(text, net, delay->arguments[i], LEVEL_IF);
    }
    append(text, ")");
}

char *transition_timing_text(const Net *net, const Transition *transition) {
    Text text = {0};
    if (transition->timing == TIMING_DELAY) {
        write_delay(&text, net, &transition->delay);
        return text.items;
    }
    append(&text, transition->timing == TIMING_RATE ? "rate " : "weight ");
    write_expr(&text, net, transition->rate, LEVEL_IF);
    if (transition->timing == TIMING_IMMEDIATE && transition->priority != 1) {
        append(&text, " priority ");
        append(&text, number_text(transition->priority).text);
    }
    return text.items;
}
