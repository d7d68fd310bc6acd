#include "model/text/expr_text.h"

#include "model/base/memory.h"
#include "model/net/delay.h"
#include "model/net/rewrite.h"
#include "model/text/printer.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

NumberText number_text(double number) {
    NumberText written;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(written.text, sizeof written.text, "%.*g", digits, number == 0 ? 0 : number);
        if (strtod(written.text, NULL) == number)
            break;
    }
    return written;
}

size_t name_stem(const char *name) {
    size_t stem = strcspn(name, "[");
    const char *at = name + stem;
    while (*at == (at == name + stem ? '[' : ',')) {
        bool negative = at[1] == '-';
        at += 1 + negative;
        size_t digits = strspn(at, "0123456789");
        if (digits == 0 || digits > 9 || (*at == '0' && (digits > 1 || negative)))
            return strlen(name);
        at += digits;
    }
    return stem && strcmp(at, "]") == 0 ? stem : strlen(name);
}

/* Whether a byte of UTF-8 belongs to a letter that the language reads as itself. */
static bool is_letter(const char *at) {
    unsigned byte = (unsigned char)at[0], next = (unsigned char)at[1];
    if (byte < 0x80)
        return byte == '_' || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
    if (byte == 0xC3)
        return next != 0x97 && next != 0xB7;
    if (byte == 0xE2)
        return next == 0x82 && (unsigned char)at[2] <= 0x9C;
    return byte == 0xE3 ? next > 0x80 : byte != 0xC2 && byte <= 0xED;
}

static bool is_word(const char *name, size_t length) {
    static const char *const RESERVED[] = {
        "net",  "param",  "place",    "let",   "transition", "goal", "taboo", "measure", "when",
        "rate", "weight", "priority", "delay", "order",      "role", "in",    "if",      "then",
        "else", "true",   "false",    "and",   "or",         "not",  "ε",     "ϵ"};
    for (size_t i = 0; i < LENGTH(RESERVED); i++)
        if (strncmp(RESERVED[i], name, length) == 0 && !RESERVED[i][length])
            return false;
    for (size_t i = 0; i < length; i++)
        if (!is_letter(name + i) && !(i && name[i] >= '0' && name[i] <= '9'))
            return false;
    return length > 0;
}

/* Quotes the name unless its first `stem` bytes are a word. */
static void write_stemmed(PrintedText *text, const char *name, size_t stem) {
    if (is_word(name, stem)) {
        printer_append(text, name);
        return;
    }
    printer_append(text, "\"");
    for (; *name; name++) {
        printer_append(text, *name == '"' || *name == '\\' ? "\\" : "");
        printer_append(text, (char[]){*name, 0});
    }
    printer_append(text, "\"");
}

/* An element keeps its indices outside the quotes, so that it is also found in a declared array. */
static void write_name(PrintedText *text, const char *name) {
    size_t stem = name_stem(name);
    char *word = memory_duplicate(name, stem + 1, 1);
    word[stem] = 0;
    write_stemmed(text, word, stem);
    printer_append(text, name + stem);
    memory_free(word);
}

char *name_text(const char *name) {
    PrintedText text = {0};
    write_name(&text, name);
    return text.items;
}

char *name_declaration_text(const char *name) {
    PrintedText text = {0};
    write_stemmed(&text, name, strlen(name));
    return text.items;
}

static NodeShape shape_of(const void *node) {
    const Expr *expr = node;
    return (NodeShape){expr->kind, expr->count, expr->kind == EXPR_NUMBER && expr->value < 0};
}

static const void *operand_of(const void *node, uint32_t number) {
    return ((const Expr *)node)->operands[number];
}

typedef struct {
    const Net *net;
    const char *const *atoms;
} Names;

