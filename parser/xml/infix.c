#include "parser/xml/infix.h"

#include "parser/source/errors.h"
#include "parser/spn/elaborator.h"
#include "parser/spn/overrides.h"
#include "parser/xml/colour_terms.h"
#include "parser/xml/multiset.h"

#include <errno.h>
#include <math.h>

typedef enum { LEVEL_OR, LEVEL_AND, LEVEL_COMPARISON, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_SIGN } Level;

static const struct {
    const char *sign;
    Level level;
    ExprKind kind;
} OPERATORS[] = {{"||", LEVEL_OR, EXPR_OR},
                 {"&&", LEVEL_AND, EXPR_AND},
                 {"<=", LEVEL_COMPARISON, EXPR_AT_MOST},
                 {">=", LEVEL_COMPARISON, EXPR_AT_LEAST},
                 {"==", LEVEL_COMPARISON, EXPR_EQUAL},
                 {"!=", LEVEL_COMPARISON, EXPR_UNEQUAL},
                 {"<", LEVEL_COMPARISON, EXPR_LESS},
                 {">", LEVEL_COMPARISON, EXPR_GREATER},
                 {"+", LEVEL_SUM, EXPR_ADD},
                 {"-", LEVEL_SUM, EXPR_SUBTRACT},
                 {"*", LEVEL_PRODUCT, EXPR_MULTIPLY},
                 {"/", LEVEL_PRODUCT, EXPR_DIVIDE}};

static const struct {
    const char *name;
    ExprKind kind;
    uint32_t count;
} FUNCTIONS[] = {{"If", EXPR_IF, 3},       {"Min", EXPR_MIN, 2},   {"Max", EXPR_MAX, 2},
                 {"Mod", EXPR_MODULO, 2},  {"Pow", EXPR_POWER, 2}, {"Fract", EXPR_DIVIDE, 2},
                 {"Abs", EXPR_ABS, 1},     {"Exp", EXPR_EXP, 1},   {"Sqrt", EXPR_SQRT, 1},
                 {"Floor", EXPR_FLOOR, 1}, {"Ceil", EXPR_CEIL, 1}, {"floor", EXPR_FLOOR, 1},
                 {"ceil", EXPR_CEIL, 1},   {"min", EXPR_MIN, 2},   {"max", EXPR_MAX, 2}};

static InfixTerm read_level(Infix *infix, Level level);
static const Expr *define_constant(Gspn *gspn, GspnNode *constant);

static InfixTerm apply(const Infix *infix, ExprKind kind, uint32_t count,
                       const Expr *const *operands, bool whole) {
    const Expr *expr = expr_apply(infix->arena, kind, count, operands);
    if (expr->depth > MAX_NESTING - 4 || expr->size > MAX_EXPRESSION_SIZE)
        return scan_refuse_text(infix, "this expression is past the limit on depth or size");
    return (InfixTerm){expr, whole};
}

static const Expr *is_negative(const Infix *infix, const Expr *expr) {
    return expr_binary(infix->arena, EXPR_LESS, expr, expr_number(infix->arena, 0));
}

/* GreatSPN's remainder has the sign of the dividend, and the net's that of the divisor. */
static InfixTerm remainder_of(const Infix *infix, const Expr *const *operands, bool whole) {
    Arena *arena = infix->arena;
    if (expr_is_never_negative(operands[0]) && expr_is_never_negative(operands[1]))
        return apply(infix, EXPR_MODULO, 2, operands, whole);
    const Expr *size = expr_binary(arena, EXPR_MODULO, expr_unary(arena, EXPR_ABS, operands[0]),
                                   expr_unary(arena, EXPR_ABS, operands[1]));
    return apply(infix, EXPR_IF, 3,
                 (const Expr *[]){is_negative(infix, operands[0]),
                                  expr_unary(arena, EXPR_NEGATE, size), size},
                 whole);
}

/* In a real expression, GreatSPN's grammar reads some quotients of integers as real and others as
 * truncated. Only those that leave no doubt are taken. */
