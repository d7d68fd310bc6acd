/* Text in aligned columns. Zeroed, a Table is empty; it owns copies of its cells. */
#ifndef STUDY_WRITING_TABLE_H
#define STUDY_WRITING_TABLE_H

#include "model/base/arena.h"
#include "model/base/memory.h"

#include <stdio.h>

typedef struct {
    Arena arena;
    ARRAY(const char *) cells; /* NULL ends a row */
} Table;

void table_add(Table *table, const char *cell);
void table_end_row(Table *table);

/* Prints the table, and frees it. */
void table_finish(Table *table, const char *indent, FILE *out);

#endif
