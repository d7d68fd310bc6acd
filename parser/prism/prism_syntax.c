#include "parser/prism/prism_syntax.h"

#include <stdarg.h>
#include <string.h>

PrismNode *prism_append(PrismParsing *parsing, PrismNode *parent, PrismNode *child) {
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
    parent->depth = child->depth < parent->depth ? parent->depth : child->depth + 1;
    if (parent->depth > MAX_NESTING)
        scanning_refuse(&parsing->scanning, child->where,
                        "this is nested deeper than the limit of %d", MAX_NESTING);
    return parent;
}

PrismNode *prism_node(PrismParsing *parsing, PrismKind kind, const char *word, Location where,
                      ...) {
    PrismNode *node =
        arena_copy(parsing->arena, &(PrismNode){kind, word, .where = where}, 1, sizeof *node);
    va_list children;
    va_start(children, where);
    for (PrismNode *child = NULL; (child = va_arg(children, PrismNode *));)
        prism_append(parsing, node, child);
    va_end(children);
    return node;
}

PrismNode *prism_binary(PrismParsing *parsing, const char *operation, PrismNode *left,
                        PrismNode *right, Location where) {
    static const char *const CHAINS[] = {"+", "*", "∧", "∨", "||", "|||"};
    for (size_t i = 0; i < LENGTH(CHAINS); i++)
        if (strcmp(operation, CHAINS[i]) == 0 && prism_is(left, PRISM_OPERATION, operation)) {
            left->where = where;
            return prism_append(parsing, left, right);
        }
    return prism_node(parsing, PRISM_OPERATION, operation, where, left, right, NULL);
}

bool prism_set_type(PrismParsing *parsing, const PrismNode *type) {
    parsing->has_type = true;
    return strcmp(type->word, "ctmc") == 0 || strcmp(type->word, "stochastic") == 0 ||
           scanning_refuse(&parsing->scanning, type->where,
                           "the model's type is '%s', and only 'ctmc' is supported", type->word);
}

const PrismNode *prism_child(const PrismNode *node, uint32_t number) {
    const PrismNode *child = node->first;
    while (child && number--)
        child = child->next;
    return child;
}

bool prism_is(const PrismNode *node, PrismKind kind, const char *word) {
    return node->kind == kind && node->word && strcmp(node->word, word) == 0;
}