static InfixTerm divide(const Infix *infix, InfixTerm left, InfixTerm right) {
    InfixTerm quotient =
        apply(infix, EXPR_DIVIDE, 2, (const Expr *[]){left.expr, right.expr}, false);
    const Expr *real = quotient.expr;
    if (!real || !infix->gspn->greatspn || !left.whole || !right.whole)
        return quotient;
    if (real->constant && real->value == floor(real->value))
        return (InfixTerm){real, true};
    if (!infix->integers && real->constant && infix->brackets == 0)
        return quotient;
    if (infix->integers || infix->compares_reals) {
        const Expr *down = expr_unary(infix->arena, EXPR_FLOOR, real);
        if (!infix->integers)
            builder_add_ambiguity(
                infix->gspn->builder,
                (Ambiguity){"a quotient of two integers beside a real is read as truncated; write "
                            "one as a real, such as 2.0, and use Floor[] to truncate",
                            infix->element->where,
                            expr_binary(infix->arena, EXPR_UNEQUAL, real, down)});
        return apply(infix, EXPR_IF, 3,
                     (const Expr *[]){is_negative(infix, real),
                                      expr_unary(infix->arena, EXPR_CEIL, real), down},
                     true);
    }
    return scan_refuse_text(infix,
                            "a quotient of two integers may be meant as truncated; write one as "
                            "a real, such as 2.0, and use Floor[] to truncate");
}

static InfixTerm read_literal(Infix *infix) {
    char *end = NULL;
    errno = 0;
    double value = strtod(infix->at, &end);
    size_t length = (size_t)(end - infix->at);
    if (length == 0 || strspn(infix->at, "0123456789.eE+-") < length)
        return scan_unexpected(infix);
    if (errno == ERANGE)
        return scan_refuse(infix, "a double cannot hold", scan_take(infix, length));
    bool whole = strspn(infix->at, "0123456789") == length;
    infix->at = end;
    return (InfixTerm){expr_number(infix->arena, value), whole};
}

/* Versions of PIPE differ in whether they mean a place's id or its name. */
static const GspnNode *find_place(const Infix *infix, const char *word) {
    const GspnNode *place = gspn_find(infix->gspn->nodes, word);
    const GspnNode *named = gspn_find_named(infix->gspn, GSPN_PLACE, word);
    if (!place || place->kind != GSPN_PLACE)
        place = named && !named->name_is_shared ? named : NULL;
    if (!place)
        scan_refuse(infix, "unknown place", word);
    else if (named && strcmp(place->name, word) != 0)
        scan_refuse(infix, "one place has the id and another the name", word);
    else if (!place->value)
        scan_refuse(infix, "a constant is needed, not the place", word);
    else
        return place;
    return NULL;
}

/* "P)" or "P, Default)" */
static const GspnNode *read_enclosed_place(Infix *infix) {
    Gspn *gspn = infix->gspn;
    const char *word = xml_trim(&gspn->arena, scan_take(infix, strcspn(infix->at, ",)")));
    const GspnNode *place = find_place(infix, word);
    if (place && scan_accept(infix, ",")) {
        const char *token = xml_trim(&gspn->arena, scan_take(infix, strcspn(infix->at, ")")));
        const ColourName *colour = colours_find(gspn, token, strlen(token));
        if (place->members && colour && !gspn->greatspn) {
            place = &place->members[colour->first];
        } else if (place->members || strcmp(token, gspn->token) != 0) {
            scan_refuse(infix, "unknown class of tokens", token);
            return NULL;
        }
    }
    return place && scan_expect(infix, ")") ? place : NULL;
}

static InfixTerm read_tokens(Infix *infix) {
    const GspnNode *place =
        scan_accept(infix, "(") ? read_enclosed_place(infix) : find_place(infix, scan_word(infix));
    if (place && place->members && infix->gspn->greatspn)
        return scan_refuse(infix, "Card[] is needed to count the coloured place", place->name);
    return (InfixTerm){place ? place->value : NULL, true};
}

static InfixTerm read_capacity(Infix *infix) {
    const GspnNode *place = read_enclosed_place(infix);
    if (place && !place->capacity)
        return scan_refuse(infix, "there is no capacity on", place->name);
    return (InfixTerm){place ? place->capacity : NULL, true};
}

InfixTerm infix_read_enclosed(Infix *infix, bool integers, const char *closing) {
    bool outer = infix->integers;
    infix->integers = integers;
    infix->brackets++;
    InfixTerm term = read_level(infix, LEVEL_OR);
    infix->brackets--;
    infix->integers = outer;
    return term.expr && scan_expect(infix, closing) ? term : (InfixTerm){0};
}

InfixTerm infix_read_sum(Infix *infix) {
    return read_level(infix, LEVEL_SUM);
}

/* LENGTH(FUNCTIONS) if there is none. */
static size_t find_function(const char *name) {
    size_t found = 0;
    while (found < LENGTH(FUNCTIONS) && strcmp(FUNCTIONS[found].name, name) != 0)
        found++;
    return found;
}

