#include "parser/spn/firings.h"

#include "model/net/rewrite.h"
#include "parser/build/reward.h"

static const Symbol *find_transition(Elaborator *elaborator, const char *name) {
    const NetBuilder *builder = elaborator->builder;
    for (; builder && elaborator->known_transitions < builder->transitions.count;
         elaborator->known_transitions++) {
        const char *own = builder->transitions.items[elaborator->known_transitions].name;
        if (!symbols_find(&elaborator->transitions, own))
            symbols_add(&elaborator->transitions, own, SYMBOL_TRANSITION)->root.low =
                elaborator->known_transitions;
    }
    return symbols_find(&elaborator->transitions, name);
}

static bool add_term(Elaborator *elaborator, const SyntaxNode *node, uint32_t number,
                     Exprs *terms) {
    const Expr *term = node->kind == NODE_THROUGHPUT
                           ? reward_throughput(elaborator->arena, number)
                           : transition_enabling(&elaborator->builder->transitions.items[number],
                                                 elaborator->arena);
    ARRAY_PUSH(*terms, term);
    return elaborator_spend(elaborator, 1 + term->count, node->where);
}

/* The elements of the array `name`; with none, all. */
static bool add_family(Elaborator *elaborator, const SyntaxNode *node, const char *name,
                       Exprs *terms) {
    size_t length = name ? strlen(name) : 0;
    bool sound = elaborator_spend(elaborator, elaborator->known_transitions / 16, node->where);
    for (uint32_t t = 0; sound && t < elaborator->known_transitions; t++) {
        const char *own = elaborator->builder->transitions.items[t].name;
        if (!name || (strncmp(own, name, length) == 0 && own[length] == '['))
            sound = add_term(elaborator, node, t, terms);
    }
    return sound;
}

static bool add_named(Elaborator *elaborator, const SyntaxNode *node, Exprs *terms) {
    const SyntaxNode *reference = node->children.first;
    const char *name = elaborator_whole_name(elaborator, reference);
    const Symbol *found = name ? find_transition(elaborator, name) : NULL;
    if (found)
        return add_term(elaborator, node, (uint32_t)found->root.low, terms);
    if (!name || !add_family(elaborator, node, name, terms) || terms->count)
        return terms->count > 0 && !elaborator->exhausted;
    Spelling spelling = {.word = name};
    symbols_offer(&elaborator->transitions, SYMBOL_TRANSITION, &spelling);
    return errors_add(elaborator->errors, reference->where,
                      "no transition '%s' is declared before this%s", name,
                      spelling_suggestion(&spelling, "").text);
}

const Expr *firings_elaborate(Elaborator *elaborator, const SyntaxNode *node) {
    Exprs terms = {0};
    find_transition(elaborator, "");
    bool sound = node->kind == NODE_DEADLOCK ? add_family(elaborator, node, NULL, &terms)
                                             : add_named(elaborator, node, &terms);
    const Expr *joined =
        expr_joined(elaborator->arena, node->kind == NODE_THROUGHPUT ? EXPR_ADD : EXPR_OR, &terms);
    joined = node->kind == NODE_DEADLOCK ? expr_unary(elaborator->arena, EXPR_NOT, joined) : joined;
    return sound ? elaborator_within_limits(elaborator, joined, node->where) : NULL;
}
