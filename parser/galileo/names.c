/* The one table of a tree's names. */
#include "model/base/hash.h"
#include "parser/galileo/tree.h"
#include "parser/source/spelling.h"

#include <stdarg.h>
#include <stdio.h>

enum { MAX_NAME_BYTES = 1000 };

typedef struct TreeName {
    const char *name;
    uint32_t element;
    const Expr *parameter;
    uint32_t last_suffix;
    UT_hash_handle hh;
} TreeName;

static TreeName *find(const Tree *tree, const char *name) {
    TreeName *found = NULL;
    HASH_FIND_STR(tree->names, name, found);
    return found;
}

static void add(Tree *tree, TreeName entry) {
    TreeName *added = arena_copy(&tree->arena, &entry, 1, sizeof entry);
    HASH_ADD_KEYPTR(hh, tree->names, added->name, strlen(added->name), added);
}

bool tree_declare(Tree *tree, TreeWord name, uint32_t element, const Expr *parameter) {
    if (strlen(name.name) > MAX_NAME_BYTES)
        return tree_refuse(tree, name.where, "this name is longer than the limit of %d bytes",
                           MAX_NAME_BYTES);
    if (find(tree, name.name))
        return tree_refuse(tree, name.where, "'%s' is already declared", name.name);
    add(tree, (TreeName){name.name, element, .parameter = parameter});
    return true;
}

/* Of `element` and `parameter`, the one that is not wanted is NULL. */
bool tree_look_up(Tree *tree, TreeWord name, uint32_t *element, const Expr **parameter) {
    const TreeName *found = find(tree, name.name);
    if (found && element && !found->parameter)
        *element = found->element;
    else if (found && parameter && found->parameter)
        *parameter = found->parameter;
    else
        found = NULL;
    if (found)
        return true;
    Spelling spelling = {.word = name.name};
    for (const TreeName *other = tree->names; other; other = other->hh.next)
        if (!other->parameter == !parameter)
            spelling_offer(&spelling, other->name);
    return tree_refuse(
        tree, name.where, "there is no %s '%.200s'%s", parameter ? "parameter" : "gate or event",
        name.name,
        spelling_suggestion(&spelling, parameter ? "; declare it first, with 'param'" : "").text);
}

const char *tree_fresh_name(Tree *tree, const char *format, ...) {
    char wanted[3 * MAX_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(wanted, sizeof wanted, format, arguments);
    va_end(arguments);
    const char *name = arena_format(&tree->arena, "%s", wanted);
    for (TreeName *taken = find(tree, name); find(tree, name);)
        name = arena_format(&tree->arena, "%s_%u", wanted, ++taken->last_suffix + 1);
    add(tree, (TreeName){name, .element = NO_ELEMENT});
    return name;
}

void tree_free_names(Tree *tree) {
    HASH_CLEAR(hh, tree->names);
}
