/* Writing out resolved syntax: every index variable gets its values, and every expression becomes
 * an Expr. A function that returns NULL or false has reported why. */
#ifndef PARSER_SPN_ELABORATOR_H
#define PARSER_SPN_ELABORATOR_H

#include "parser/build/builder.h"
#include "parser/spn/symbols.h"
#include "parser/spn/syntax.h"

/* Start with `arena` and `errors`, both borrowed; end with elaborator_free(). */
typedef struct {
    Arena *arena; /* for the Exprs */
    Errors *errors;
    Arena scratch;                      /* for names and Elements */
    const Expr *variables[MAX_NESTING]; /* the value of each index variable, by its slot */
    ARRAY(const Expr *) operands;       /* a stack, for the operations under way */
    const NetBuilder *builder;          /* borrowed; NULL if no transition can be named */
    Symbols transitions;                /* the first few of its own, by name */
    uint32_t known_transitions;
    int64_t work;
    bool exhausted; /* a limit was passed, and reading should stop */
} Elaborator;

void elaborator_free(Elaborator *elaborator);

/* Counts steps against MAX_ELABORATION. */
bool elaborator_spend(Elaborator *elaborator, int64_t steps, Location where);

const Expr *elaborator_expr(Elaborator *elaborator, const SyntaxNode *node);

/* "p[1,2]", with the indices worked out. It lives as long as the elaborator and the node. */
const char *elaborator_whole_name(Elaborator *elaborator, const SyntaxNode *reference);

/* NULL, after an error, if it is too deep or too large. */
const Expr *elaborator_within_limits(Elaborator *elaborator, const Expr *expr, Location where);

/* The result is always 0 or 1: a number x becomes x != 0. */
const Expr *elaborator_condition(Elaborator *elaborator, const SyntaxNode *node);

/* The conjunction of the `when` clauses among `clauses`. */
const Expr *elaborator_guard(Elaborator *elaborator, Nodes clauses, Location where);

/* `what` names the value in a message: "an index". */
const Expr *elaborator_constant(Elaborator *elaborator, const SyntaxNode *node, const char *what);
bool elaborator_whole(Elaborator *elaborator, const SyntaxNode *node, const char *what,
                      int32_t least, int32_t most, int32_t *value);

/* Accepts a value that misses a whole number only by rounding, as 0.1 * 30 does. */
bool elaborator_check_whole(Errors *errors, Location where, const char *what, double number,
                            int32_t least, int32_t most, int32_t *value);

/* A declaration, and what to do for each of its elements. */
typedef struct {
    const Statement *statement;
    const char *things; /* "places" */
    int64_t limit;      /* on their number */
    /* `name` is "p[1,2]", borrowed for the call. `*value` is what the name will stand for. */
    bool (*declare)(void *context, const Statement *statement, const char *name,
                    const Expr **value);
    void *context;
} Declaration;

/* Declares each element with its index variables set, and fills in the tree at `root`. */
bool elaborator_elements(Elaborator *elaborator, const Declaration *declaration, Element *root);

#endif
