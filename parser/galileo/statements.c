/* From the words of a statement to an element of the tree. */
#include "parser/galileo/tree.h"
#include "parser/source/decode.h"
#include "parser/source/spelling.h"
#include "parser/spn/overrides.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *word;
    TreeElementKind kind;
    TieRule ties;
} GATES[] = {
    {"and", ELEMENT_VOTE, TIES_UNSAID},        {"or", ELEMENT_VOTE, TIES_UNSAID},
    {"pand", ELEMENT_PAND, TIES_UNSAID},       {"pand-incl", ELEMENT_PAND, TIES_INCLUSIVE},
    {"pand<=", ELEMENT_PAND, TIES_INCLUSIVE},  {"pand-excl", ELEMENT_PAND, TIES_EXCLUSIVE},
    {"pand<", ELEMENT_PAND, TIES_EXCLUSIVE},   {"por", ELEMENT_POR, TIES_UNSAID},
    {"por-incl", ELEMENT_POR, TIES_INCLUSIVE}, {"por<=", ELEMENT_POR, TIES_INCLUSIVE},
    {"por-excl", ELEMENT_POR, TIES_EXCLUSIVE}, {"por<", ELEMENT_POR, TIES_EXCLUSIVE},
    {"csp", ELEMENT_SPARE, TIES_UNSAID},       {"wsp", ELEMENT_SPARE, TIES_UNSAID},
    {"hsp", ELEMENT_SPARE, TIES_UNSAID},       {"spare", ELEMENT_SPARE, TIES_UNSAID},
    {"seq", ELEMENT_SEQ, TIES_UNSAID},         {"sand", ELEMENT_SEQ, TIES_UNSAID},
    {"mutex", ELEMENT_MUTEX, TIES_UNSAID},     {"fdep", ELEMENT_DEPENDENCY, TIES_UNSAID},
    {"pdep", ELEMENT_DEPENDENCY, TIES_UNSAID},
};

/* Those of DFTCalc, for repair units, replacements and phased missions. */
static const char *const REFUSED_GATES[] = {"ru", "ru_f", "ru_p", "ru_nd", "rep", "phasedor"};

void tree_warn(Tree *tree, Location where, const char *format, ...) {
    char message[480];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    message[source_printable_length(message)] = '\0';
    builder_add_ambiguity(tree->builder,
                          (Ambiguity){message, where, expr_number(tree_arena(tree), 1)});
}

bool tree_set_top(Tree *tree, TreeWord name) {
    if (tree->top_name.name)
        return tree_refuse(tree, name.where, "the tree already has a top event, '%.200s'",
                           tree->top_name.name);
    tree->top_name = name;
    return true;
}

bool tree_add_parameter(Tree *tree, TreeWord name) {
    NetBuilder *builder = tree->builder;
    const Expr *value = overrides_value(builder, tree->overrides, name.name);
    value = value ? value : name.value;
    if (!value && !builder->errors->count)
        return tree_refuse(tree, name.where,
                           "the parameter '%.200s' has no value: give one with -D %.200s=VALUE",
                           name.name, name.name);
    value = builder->errors->count
                ? NULL
                : builder_add_parameter(builder, name.name, NULL, value, name.where);
    tree->scanning.failed = !value;
    return value && tree_declare(tree, name, NO_ELEMENT, value);
}

const Expr *tree_parameter(Tree *tree, TreeWord name) {
    const Expr *value = NULL;
    return tree_look_up(tree, name, NULL, &value) &&
                   tree_operate(tree, name.where, EXPR_NEGATE, value, NULL)
               ? value
               : NULL;
}

const Expr *tree_operate(Tree *tree, Location where, ExprKind kind, const Expr *left,
                         const Expr *right) {
    const Expr *made =
        expr_apply(tree_arena(tree), kind, right ? 2 : 1, (const Expr *[]){left, right});
    if (made->depth <= MAX_TREE_DEPTH && made->size <= MAX_EXPRESSION_SIZE)
        return made;
    tree_refuse(tree, where, "the expression is past the limit of %d levels or %d terms",
                MAX_TREE_DEPTH, MAX_EXPRESSION_SIZE);
    return NULL;
}

/* Reads the digits at `*text`, and moves past them. 0 if there are none. */
static uint32_t take_count(const char **text) {
    uint32_t count = 0;
    for (; isdigit((unsigned char)**text); ++*text)
        count = count > MAX_TOKENS / 10 ? count : 10 * count + (uint32_t)(**text - '0');
    return count;
}

static bool take_word(const char **text, const char *word) {
    bool is_there = strncasecmp(*text, word, strlen(word)) == 0;
    *text += is_there ? strlen(word) : 0;
    return is_there;
}

static bool read_vote(Tree *tree, TreeElement *gate, TreeWord type, uint32_t threshold,
                      uint32_t total) {
    gate->kind = ELEMENT_VOTE;
    gate->threshold = threshold;
    if (total != gate->named_count)
        return tree_refuse(tree, type.where, "'%s' has %u children, not %u", gate->name.name,
                           gate->named_count, total);
    return (threshold >= 1 && threshold <= total) ||
           tree_refuse(tree, type.where, "the threshold of '%s' must be from 1 to its %u children",
                       gate->name.name, total);
}

