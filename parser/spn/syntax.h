/* The syntax tree of a .spn text: what was written, with arrays and folds not yet written out. It
 * lives in the arena given to syntax_parse(), and borrows its Source. */
#ifndef PARSER_SPN_SYNTAX_H
#define PARSER_SPN_SYNTAX_H

#include "parser/source/errors.h"

typedef struct SyntaxNode SyntaxNode;
typedef struct Symbol Symbol;

typedef struct {
    SyntaxNode *first, *last;
    uint32_t count;
} Nodes;

typedef enum {
    NODE_NUMBER,
    NODE_NAME,      /* the children are its indices */
    NODE_OPERATION, /* the children are its operands */
    NODE_CALL,      /* of a function, a delay or a measure; the children are its arguments */
    NODE_FOLD,      /* the children are its ranges, then its body */
    NODE_RANGE,     /* from the first child to the second; `name` may be NULL */
    NODE_LIST,
    /* what a call or a name becomes once it is resolved; the child of the first two names a
       transition */
    NODE_ENABLED,
    NODE_THROUGHPUT,
    NODE_DEADLOCK,
    /* clauses of a transition, with one child each */
    NODE_WHEN,
    NODE_RATE,
    NODE_WEIGHT,
    NODE_DELAY,
    NODE_PRIORITY,
    NODE_ORDER,
    NODE_ROLE,
    NODE_KINDS
} NodeKind;

struct SyntaxNode {
    NodeKind kind;
    ExprKind operation; /* of an operation; of a function or a fold once it is resolved */
    Location where;
    const char *name;
    double number;
    Nodes children;
    SyntaxNode *next;
    /* set by parser/spn/resolve.h */
    const Symbol *symbol; /* what a name stands for; NULL for an index variable */
    uint32_t slot;        /* of an index variable or its range: how many ranges lie around it */
    bool counts;          /* the fold is `count` */
};

typedef enum {
    STATEMENT_NET,
    STATEMENT_PARAM,
    STATEMENT_PLACE,
    STATEMENT_LET,
    STATEMENT_TRANSITION,
    STATEMENT_GOAL,
    STATEMENT_TABOO,
    STATEMENT_MEASURE,
    STATEMENT_TOKENS, /* "x=2" in a marking: `inputs` is the place */
    STATEMENT_BROKEN, /* it had a syntax error; `parts` are the names in it */
} StatementKind;

typedef struct Statement {
    StatementKind kind;
    const char *name;
    Location where; /* of its name, if it has one */
    Nodes ranges;
    SyntaxNode *value;
    SyntaxNode *inputs, *outputs; /* NULL for an empty side */
    Nodes parts;                  /* a transition's clauses */
    struct Statement *next;
} Statement;

/* What a text should hold. All but a file and a marking make one statement. */
typedef enum {
    SYNTAX_FILE,
    SYNTAX_DEFINITION,
    SYNTAX_GOAL,
    SYNTAX_TABOO,
    SYNTAX_MEASURE,
    SYNTAX_MARKING,
    SYNTAX_CLAUSES /* of a transition that has no name yet */
} SyntaxKind;

/* The first statement, or NULL if there is none. After an error it goes on at the next one. */
Statement *syntax_parse(Arena *arena, const Source *source, SyntaxKind kind, Errors *errors);

/* Where the name of a reference, a call or a fold stands. */
Location node_name_location(const SyntaxNode *node);

#endif