static InfixTerm read_call(Infix *infix, const char *name, const char *closing) {
    size_t found = find_function(name);
    if (strcmp(name, "CN") == 0 && *closing == ']')
        return colour_read_number(infix);
    if (strcmp(name, "Card") == 0 && *closing == ']')
        return multiset_read_size(infix);
    if (found == LENGTH(FUNCTIONS))
        return scan_refuse(infix, "cannot express the function", name);
    ExprKind kind = FUNCTIONS[found].kind;
    uint32_t count = FUNCTIONS[found].count;
    bool rounds = kind == EXPR_FLOOR || kind == EXPR_CEIL,
         whole = kind != EXPR_EXP && kind != EXPR_SQRT;
    const Expr *operands[3] = {0};
    for (uint32_t i = 0; i < count; i++) {
        bool condition = kind == EXPR_IF && i == 0;
        InfixTerm term = infix_read_enclosed(infix, condition || (infix->integers && !rounds),
                                             i + 1 < count ? "," : closing);
        if (!term.expr)
            return term;
        operands[i] = term.expr;
        whole = whole && (term.whole || condition);
    }
    if (kind == EXPR_DIVIDE && whole)
        return divide(infix, (InfixTerm){operands[0], true}, (InfixTerm){operands[1], true});
    if (kind == EXPR_MODULO)
        return remainder_of(infix, operands, whole);
    return apply(infix, kind, count, operands, whole || rounds);
}

/* "c : a; ever b;" */
static InfixTerm read_when(Infix *infix) {
    InfixTerm condition = infix_read_enclosed(infix, true, ":");
    InfixTerm then = condition.expr ? infix_read_enclosed(infix, infix->integers, ";") : condition;
    if (!then.expr || !scan_expect(infix, "ever"))
        return (InfixTerm){0};
    InfixTerm otherwise = infix_read_enclosed(infix, infix->integers, ";");
    if (!otherwise.expr)
        return otherwise;
    return apply(infix, EXPR_IF, 3, (const Expr *[]){condition.expr, then.expr, otherwise.expr},
                 then.whole && otherwise.whole);
}

/* A bracket after a constant opens the guard of a tuple, as in N[x != y]<x>. */
static InfixTerm read_named(Infix *infix) {
    const char *name = scan_word(infix);
    if (!*name)
        return *infix->at == '<'
                   ? scan_refuse(infix, "a number is needed, not the colours", infix->at)
                   : scan_unexpected(infix);
    GspnNode *constant = gspn_find(infix->gspn->constants, name);
    if (!constant && infix->gspn->greatspn && strcmp(name, "when") == 0)
        return read_when(infix);
    if ((!constant || find_function(name) < LENGTH(FUNCTIONS)) && scan_accept(infix, "["))
        return read_call(infix, name, "]");
    if (scan_accept(infix, "("))
        return strcmp(name, "cap") == 0 ? read_capacity(infix) : read_call(infix, name, ")");
    if (constant)
        return (InfixTerm){define_constant(infix->gspn, constant), constant->whole};
    if (xml_name_among(name, "True true False false"))
        return (InfixTerm){expr_number(infix->arena, *name == 'T' || *name == 't'), true};
    return scan_refuse(infix, "unknown constant", name);
}

static InfixTerm read_signed(Infix *infix) {
    bool minus = scan_accept(infix, "-");
    if (minus || scan_accept(infix, "!")) {
        InfixTerm term = read_level(infix, minus ? LEVEL_SIGN : LEVEL_COMPARISON);
        return term.expr ? apply(infix, minus ? EXPR_NEGATE : EXPR_NOT, 1, &term.expr, term.whole)
                         : term;
    }
    if (scan_accept(infix, "("))
        return infix_read_enclosed(infix, infix->integers, ")");
    if (scan_accept(infix, "#"))
        return read_tokens(infix);
    return *infix->at == '.' || (*infix->at >= '0' && *infix->at <= '9') ? read_literal(infix)
                                                                         : read_named(infix);
}

static InfixTerm read_operand(Infix *infix) {
    if (!scan_descend(infix))
        return (InfixTerm){0};
    InfixTerm term = read_signed(infix);
    infix->gspn->depth--;
    return term;
}

static bool accept_operator(Infix *infix, Level level, ExprKind *kind) {
    for (size_t i = 0; i < LENGTH(OPERATORS); i++)
        if (OPERATORS[i].level == level && scan_accept(infix, OPERATORS[i].sign)) {
            *kind = OPERATORS[i].kind;
            return true;
        }
    return false;
}