static void write_leaf(PrintedText *text, const void *context, const void *node) {
    const Names *names = context;
    const Net *net = names->net;
    const Expr *expr = node;
    if (expr->kind == EXPR_NUMBER)
        printer_append(text, number_text(expr->value).text);
    else if (expr->kind == EXPR_PARAMETER)
        write_name(text, net->parameters[expr->index].name);
    else if (expr->index >= net->place_count)
        printer_append(text, names->atoms[expr->index - net->place_count]);
    else
        write_name(text, net->places[expr->index].name);
}

static const Syntax SPN_SYNTAX = {
    .operators =
        {
            [EXPR_NEGATE] = {BINDS_SIGN, "-", ""},
            [EXPR_NOT] = {BINDS_NOT, "not ", ""},
            [EXPR_FLOOR] = {BINDS_ATOM, "floor(", ""},
            [EXPR_CEIL] = {BINDS_ATOM, "ceil(", ""},
            [EXPR_ABS] = {BINDS_ATOM, "abs(", ""},
            [EXPR_EXP] = {BINDS_ATOM, "exp(", ""},
            [EXPR_LOG] = {BINDS_ATOM, "log(", ""},
            [EXPR_SQRT] = {BINDS_ATOM, "sqrt(", ""},
            [EXPR_SUBTRACT] = {BINDS_SUM, "", " - "},
            [EXPR_DIVIDE] = {BINDS_PRODUCT, "", " / "},
            [EXPR_MODULO] = {BINDS_PRODUCT, "", " % "},
            [EXPR_POWER] = {BINDS_POWER, "", "^"},
            [EXPR_LESS] = {BINDS_COMPARISON, "", " < "},
            [EXPR_AT_MOST] = {BINDS_COMPARISON, "", " <= "},
            [EXPR_GREATER] = {BINDS_COMPARISON, "", " > "},
            [EXPR_AT_LEAST] = {BINDS_COMPARISON, "", " >= "},
            [EXPR_EQUAL] = {BINDS_COMPARISON, "", " == "},
            [EXPR_UNEQUAL] = {BINDS_COMPARISON, "", " != "},
            [EXPR_ADD] = {BINDS_SUM, "", " + "},
            [EXPR_MULTIPLY] = {BINDS_PRODUCT, "", " * "},
            [EXPR_MIN] = {BINDS_ATOM, "min(", ", "},
            [EXPR_MAX] = {BINDS_ATOM, "max(", ", "},
            [EXPR_AND] = {BINDS_AND, "", " and "},
            [EXPR_OR] = {BINDS_OR, "", " or "},
            [EXPR_IF] = {BINDS_IF, "if ", " then "},
        },
    .operands =
        {
            [BINDS_IF] = {BINDS_OR, BINDS_OR},
            [BINDS_OR] = {BINDS_OR, BINDS_AND},
            [BINDS_AND] = {BINDS_AND, BINDS_NOT},
            [BINDS_NOT] = {BINDS_POWER, BINDS_POWER},
            [BINDS_COMPARISON] = {BINDS_SUM, BINDS_SUM},
            [BINDS_SUM] = {BINDS_SUM, BINDS_PRODUCT},
            [BINDS_PRODUCT] = {BINDS_PRODUCT, BINDS_SIGN},
            [BINDS_SIGN] = {BINDS_POWER, BINDS_POWER},
            [BINDS_POWER] = {BINDS_ATOM, BINDS_SIGN},
            [BINDS_ATOM] = {BINDS_IF, BINDS_IF},
        },
    .before_else = " else ",
    .else_branch = BINDS_IF,
    .after_lone_condition = " and true", /* still 0 or 1 */
    .shape = shape_of,
    .operand = operand_of,
    .write_leaf = write_leaf,
};

static void write_expr(PrintedText *text, const Net *net, const Expr *expr) {
    printer_write(text, &SPN_SYNTAX, &(Names){net, NULL}, expr, BINDS_IF);
}

char *expr_text_with_atoms(const Net *net, const char *const *atoms, const Expr *expr) {
    PrintedText text = {0};
    printer_write(&text, &SPN_SYNTAX, &(Names){net, atoms}, expr, BINDS_IF);
    return text.items;
}

