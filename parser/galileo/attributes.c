/* The attributes of a basic event, and which of them go together. */
#include "parser/galileo/tree.h"
#include "parser/source/spelling.h"

#include <strings.h>

typedef enum {
    LAMBDA,
    DORM,
    PROB,
    REPAIR,
    PHASES,
    INTERVAL,
    RES,
    COV,
    REPL,
    SCALE,
    SHAPE,
    MEAN,
    STDDEV,
    ATTRIBUTES
} Attribute;

static const struct {
    const char *word;
    double least, most;
    bool is_whole;
} FORMS[ATTRIBUTES] = {
    [LAMBDA] = {"lambda", 0, INFINITY, false},
    [DORM] = {"dorm", 0, INFINITY, false},
    [PROB] = {"prob", 0, 1, false},
    [REPAIR] = {"repair", 0, INFINITY, false},
    [PHASES] = {"phases", 1, MAX_TOKENS, true},
    [INTERVAL] = {"interval", 0, MAX_TOKENS, true},
    [RES] = {"res", 0, 1, false},
    [COV] = {"cov", 0, 1, false},
    [REPL] = {"repl", 1, 1, true},
    [SCALE] = {"rate", 0, INFINITY, false},
    [SHAPE] = {"shape", 0, INFINITY, false},
    [MEAN] = {"mean", -INFINITY, INFINITY, false},
    [STDDEV] = {"stddev", 0, INFINITY, false},
};

static bool take(Tree *tree, TreeWord word, TreeWord *given) {
    if (!word.value)
        return tree_refuse(
            tree, word.where,
            "expected an attribute such as dorm=0.5, not '%.80s'; is a ';' missing before it?",
            word.name);
    Spelling spelling = {.word = word.name};
    Attribute which = 0;
    for (; which < ATTRIBUTES && strcasecmp(word.name, FORMS[which].word) != 0; which++)
        spelling_offer(&spelling, FORMS[which].word);
    if (which == ATTRIBUTES)
        return tree_refuse(tree, word.where, "the attribute '%.80s' is not supported%s", word.name,
                           spelling_suggestion(&spelling, "").text);
    if (given[which].value)
        return tree_refuse(tree, word.where, "'%s' is given twice", word.name);
    double value = word.value->value;
    given[which] = word;
    if (FORMS[which].is_whole)
        expr_fix(word.value);
    if (isfinite(value) && value >= FORMS[which].least && value <= FORMS[which].most &&
        (!FORMS[which].is_whole || value == floor(value)))
        return true;
    if (which == REPL)
        return tree_refuse(tree, word.where,
                           "replication is not supported; declare each copy as an event");
    return isinf(FORMS[which].most)
               ? tree_refuse(tree, word.where, "'%s' must be finite%s, not %g", word.name,
                             FORMS[which].least == 0 ? " and at least 0" : "", value)
               : tree_refuse(tree, word.where,
                             "'%s' must be a %snumber from %.10g to %.10g, not %g", word.name,
                             FORMS[which].is_whole ? "whole " : "", FORMS[which].least,
                             FORMS[which].most, value);
}

static bool read_lifetime(Tree *tree, TreeElement *event, const TreeWord *given) {
    bool is_weibull = given[SCALE].value || given[SHAPE].value,
         is_lognormal = given[MEAN].value || given[STDDEV].value;
    if (!is_weibull && !is_lognormal)
        return event->rate || event->probability ||
               tree_refuse(tree, event->name.where,
                           "'%s' needs a rate of failure, as in lambda=0.1, or a probability, as "
                           "in prob=0.1",
                           event->name.name);
    event->lifetime = is_weibull
                          ? (Delay){DELAY_WEIBULL, {given[SHAPE].value, given[SCALE].value}}
                          : (Delay){DELAY_LOGNORMAL, {given[MEAN].value, given[STDDEV].value}};
    if (!event->lifetime.arguments[0] || !event->lifetime.arguments[1] ||
        (is_weibull && is_lognormal) || event->rate || event->phases > 1)
        return tree_refuse(tree, event->name.where,
                           "'%s' must have one lifetime: by 'lambda', by 'rate' and 'shape', or by "
                           "'mean' and 'stddev'",
                           event->name.name);
    if (is_weibull && given[SCALE].value->value != 1)
        tree_warn(
            tree, given[SCALE].where,
            "the 'rate' of a Weibull lifetime is read as its scale, a time, as Storm does, and "
            "not as 1 over that");
    return true;
}

static bool read_restoration(Tree *tree, TreeElement *event, TreeWord res) {
    Arena *arena = tree_arena(tree);
    if (!res.value || expr_is_literally(res.value, 0))
        return true;
    if (!event->rate || event->phases > 1 || event->probability)
        return tree_refuse(tree, res.where,
                           "'res' is supported only beside 'lambda', with one phase and no 'prob'");
    event->rate = expr_binary(arena, EXPR_MULTIPLY, event->rate,
                              expr_binary(arena, EXPR_SUBTRACT, expr_number(arena, 1), res.value));
    tree_warn(
        tree, res.where,
        "'res' is read as the share of failures that are undone at once, as DFTCalc does; Storm "
        "passes over it");
    return true;
}

bool tree_read_attributes(Tree *tree, TreeElement *event) {
    TreeWord given[ATTRIBUTES] = {0};
    event->kind = ELEMENT_EVENT;
    event->label = "";
    for (size_t i = 0; i < tree->words.count; i++) {
        TreeWord word = tree->words.items[i];
        if (!take(tree, word, given))
            return false;
        event->label = arena_format(&tree->arena, "%s%s%s=%g", event->label, i ? " " : "",
                                    word.name, word.value->value);
    }
    event->rate = given[LAMBDA].value;
    event->dormancy = given[DORM].value;
    event->probability = given[PROB].value;
    event->repair = given[REPAIR].value;
    if (expr_is_literally(event->repair, 0))
        event->repair = NULL;
    event->phases = given[PHASES].value ? (Tokens)given[PHASES].value->value : 1;
    event->interval = given[INTERVAL].value ? (Tokens)given[INTERVAL].value->value : 0;
    if (event->rate && event->probability &&
        (event->rate->value == 0) != (event->probability->value == 0))
        tree_warn(tree, event->name.where,
                  "'%.80s' has both 'lambda' and 'prob', and never fails by itself, since one is "
                  "0; leave that one out",
                  event->name.name);
    if (given[COV].value && given[COV].value->value != 1)
        tree_warn(tree, given[COV].where,
                  "the coverage 'cov' is passed over, as Storm and DFTCalc do");
    return read_lifetime(tree, event, given) && read_restoration(tree, event, given[RES]);
}