/* `compares_reals` tells whether it was a comparison with a real on either side. */
static InfixTerm read_chain(Infix *infix, Level level, bool *compares_reals) {
    InfixTerm left = read_level(infix, level + 1);
    for (ExprKind kind = EXPR_ADD; left.expr && accept_operator(infix, level, &kind);) {
        InfixTerm right = read_level(infix, level + 1);
        if (!right.expr)
            return right;
        *compares_reals = level == LEVEL_COMPARISON && !(left.whole && right.whole);
        left = kind == EXPR_DIVIDE ? divide(infix, left, right)
                                   : apply(infix, kind, 2, (const Expr *[]){left.expr, right.expr},
                                           left.whole && right.whole);
        if (level == LEVEL_COMPARISON)
            break;
    }
    return left;
}

/* Only the end of a comparison shows whether it is of reals, so one with a quotient is read again.
 */
static InfixTerm read_level(Infix *infix, Level level) {
    if (level == LEVEL_SIGN)
        return read_operand(infix);
    if (level == LEVEL_COMPARISON && colour_comes_next(infix))
        return colour_read_test(infix);
    Infix again = *infix;
    again.compares_reals = false;
    InfixTerm term = read_chain(infix, level, &again.compares_reals);
    if (level != LEVEL_COMPARISON || !term.expr || !again.compares_reals || !infix->integers ||
        !infix->gspn->greatspn || !memchr(again.at, '/', (size_t)(infix->at - again.at)))
        return term;
    bool ignored = false;
    again.integers = false;
    again.brackets = 0;
    return read_chain(&again, level, &ignored);
}

static const Expr *read_all(Infix infix) {
    InfixTerm term = read_level(&infix, LEVEL_OR);
    return term.expr && scan_at_end(&infix) ? term.expr : NULL;
}

static const Expr *constant_definition(Gspn *gspn, const GspnNode *constant) {
    const Expr *given = overrides_value(gspn->builder, gspn->overrides, constant->id);
    if (given || gspn_failed(gspn))
        return given;
    if (constant->definition)
        return read_all(scan_start(gspn, constant->element, constant->definition, constant->whole));
    errors_add(gspn->builder->errors, constant->element->where,
               "'%s' has no value; give one, as in -D %s=%s", constant->id, constant->id,
               xml_attribute(constant->element, "last-binding", "1"));
    return NULL;
}

static const Expr *define_constant(Gspn *gspn, GspnNode *constant) {
    Errors *errors = gspn->builder->errors;
    Location where = constant->element->where;
    if (constant->started && !constant->value && !gspn_failed(gspn))
        errors_add(errors, where, "'%s' is defined in terms of itself", constant->id);
    if (constant->started)
        return constant->value;
    constant->started = true;
    const Expr *value = constant_definition(gspn, constant);
    if (value && constant->whole && value->constant && value->value != floor(value->value))
        errors_add(errors, where, "'%s' is an integer, and cannot be %.15g", constant->id,
                   value->value);
    else if (value && value->constant)
        constant->value = builder_add_parameter(gspn->builder, constant->id, NULL, value, where);
    else
        constant->value = value;
    return constant->value;
}

void infix_define_constants(Gspn *gspn) {
    for (GspnNode *constant = gspn->constants; constant && !gspn_failed(gspn);
         constant = constant->hh.next)
        define_constant(gspn, constant);
}

const Expr *infix_number(Gspn *gspn, const XmlElement *element, const char *text) {
    return read_all(scan_start(gspn, element, text, false));
}

const Expr *infix_condition(Gspn *gspn, const XmlElement *element, const char *text) {
    return read_all(scan_start(gspn, element, text, true));
}

bool infix_check_whole(Gspn *gspn, const XmlElement *element, const Expr *constant,
                       const char *what, int32_t least, int32_t *value) {
    return elaborator_check_whole(gspn->builder->errors, element->where, what,
                                  expr_fix(constant)->value, least, MAX_TOKENS, value);
}

bool infix_whole(Gspn *gspn, const XmlElement *element, const char *text, const char *what,
                 int32_t least, int32_t *value) {
    const Expr *expr = infix_condition(gspn, element, text);
    if (expr && !expr->constant)
        return errors_add(gspn->builder->errors, element->where,
                          "%s that depends on the marking cannot be expressed: '%s'", what, text);
    return expr && infix_check_whole(gspn, element, expr, what, least, value);
}
