#include "parser/spn/resolve.h"

#include "parser/source/errors.h"
#include "parser/spn/decimal_comma.h"

typedef struct {
    const char *name;
    ExprKind operation;
    bool fold, counts;
} Function;

static const Function FUNCTIONS[] = {
    {"min", EXPR_MIN, false, false},     {"max", EXPR_MAX, false, false},
    {"floor", EXPR_FLOOR, false, false}, {"ceil", EXPR_CEIL, false, false},
    {"abs", EXPR_ABS, false, false},     {"exp", EXPR_EXP, false, false},
    {"log", EXPR_LOG, false, false},     {"sqrt", EXPR_SQRT, false, false},
    {"any", EXPR_OR, true, false},       {"all", EXPR_AND, true, false},
    {"sum", EXPR_ADD, true, false},      {"count", EXPR_ADD, true, true},
};

typedef struct {
    Declarations known;
    Errors *errors;
    const Statement *statement;
    ARRAY(const char *) variables; /* of the ranges around, outermost first; "" if unnamed */
    unsigned depth;
    bool too_deep;
} Resolver;

static bool resolve(Resolver *resolver, SyntaxNode *node);

static bool resolve_all(Resolver *resolver, Nodes nodes) {
    bool resolved = true;
    for (SyntaxNode *node = nodes.first; node && !resolver->errors->more; node = node->next)
        resolved = resolve(resolver, node) && resolved;
    return resolved && !resolver->errors->more;
}

static const Statement *later_declaration(const Resolver *resolver, const char *name) {
    for (const Statement *later = resolver->known.upcoming; later; later = later->next)
        if (later->kind >= STATEMENT_PARAM && later->kind <= STATEMENT_LET &&
            strcmp(later->name, name) == 0)
            return later;
    return NULL;
}

static bool report_unknown_name(const Resolver *resolver, const SyntaxNode *node) {
    Location where = node_name_location(node);
    const Statement *later = later_declaration(resolver, node->name);
    if (later && later == resolver->known.upcoming)
        return errors_add(resolver->errors, where, "'%s' is used in its own declaration",
                          node->name);
    if (later)
        return errors_add(resolver->errors, where,
                          "'%s' is used before it is declared; move its declaration up",
                          node->name);
    Spelling spelling = {.word = node->name};
    for (size_t i = 0; i < resolver->variables.count; i++)
        spelling_offer(&spelling, resolver->variables.items[i]);
    symbols_offer(resolver->known.symbols, SYMBOL_LET, &spelling);
    spelling_offer(&spelling, "true");
    spelling_offer(&spelling, "false");
    return errors_add(resolver->errors, where, "unknown name '%s'%s", node->name,
                      spelling_suggestion(&spelling, "").text);
}

static bool check_indices(const Resolver *resolver, const SyntaxNode *node, uint32_t dimensions) {
    if (node->children.count == dimensions)
        return true;
    if (dimensions == 0)
        return errors_add(resolver->errors, node->where, "'%s' is not an array, and takes no index",
                          node->name);
    return errors_add(resolver->errors, node->where, "'%s' takes %u %s, not %u", node->name,
                      dimensions, dimensions == 1 ? "index" : "indices", node->children.count);
}

static bool resolve_deadlock(const Resolver *resolver, SyntaxNode *node) {
    bool is_early = resolver->statement->kind == STATEMENT_TRANSITION;
    for (const Statement *later = resolver->known.upcoming; later; later = later->next)
        is_early = is_early || later->kind == STATEMENT_TRANSITION;
    node->kind = NODE_DEADLOCK;
    return is_early
               ? errors_add(
                     resolver->errors, node->where,
                     "'deadlock' speaks of all the transitions, so it must come after the last")
               : check_indices(resolver, node, 0);
}

static bool resolve_name(const Resolver *resolver, SyntaxNode *node) {
    for (size_t i = resolver->variables.count; i--;)
        if (strcmp(resolver->variables.items[i], node->name) == 0) {
            node->slot = (uint32_t)i;
            return check_indices(resolver, node, 0);
        }
    if (node->children.count) {
        node->symbol = symbols_find_family(resolver->known.symbols, node->name, strlen(node->name));
        if (node->symbol)
            return true;
    }
    node->symbol = symbols_find(resolver->known.symbols, node->name);
    if (!node->symbol && strcmp(node->name, "deadlock") == 0 &&
        !later_declaration(resolver, node->name))
        return resolve_deadlock(resolver, node);
    if (!node->symbol)
        return report_unknown_name(resolver, node);
    return node->symbol->usable && check_indices(resolver, node, node->symbol->dimensions);
}

bool resolve_report_arguments(Errors *errors, const SyntaxNode *call, unsigned wanted,
                              const char *usage) {
    if (call->children.count > wanted && decimal_comma_report_among(errors, call->children, true))
        return false;
    if (wanted == 0)
        return errors_add(errors, call->where, "'%s' takes no arguments", call->name);
    return errors_add(errors, call->where, "'%s' takes %u argument%s, not %u%s%s", call->name,
                      wanted, wanted == 1 ? "" : "s", call->children.count, usage ? ": " : "",
                      usage ? usage : "");
}

