/* For the prologue of each flex lexer, with the options noyyalloc, noyyrealloc and noyyfree. The
 * scanner then allocates from the context, and neither prints nor exits. */
#ifndef PARSER_SOURCE_FLEX_H
#define PARSER_SOURCE_FLEX_H

#include "model/base/memory.h"

#ifdef FLEX_SCANNER

/* Scanning from memory, with no default rule, it never uses its streams. Its one fatal error would
 * be a failed allocation. */
#undef stdout
#define stdout NULL
#undef fprintf
#define fprintf(stream, format, message) (void)(message)
#define exit(status) out_of_memory()

void *yyalloc(yy_size_t bytes, yyscan_t scanner) {
    return memory_reallocate(NULL, bytes, 1);
}

void *yyrealloc(void *block, yy_size_t bytes, yyscan_t scanner) {
    return memory_reallocate(block, bytes, 1);
}

void yyfree(void *block, yyscan_t scanner) {
    memory_free(block);
}

#endif

#endif