static bool read_inspection(Tree *tree, TreeElement *gate, TreeWord type, uint32_t phases,
                            const char *text) {
    char *end = NULL;
    double number = strtod(text, &end);
    gate->kind = ELEMENT_INSPECTION;
    gate->phases = (Tokens)(phases < MAX_TOKENS ? phases : MAX_TOKENS);
    gate->rate = expr_number(tree_arena(tree), number);
    return (!*end && isfinite(number) && number > 0 &&
            (phases || !isdigit((unsigned char)*type.name))) ||
           tree_refuse(tree, type.where,
                       "an inspection is written as 2insp4, for 2 phases of the rate 4, or as "
                       "insp3, for the period 3");
}

static bool refuse_type(Tree *tree, TreeWord type) {
    const char *text = type.name;
    take_count(&text);
    for (size_t i = 0; i < LENGTH(REFUSED_GATES); i++)
        if (strcasecmp(text, REFUSED_GATES[i]) == 0 ||
            (text != type.name && take_word(&text, "rep")))
            return tree_refuse(tree, type.where, "the gate '%.80s' is not supported", type.name);
    Spelling spelling = {.word = type.name};
    for (size_t i = 0; i < LENGTH(GATES); i++)
        spelling_offer(&spelling, GATES[i].word);
    return tree_refuse(tree, type.where,
                       "expected a gate such as 'and' or '2of3', or an attribute such as "
                       "lambda=0.1, not '%.80s'%s",
                       type.name, spelling_suggestion(&spelling, "").text);
}

static bool read_type(Tree *tree, TreeElement *gate, TreeWord type) {
    for (size_t i = 0; !type.is_quoted && i < LENGTH(GATES); i++) {
        if (strcasecmp(type.name, GATES[i].word) != 0)
            continue;
        gate->kind = GATES[i].kind;
        gate->ties = GATES[i].ties;
        gate->threshold = strcmp(GATES[i].word, "or") == 0 ? 1 : gate->named_count;
        gate->is_cold = strcmp(GATES[i].word, "csp") == 0;
        return true;
    }
    const char *text = type.is_quoted ? "" : type.name;
    uint32_t first = take_count(&text);
    if (take_word(&text, "insp"))
        return read_inspection(tree, gate, type, first, text);
    bool is_short = text == type.name && take_word(&text, "vot");
    if (!is_short && !take_word(&text, "of"))
        return refuse_type(tree, type);
    uint32_t second = take_count(&text);
    return *text ? refuse_type(tree, type)
                 : read_vote(tree, gate, type, is_short ? second : first,
                             is_short ? gate->named_count : second);
}

static bool is_a_gate(TreeWord word) {
    for (size_t i = 0; !word.is_quoted && i < LENGTH(GATES); i++)
        if (strcmp(word.name, GATES[i].word) == 0)
            return true;
    return false;
}

static bool read_gate(Tree *tree, TreeElement *gate) {
    TreeWord type = *tree->words.items;
    gate->named_count = (uint32_t)tree->words.count - 1;
    gate->named = arena_copy(&tree->arena, tree->words.items + 1, gate->named_count, sizeof type);
    gate->label = type.value ? arena_format(&tree->arena, "pdep=%g", type.value->value) : type.name;
    gate->probability = type.value;
    for (const TreeWord *child = gate->named; child < gate->named + gate->named_count; child++)
        if (child->value || is_a_gate(*child))
            return tree_refuse(tree, child->where,
                               "expected a child of '%s', not '%.80s'; is a ';' missing before it?",
                               gate->name.name, child->name);
    if (!read_type(tree, gate, type))
        return false;
    if (strcasecmp(type.name, "pdep") == 0 &&
        !(type.value && type.value->value >= 0 && type.value->value <= 1))
        return tree_refuse(tree, type.where,
                           "'pdep' needs a probability from 0 to 1, as in pdep=0.3");
    if (gate->kind == ELEMENT_DEPENDENCY && gate->named_count < 2)
        return tree_refuse(tree, type.where,
                           "'%s' needs a trigger, and then the events that it fails",
                           gate->name.name);
    return gate->named_count ||
           tree_refuse(tree, type.where, "'%s' has no children", gate->name.name);
}

bool tree_add_element(Tree *tree, TreeWord name) {
    TreeWord first = *tree->words.items;
    TreeElement element = {.name = name};
    if (tree->elements.count > MAX_TREE_ELEMENTS)
        return tree_refuse(tree, name.where,
                           "the tree has more than the limit of %d gates and events",
                           MAX_TREE_ELEMENTS);
    if (!tree_declare(tree, name, (uint32_t)tree->elements.count, NULL) ||
        !(first.value && strcasecmp(first.name, "pdep") != 0 ? tree_read_attributes
                                                             : read_gate)(tree, &element))
        return false;
    ARRAY_PUSH(tree->elements, element);
    tree->words.count = 0;
    return true;
}
