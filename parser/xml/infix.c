#include "parser/xml/infix.h"

#include "parser/source/errors.h"
#include "parser/spn/elaborator.h"
#include "parser/spn/overrides.h"

#include <errno.h>
#include <math.h>

typedef struct {
    Gspn *gspn;
    Arena *arena;
    const XmlElement *element;
    const char *text, *at;
    bool integers; /* GreatSPN expects an integer here, so a quotient of two is truncated */

    unsigned brackets;
    bool compares_reals; /* this is a side of a comparison in which a real stands */
} Infix;

typedef struct {
    const Expr *expr; /* NULL after an error */
    bool whole;       /* its type is integer */
} Term;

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

static Term read_level(Infix *infix, Level level);
static const Expr *define_constant(Gspn *gspn, GspnNode *constant);

static Term refuse(const Infix *infix, const char *complaint, const char *name) {
    errors_add(infix->gspn->builder->errors, infix->element->where, "%s '%s' in '%s'", complaint,
               name, infix->text);
    return (Term){0};
}

static Term refuse_text(const Infix *infix, const char *why) {
    errors_add(infix->gspn->builder->errors, infix->element->where, "%s: '%s'", why, infix->text);
    return (Term){0};
}

static Term unexpected(const Infix *infix) {
    return *infix->at ? refuse(infix, "cannot read", infix->at)
                      : refuse_text(infix, "this expression ends too soon");
}

static bool accept(Infix *infix, const char *sign) {
    infix->at += strspn(infix->at, " \t\r\n");
    bool found = strncmp(infix->at, sign, strlen(sign)) == 0;
    infix->at += found ? strlen(sign) : 0;
    return found;
}

static bool expect(Infix *infix, const char *sign) {
    return accept(infix, sign) || unexpected(infix).expr;
}

static const char *take(Infix *infix, size_t length) {
    char *word = memcpy(arena_allocate(&infix->gspn->arena, length + 1, 1), infix->at, length);
    infix->at += length;
    return word;
}