char *expr_text(const Net *net, const Expr *expr) {
    PrintedText text = {0};
    write_expr(&text, net, expr);
    return text.items;
}

char *reward_text(const Net *net, const Reward *reward) {
    Arena arena = {0};
    Exprs terms = {0};
    const char **atoms = arena_allocate(&arena, reward->impulse_count, sizeof *atoms);
    if (!expr_is_zero(reward->rate) || !reward->impulse_count)
        ARRAY_PUSH(terms, reward->rate);
    for (uint32_t i = 0; i < reward->impulse_count; i++) {
        const Expr *amount = reward->impulses[i].amount,
                   *atom = expr_place(&arena, net->place_count + i);
        char *name = name_text(net->transitions[reward->impulses[i].transition].name);
        atoms[i] = arena_format(&arena, "throughput(%s)", name);
        ARRAY_PUSH(terms, expr_is_literally(amount, 1)
                              ? atom
                              : expr_binary(&arena, EXPR_MULTIPLY, amount, atom));
        memory_free(name);
    }
    char *text = expr_text_with_atoms(
        net, atoms,
        terms.count == 1 ? *terms.items
                         : expr_apply(&arena, EXPR_ADD, (uint32_t)terms.count, terms.items));
    memory_free(terms.items);
    arena_release(&arena);
    return text;
}

static void write_side(PrintedText *text, const Net *net, const Arc *arcs, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        printer_append(text, i ? " + " : "");
        if (arcs[i].tokens != 1) {
            printer_append(text, number_text(arcs[i].tokens).text);
            printer_append(text, "*");
        }
        write_name(text, net->places[arcs[i].place].name);
    }
}

static void write_variable_side(PrintedText *text, const Net *net, VariableArcs arcs,
                                bool are_inputs, bool is_first) {
    for (uint32_t i = 0; i < arcs.count; i++) {
        const Expr *weight = are_inputs ? arcs.items[i].taken : arcs.items[i].given;
        if (expr_is_zero(weight))
            continue;
        printer_append(text, !is_first ? " + (" : are_inputs ? "(" : " (");
        write_expr(text, net, weight);
        printer_append(text, ")*");
        write_name(text, net->places[arcs.items[i].place].name);
        is_first = false;
    }
}

char *transition_arcs_text(const Net *net, const Transition *transition) {
    PrintedText text = {0};
    uint32_t count = 0;
    Arc *outputs = transition_outputs(transition, &count);
    write_side(&text, net, transition->inputs.items, transition->inputs.count);
    write_variable_side(&text, net, transition->variable_arcs, true, !transition->inputs.count);
    printer_append(&text, text.items && *text.items ? " ->" : "->");
    printer_append(&text, count ? " " : "");
    write_side(&text, net, outputs, count);
    write_variable_side(&text, net, transition->variable_arcs, false, !count);
    memory_free(outputs);
    return text.items;
}

static void write_delay(PrintedText *text, const Net *net, const Delay *delay) {
    printer_append(text, "delay ");
    printer_append(text, DISTRIBUTIONS[delay->kind]->name);
    for (unsigned i = 0; i < DISTRIBUTIONS[delay->kind]->arguments; i++) {
        printer_append(text, i ? ", " : "(");
        write_expr(text, net, delay->arguments[i]);
    }
    printer_append(text, ")");
}

char *transition_timing_text(const Net *net, const Transition *transition) {
    PrintedText text = {0};
    if (transition->timing == TIMING_DELAY) {
        write_delay(&text, net, &transition->delay);
        return text.items;
    }
    printer_append(&text, transition->timing == TIMING_RATE ? "rate " : "weight ");
    write_expr(&text, net, transition->rate);
    if (transition->timing == TIMING_IMMEDIATE && transition->priority != 1) {
        printer_append(&text, " priority ");
        printer_append(&text, number_text(transition->priority).text);
    }
    return text.items;
}
