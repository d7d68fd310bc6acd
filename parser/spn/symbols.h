/* The names that a net declares. A zeroed table is empty. Symbols live in the table's own arena,
 * and borrow their names. */
#ifndef PARSER_SPN_SYMBOLS_H
#define PARSER_SPN_SYMBOLS_H

#include "model/base/hash.h"
#include "model/base/memory.h"
#include "model/net/expr.h"
#include "parser/source/spelling.h"

/* An array is a tree, since the range of one index may depend on those before it. */
typedef struct Element {
    const Expr *value; /* at a leaf */
    int64_t low, high; /* elsewhere: the range of the next index */
    struct Element *items;
} Element;

typedef enum {
    SYMBOL_PARAMETER,
    SYMBOL_PLACE,
    SYMBOL_LET,
    SYMBOL_TRANSITION,
    SYMBOL_DOUBTFUL, /* met in a statement with a syntax error, which may have declared it */
} SymbolKind;

typedef struct Symbol {
    const char *name;
    SymbolKind kind;
    bool usable; /* false after an error in its declaration: its uses then fail in silence */
    uint32_t dimensions;
    Element root;
    const struct Symbols *members; /* of a family: the table that holds them by their whole names */
    UT_hash_handle hh;
} Symbol;

typedef struct Symbols {
    Arena arena;
    Symbol *table;
    Symbol *families; /* "down", where a name such as "down[2]" was declared on its own */
} Symbols;

Symbol *symbols_find(const Symbols *symbols, const char *name);
Symbol *symbols_find_family(const Symbols *symbols, const char *name, size_t length);

/* The name must not be in the table. The symbol starts as not usable. */
Symbol *symbols_add(Symbols *symbols, const char *name, SymbolKind kind);

/* Offers the names of the kinds up to `last`. */
void symbols_offer(const Symbols *symbols, SymbolKind last, Spelling *spelling);

void symbols_free(Symbols *symbols);

#endif