static bool report_unknown_function(const Resolver *resolver, const SyntaxNode *node) {
    Location where = node_name_location(node);
    const Symbol *symbol = symbols_find(resolver->known.symbols, node->name);
    if (symbol && symbol->usable)
        return errors_add(resolver->errors, where, "'%s' is not a function; %s", node->name,
                          symbol->dimensions ? "an index goes in [square brackets]"
                                             : "a product needs '*'");
    Spelling spelling = {.word = node->name};
    for (size_t i = 0; i < LENGTH(FUNCTIONS); i++)
        if (FUNCTIONS[i].fold == (node->kind == NODE_FOLD))
            spelling_offer(&spelling, FUNCTIONS[i].name);
    if (resolver->statement->kind == STATEMENT_TRANSITION) {
        spelling_offer(&spelling, "rate"); /* "-> rat (n - x)" reads as a call */
        spelling_offer(&spelling, "when");
    }
    const char *all = node->kind == NODE_FOLD ? "; the folds are any, all, sum and count"
                                              : "; the functions are min, max, floor, ceil, abs, "
                                                "exp, log, sqrt, enabled and throughput";
    return errors_add(resolver->errors, where, "unknown function '%s'%s", node->name,
                      spelling_suggestion(&spelling, all).text);
}

static bool resolve_function(const Resolver *resolver, SyntaxNode *node) {
    const Function *function = FUNCTIONS;
    while (strcmp(function->name, node->name) != 0)
        if (++function == FUNCTIONS + LENGTH(FUNCTIONS))
            return report_unknown_function(resolver, node);
    node->operation = function->operation;
    node->counts = function->counts;
    if (function->fold && node->kind == NODE_CALL)
        return errors_add(resolver->errors, node->where, "'%s' needs a range: %s(i in 1..n: ...)",
                          node->name, node->name);
    if (!function->fold && node->kind == NODE_FOLD)
        return errors_add(resolver->errors, node->where,
                          "'%s' takes no range; the folds are any, all, sum and count", node->name);
    if (function->operation < EXPR_ADD && node->children.count != 1)
        return resolve_report_arguments(resolver->errors, node, 1, NULL);
    return function->fold || !decimal_comma_report_among(resolver->errors, node->children, false);
}

static bool report_too_deep(Resolver *resolver, const SyntaxNode *node) {
    if (!resolver->too_deep)
        errors_add(resolver->errors, node->where,
                   "this expression is nested deeper than the limit of %d", MAX_NESTING);
    resolver->too_deep = true;
    return false;
}

/* Its variable stays in scope until the fold or the statement ends. */
static bool resolve_range(Resolver *resolver, SyntaxNode *range) {
    bool resolved = resolve_all(resolver, range->children);
    if (resolver->variables.count >= MAX_NESTING)
        return report_too_deep(resolver, range);
    range->slot = (uint32_t)resolver->variables.count;
    ARRAY_PUSH(resolver->variables, range->name ? range->name : "");
    return resolved;
}

static bool resolve_transition(Resolver *resolver, SyntaxNode *call, NodeKind kind) {
    const SyntaxNode *name = call->children.first;
    if (call->children.count != 1 || name->kind != NODE_NAME)
        return errors_add(resolver->errors, call->where, "'%s' takes the name of one transition",
                          call->name);
    if (kind == NODE_THROUGHPUT && resolver->statement->kind != STATEMENT_MEASURE)
        return errors_add(resolver->errors, call->where,
                          "a throughput may stand only in the measures mean and accumulated");
    call->kind = kind;
    return resolve_all(resolver, name->children);
}

static bool resolve_call(Resolver *resolver, SyntaxNode *node) {
    if (node->kind == NODE_CALL && strcmp(node->name, "enabled") == 0)
        return resolve_transition(resolver, node, NODE_ENABLED);
    if (node->kind == NODE_CALL && strcmp(node->name, "throughput") == 0)
        return resolve_transition(resolver, node, NODE_THROUGHPUT);
    size_t outer = resolver->variables.count;
    bool resolved = resolve_function(resolver, node);
    resolved = resolve_all(resolver, node->children) && resolved;
    resolver->variables.count = outer;
    return resolved;
}

static bool resolve_items(Resolver *resolver, const SyntaxNode *node) {
    return resolve_all(resolver, node->children) &&
           !decimal_comma_report_among(resolver->errors, node->children, false);
}

static bool resolve_by_kind(Resolver *resolver, SyntaxNode *node) {
    switch (node->kind) {
    case NODE_NAME: {
        bool resolved = resolve_name(resolver, node);
        return resolve_all(resolver, node->children) && resolved;
    }
    case NODE_CALL:
    case NODE_FOLD:
        return resolve_call(resolver, node);
    case NODE_RANGE:
        return resolve_range(resolver, node);
    case NODE_LIST:
        return resolve_items(resolver, node);
    case NODE_DELAY:
        return resolve_items(resolver, node->children.first);
    case NODE_ROLE:
    case NODE_ENABLED:
    case NODE_THROUGHPUT:
    case NODE_DEADLOCK:
        return true;
    default:
        return resolve_all(resolver, node->children);
    }
}

static bool resolve(Resolver *resolver, SyntaxNode *node) {
    if (!node)
        return true;
    if (resolver->depth >= MAX_NESTING || resolver->too_deep)
        return report_too_deep(resolver, node);
    resolver->depth++;
    bool resolved = resolve_by_kind(resolver, node);
    resolver->depth--;
    return resolved;
}

bool resolve_statement(Declarations declarations, const Statement *statement) {
    Resolver resolver = {
        .known = declarations, .errors = declarations.errors, .statement = statement};
    bool resolved = resolve_all(&resolver, statement->ranges);
    if (statement->kind == STATEMENT_MEASURE) {
        resolved &= resolve_items(&resolver, statement->value);
    } else if (statement->kind == STATEMENT_TOKENS) {
        resolved &= resolve_all(&resolver, statement->inputs->children);
        resolved &= resolve(&resolver, statement->value);
    } else {
        resolved &= resolve(&resolver, statement->value);
        resolved &= resolve(&resolver, statement->inputs);
        resolved &= resolve(&resolver, statement->outputs);
        resolved &= resolve_all(&resolver, statement->parts);
    }
    memory_free(resolver.variables.items);
    return resolved;
}
