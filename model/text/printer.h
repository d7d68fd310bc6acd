/* Prints a tree of operations in infix form, with the parentheses that the operators' precedences
 * call for. A Syntax spells the operators of one language, and says how to read the tree. */
#ifndef MODEL_TEXT_PRINTER_H
#define MODEL_TEXT_PRINTER_H

#include "model/base/memory.h"
#include "model/net/expr.h"

/* Zeroed, it is empty. After an append `items` is a string, which the caller releases with
 * memory_free().
 */
typedef ARRAY(char) PrintedText;

/* From loosest to tightest. An operator of the last is written as a call. */
typedef enum {
    BINDS_IF,
    BINDS_OR,
    BINDS_AND,
    BINDS_NOT,
    BINDS_COMPARISON,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_SIGN,
    BINDS_POWER,
    BINDS_ATOM,
    PRECEDENCES
} Precedence;

typedef struct {
    Precedence precedence;
    const char *before, *between; /* the operands */
} OperatorForm;

/* Of a node. `count` matters only for an operation. */
typedef struct {
    ExprKind kind;
    uint32_t count;
    bool negative; /* a literal with a minus sign */
} NodeShape;

typedef struct {
    OperatorForm operators[EXPR_IF + 1];
    /* The loosest that may stand without parentheses under an operator of each precedence, as its
     * first operand and as a later one. */
    struct {
        Precedence first, later;
    } operands[PRECEDENCES];
    const char *before_else;
    Precedence else_branch;
    const char *after_lone_condition; /* the only operand of an `and` or `or` */
    bool encloses_negatives;          /* always, and not only where a sign binds too loosely */

    NodeShape (*shape)(const void *node);
    const void *(*operand)(const void *node, uint32_t number);
    void (*write_leaf)(PrintedText *text, const void *context, const void *node);
} Syntax;

void printer_append(PrintedText *text, const char *more);

/* Appends the tree, in parentheses if it binds more loosely than `loosest`. `context` is for
 * write_leaf(). */
void printer_write(PrintedText *text, const Syntax *syntax, const void *context, const void *node,
                   Precedence loosest);

#endif
