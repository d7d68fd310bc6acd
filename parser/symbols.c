#include "parser/symbols.h"

Symbol *symbols_find(const Symbols *symbols, const char *name) {
    Symbol *symbol = NULL;
    HASH_FIND(hh, symbols->table, name, (unsigned)strlen(name), symbol);
    return symbol;
}

Symbol *symbols_add(Symbols *symbols, const char *name, SymbolKind kind) {
    Symbol *symbol = arena_allocate(&symbols->arena, 1, sizeof *symbol);
    symbol->name = name;
    symbol->kind = kind;
    HASH_ADD_KEYPTR(hh, symbols->table, name, (unsigned)strlen(name), symbol);
    return symbol;
}

void symbols_offer(const Symbols *symbols, SymbolKind last, Spelling *spelling) {
    for (const Symbol *symbol = symbols->table; symbol; symbol = symbol->hh.next)
        if (symbol->kind <= last)
            spelling_offer(spelling, symbol->name);
}

void symbols_free(Symbols *symbols) {
    HASH_CLEAR(hh, symbols->table);
    arena_release(&symbols->arena);
}