static const char *take_word(Infix *infix) {
    accept(infix, "");
    const unsigned char *at = (const unsigned char *)infix->at;
    while (*at >= 0x80 || *at == '_' || (*at >= '0' && *at <= '9') ||
           ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'))
        at++;
    return take(infix, (size_t)((const char *)at - infix->at));
}

static Term apply(const Infix *infix, ExprKind kind, uint32_t count, const Expr *const *operands,
                  bool whole) {
    const Expr *expr = expr_apply(infix->arena, kind, count, operands);
    if (expr->depth > MAX_NESTING - 4 || expr->size > MAX_EXPRESSION_SIZE)
        return refuse_text(infix, "this expression is past the limit on depth or size");
    return (Term){expr, whole};
}

static const Expr *is_negative(const Infix *infix, const Expr *expr) {
    return expr_binary(infix->arena, EXPR_LESS, expr, expr_number(infix->arena, 0));
}

/* GreatSPN's remainder has the sign of the dividend, and the net's that of the divisor. */
static Term remainder_of(const Infix *infix, const Expr *const *operands, bool whole) {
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
static Term divide(const Infix *infix, Term left, Term right) {
    Term quotient = apply(infix, EXPR_DIVIDE, 2, (const Expr *[]){left.expr, right.expr}, false);
    const Expr *real = quotient.expr;
    if (!real || !infix->gspn->greatspn || !left.whole || !right.whole)
        return quotient;
    if (real->constant && real->value == floor(real->value))
        return (Term){real, true};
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
    return refuse_text(infix, "a quotient of two integers may be meant as truncated; write one as "
                              "a real, such as 2.0, and use Floor[] to truncate");
}

static Term read_literal(Infix *infix) {
    char *end = NULL;
    errno = 0;
    double value = strtod(infix->at, &end);
    size_t length = (size_t)(end - infix->at);
    if (length == 0 || strspn(infix->at, "0123456789.eE+-") < length)
        return unexpected(infix);
    if (errno == ERANGE)
        return refuse(infix, "a double cannot hold", take(infix, length));
    bool whole = strspn(infix->at, "0123456789") == length;
    infix->at = end;
    return (Term){expr_number(infix->arena, value), whole};
}

/* Versions of PIPE differ in whether they mean a place's id or its name. */
static const GspnNode *find_place(const Infix *infix, const char *word) {
    const GspnNode *place = gspn_find(infix->gspn->nodes, word);
    const GspnNode *named = gspn_find_named(infix->gspn, GSPN_PLACE, word);
    if (!place || place->kind != GSPN_PLACE)
        place = named && !named->name_is_shared ? named : NULL;
    if (!place)
        refuse(infix, "unknown place", word);
    else if (named && strcmp(place->name, word) != 0)
        refuse(infix, "one place has the id and another the name", word);
    else if (!place->value)
        refuse(infix, "a constant is needed, not the place", word);
    else
        return place;
    return NULL;
}

/* "P)" or "P, Default)" */
static const GspnNode *read_enclosed_place(Infix *infix) {
    const char *word = xml_trim(&infix->gspn->arena, take(infix, strcspn(infix->at, ",)")));
    if (accept(infix, ",") && !expect(infix, infix->gspn->token))
        return NULL;
    return expect(infix, ")") ? find_place(infix, word) : NULL;
}

static Term read_tokens(Infix *infix) {
    const GspnNode *place =
        accept(infix, "(") ? read_enclosed_place(infix) : find_place(infix, take_word(infix));
    return (Term){place ? place->value : NULL, true};
}

static Term read_capacity(Infix *infix) {
    const GspnNode *place = read_enclosed_place(infix);
    if (place && !place->capacity)
        return refuse(infix, "there is no capacity on", place->name);
    return (Term){place ? place->capacity : NULL, true};
}

static Term read_enclosed(Infix *infix, bool integers, const char *closing) {
    bool outer = infix->integers;
    infix->integers = integers;
    infix->brackets++;
    Term term = read_level(infix, LEVEL_OR);
    infix->brackets--;
    infix->integers = outer;
    return term.expr && expect(infix, closing) ? term : (Term){0};
}

static Term read_call(Infix *infix, const char *name, const char *closing) {
    size_t found = 0;
    while (strcmp(FUNCTIONS[found].name, name) != 0)
        if (++found == LENGTH(FUNCTIONS))
            return refuse(infix, "cannot express the function", name);
    ExprKind kind = FUNCTIONS[found].kind;
    uint32_t count = FUNCTIONS[found].count;
    bool rounds = kind == EXPR_FLOOR || kind == EXPR_CEIL,
         whole = kind != EXPR_EXP && kind != EXPR_SQRT;
    const Expr *operands[3] = {0};
    for (uint32_t i = 0; i < count; i++) {
        bool condition = kind == EXPR_IF && i == 0;
        Term term = read_enclosed(infix, condition || (infix->integers && !rounds),
                                  i + 1 < count ? "," : closing);
        if (!term.expr)
            return term;
        operands[i] = term.expr;
        whole = whole && (term.whole || condition);
    }
    if (kind == EXPR_DIVIDE && whole)
        return divide(infix, (Term){operands[0], true}, (Term){operands[1], true});
    if (kind == EXPR_MODULO)
        return remainder_of(infix, operands, whole);
    return apply(infix, kind, count, operands, whole || rounds);
}

static Term read_named(Infix *infix) {
    const char *name = take_word(infix);
    if (!*name)
        return *infix->at == '<' ? refuse(infix, "cannot express the colours", infix->at)
                                 : unexpected(infix);
    if (accept(infix, "["))
        return read_call(infix, name, "]");
    if (accept(infix, "("))
        return strcmp(name, "cap") == 0 ? read_capacity(infix) : read_call(infix, name, ")");
    GspnNode *constant = gspn_find(infix->gspn->constants, name);
    if (constant)
        return (Term){define_constant(infix->gspn, constant), constant->whole};
    if (xml_name_among(name, "True true False false"))
        return (Term){expr_number(infix->arena, *name == 'T' || *name == 't'), true};
    return refuse(infix, "unknown constant", name);
}

static Term read_signed(Infix *infix) {
    bool minus = accept(infix, "-");
    if (minus || accept(infix, "!")) {
        Term term = read_level(infix, minus ? LEVEL_SIGN : LEVEL_COMPARISON);
        return term.expr ? apply(infix, minus ? EXPR_NEGATE : EXPR_NOT, 1, &term.expr, term.whole)
                         : term;
    }
    if (accept(infix, "("))
        return read_enclosed(infix, infix->integers, ")");
    if (accept(infix, "#"))
        return read_tokens(infix);
    return *infix->at == '.' || (*infix->at >= '0' && *infix->at <= '9') ? read_literal(infix)
                                                                         : read_named(infix);
}

static Term read_operand(Infix *infix) {
    Gspn *gspn = infix->gspn;
    if (gspn->depth == MAX_INFIX_DEPTH)
        return refuse_text(infix, "this expression is past the limit on depth");
    if (++gspn->terms > MAX_INFIX_TERMS)
        return refuse_text(infix, "the file's expressions are past the limit on their terms");
    gspn->depth++;
    Term term = read_signed(infix);
    gspn->depth--;
    return term;
}

static bool accept_operator(Infix *infix, Level level, ExprKind *kind) {
    for (size_t i = 0; i < LENGTH(OPERATORS); i++)
        if (OPERATORS[i].level == level && accept(infix, OPERATORS[i].sign)) {
            *kind = OPERATORS[i].kind;
            return true;
        }
    return false;
}

/* `compares_reals` tells whether it was a comparison with a real on either side. */
static Term read_chain(Infix *infix, Level level, bool *compares_reals) {
    Term left = read_level(infix, level + 1);
    for (ExprKind kind = EXPR_ADD; left.expr && accept_operator(infix, level, &kind);) {
        Term right = read_level(infix, level + 1);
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
static Term read_level(Infix *infix, Level level) {
    if (level == LEVEL_SIGN)
        return read_operand(infix);
    Infix again = *infix;
    again.compares_reals = false;
    Term term = read_chain(infix, level, &again.compares_reals);
    if (level != LEVEL_COMPARISON || !term.expr || !again.compares_reals || !infix->integers ||
        !infix->gspn->greatspn || !memchr(again.at, '/', (size_t)(infix->at - again.at)))
        return term;
    bool ignored = false;
    again.integers = false;
    again.brackets = 0;
    return read_chain(&again, level, &ignored);
}

static Infix start(Gspn *gspn, const XmlElement *element, const char *text, bool integers) {
    return (Infix){gspn, &gspn->builder->net->arena, element, text, text, .integers = integers};
}

static bool at_end(Infix *infix) {
    return (accept(infix, "") && !*infix->at) || unexpected(infix).expr;
}

static const Expr *read_all(Infix infix) {
    Term term = read_level(&infix, LEVEL_OR);
    return term.expr && at_end(&infix) ? term.expr : NULL;
}

static const Expr *constant_definition(Gspn *gspn, const GspnNode *constant) {
    const Expr *given = overrides_value(gspn->builder, gspn->overrides, constant->id);
    if (given || gspn_failed(gspn))
        return given;
    if (constant->definition)
        return read_all(start(gspn, constant->element, constant->definition, constant->whole));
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
    return read_all(start(gspn, element, text, false));
}

const Expr *infix_condition(Gspn *gspn, const XmlElement *element, const char *text) {
    return read_all(start(gspn, element, text, true));
}

bool infix_whole(Gspn *gspn, const XmlElement *element, const char *text, const char *what,
                 int32_t least, int32_t *value) {
    Errors *errors = gspn->builder->errors;
    const Expr *expr = expr_fix(read_all(start(gspn, element, text, true)));
    if (expr && !expr->constant)
        return errors_add(errors, element->where,
                          "%s that depends on the marking cannot be expressed: '%s'", what, text);
    return expr && elaborator_check_whole(errors, element->where, what, expr->value, least,
                                          MAX_TOKENS, value);
}

bool infix_delay(Gspn *gspn, const XmlElement *element, const char *text, Delay *delay) {
    Infix infix = start(gspn, element, text, false);
    const char *name = take_word(&infix);
    bool uniform = strcmp(name, "Uniform") == 0;
    if ((!uniform && strcmp(name, "I") != 0) || !accept(&infix, "["))
        return refuse_text(&infix, "of general delays, only I[t] and Uniform[a, b] can be read")
            .expr;
    delay->kind = uniform ? DELAY_UNIFORM : DELAY_DETERMINISTIC;
    for (int i = 0; i <= uniform; i++) {
        delay->arguments[i] = read_enclosed(&infix, false, i < uniform ? "," : "]").expr;
        if (!delay->arguments[i])
            return false;
        if (!delay->arguments[i]->constant)
            return refuse_text(&infix,
                               "a general delay that depends on the marking cannot be expressed")
                .expr;
    }
    return at_end(&infix);
}
