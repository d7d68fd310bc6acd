/* PRISM's languages of models and of properties, as syntax trees. They live in the arena of the
 * PrismParsing, and borrow its source. */
#ifndef PARSER_PRISM_PRISM_SYNTAX_H
#define PARSER_PRISM_PRISM_SYNTAX_H

#include "model/base/memory.h"
#include "parser/source/scanning.h"

/* Each has a `word` and children as noted; [a] may be missing. */
typedef enum {
    PRISM_NOTHING, /* stands for what is left out */
    PRISM_LIST,
    PRISM_NUMBER,
    PRISM_BOOLEAN,
    PRISM_NAME,
    PRISM_QUOTED,    /* the word has its quotes */
    PRISM_OPERATION, /* the word is JANI's for it; a chain of + * & or | is one node */
    PRISM_CALL,
    PRISM_PATH,  /* F G X U W C I S A E: a bound, and the operands */
    PRISM_BOUND, /* <= < >= > = or []: one time or two */
    PRISM_QUERY, /* P S R: a reward, a BOUND for a threshold, a path, a list of filters */

    PRISM_CONSTANT, /* its type as a NAME, [a value] */
    PRISM_FORMULA,  /* or a label: its value */
    PRISM_VARIABLE, /* its type as a NAME or a LIST of two bounds, its initial value */
    PRISM_MODULE,   /* variables and commands */
    PRISM_COPY,     /* the name of a module, and a PAIR for each renaming */
    PRISM_PAIR,     /* a renaming or an assignment: what takes the word's place */
    PRISM_COMMAND,  /* the word is the action: a guard, and UPDATEs */
    PRISM_UPDATE,   /* a rate, and PAIRs */
    PRISM_REWARDS,  /* EARNINGs */
    PRISM_EARNING,  /* the word is the action, or NULL in a state: a guard, a value */
    PRISM_INITIAL,  /* a condition */
    PRISM_SYSTEM,   /* a NAME, or an OPERATION || ||| |[]| / {} on those */
    PRISM_PROPERTY, /* an expression */
} PrismKind;

typedef struct PrismNode {
    PrismKind kind;
    const char *word;
    double number;
    Location where;
    struct PrismNode *first, *last, *next;
    uint32_t count, depth;
} PrismNode;

typedef enum { PRISM_TEXT_MODEL, PRISM_TEXT_PROPERTIES } PrismText;

typedef struct {
    Scanning scanning;
    Arena *arena;
    PrismText text;
    bool has_begun, has_type;
    PrismNode *statements;
} PrismParsing;

/* The LIST of its statements, or NULL after an error. `text` is the source's, or one as long in
 * which some is blanked out. */
const PrismNode *prism_parse_text(const Source *source, const char *text, PrismText kind,
                                  Arena *arena, Errors *errors);

/* For the grammar. The children end with NULL. */
PrismNode *prism_node(PrismParsing *parsing, PrismKind kind, const char *word, Location where, ...)
    __attribute__((sentinel));
PrismNode *prism_append(PrismParsing *parsing, PrismNode *parent, PrismNode *child);
PrismNode *prism_binary(PrismParsing *parsing, const char *operation, PrismNode *left,
                        PrismNode *right, Location where);
bool prism_set_type(PrismParsing *parsing, const PrismNode *type);

/* NULL past the last. */
const PrismNode *prism_child(const PrismNode *node, uint32_t number);
bool prism_is(const PrismNode *node, PrismKind kind, const char *word);

#endif
