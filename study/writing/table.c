#include "study/writing/table.h"

#include <string.h>

void table_add(Table *table, const char *cell) {
    ARRAY_PUSH(table->cells, arena_copy(&table->arena, cell, strlen(cell) + 1, 1));
}

void table_end_row(Table *table) {
    while (table->cells.count && table->cells.items[table->cells.count - 1] &&
           !*table->cells.items[table->cells.count - 1])
        table->cells.count--;
    ARRAY_PUSH(table->cells, NULL);
}

static size_t characters(const char *text) {
    size_t count = 0;
    for (; *text; text++)
        count += ((unsigned char)*text & 0xC0) != 0x80;
    return count;
}

void table_finish(Table *table, const char *indent, FILE *out) {
    const char **cells = table->cells.items;
    size_t *widths = memory_allocate(table->cells.count, sizeof *widths);
    for (size_t i = 0, column = 0; i < table->cells.count; column = cells[i++] ? column + 1 : 0)
        if (cells[i] && cells[i + 1] && characters(cells[i]) > widths[column])
            widths[column] = characters(cells[i]);
    for (size_t i = 0, column = 0; i < table->cells.count; column = cells[i++] ? column + 1 : 0) {
        if (!cells[i]) {
            fputc('\n', out);
            continue;
        }
        size_t gap = cells[i + 1] ? widths[column] + 2 - characters(cells[i]) : 0;
        fprintf(out, "%s%s%*s", column ? "" : indent, cells[i], (int)gap, "");
    }
    memory_free(widths);
    memory_free(cells);
    arena_release(&table->arena);
    *table = (Table){0};
}
