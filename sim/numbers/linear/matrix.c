#include "sim/numbers/linear/matrix.h"

void matrix_begin_row(Matrix *matrix) {
    ARRAY_PUSH(matrix->rows, (MatrixRow){matrix->entries.count, matrix->entries.count, 0, 0});
}

void matrix_add(Matrix *matrix, uint32_t column, double probability) {
    if (column == matrix->rows.count - 1)
        return;
    MatrixRow *row = &matrix->rows.items[matrix->rows.count - 1];
    ARRAY_PUSH(matrix->entries, (Entry){column, probability});
    row->end++;
    row->leaving += probability;
}

void matrix_add_exit(Matrix *matrix, double probability) {
    MatrixRow *row = &matrix->rows.items[matrix->rows.count - 1];
    row->exit_probability += probability;
    row->leaving += probability;
}

Matrix matrix_reversed(const Matrix *matrix) {
    size_t size = matrix->rows.count;
    const MatrixRow *rows = matrix->rows.items;
    Matrix reversed = {{memory_allocate(size, sizeof(MatrixRow)), size, size}, {0}};
    MatrixRow *columns = reversed.rows.items;
    for (size_t i = 0; i < size; i++)
        for (size_t e = rows[i].first; e < rows[i].end; e++)
            columns[matrix->entries.items[e].column].end++;
    for (size_t i = 0; i < size; i++) {
        size_t first = reversed.entries.count;
        reversed.entries.count += columns[i].end;
        columns[i] = (MatrixRow){first, first, rows[i].exit_probability, rows[i].leaving};
    }
    Entry *entries = ARRAY_RESERVE(reversed.entries, reversed.entries.count);
    for (size_t i = 0; i < size; i++)
        for (size_t e = rows[i].first; e < rows[i].end; e++) {
            Entry entry = matrix->entries.items[e];
            entries[columns[entry.column].end++] = (Entry){(uint32_t)i, entry.probability};
        }
    return reversed;
}

/* One pass finds every row that has an exit, or an entry in an earlier such row. */
static bool all_plainly_exit(const Matrix *matrix, bool *closed) {
    bool all = true;
    for (size_t i = 0; i < matrix->rows.count; i++) {
        const MatrixRow *row = &matrix->rows.items[i];
        closed[i] = row->exit_probability == 0;
        for (size_t e = row->first; closed[i] && e < row->end; e++)
            closed[i] =
                matrix->entries.items[e].column > i || closed[matrix->entries.items[e].column];
        all = all && !closed[i];
    }
    return all;
}

bool *matrix_open_closed_rows(Matrix *matrix) {
    size_t size = matrix->rows.count;
    bool *closed = memory_allocate(size, sizeof *closed);
    if (all_plainly_exit(matrix, closed))
        return closed;
    Matrix reversed = matrix_reversed(matrix);
    ARRAY(uint32_t) exiting = {0};
    for (uint32_t i = 0; i < size; i++)
        if (!closed[i])
            ARRAY_PUSH(exiting, i);
    while (exiting.count) {
        MatrixRow row = reversed.rows.items[exiting.items[--exiting.count]];
        for (size_t e = row.first; e < row.end; e++) {
            uint32_t source = reversed.entries.items[e].column;
            if (closed[source])
                ARRAY_PUSH(exiting, source);
            closed[source] = false;
        }
    }
    for (size_t i = 0; i < size; i++)
        if (closed[i])
            matrix->rows.items[i] = (MatrixRow){.exit_probability = 1, .leaving = 1};
    memory_free(exiting.items);
    matrix_free(&reversed);
    return closed;
}

void matrix_free(Matrix *matrix) {
    memory_free(matrix->rows.items);
    memory_free(matrix->entries.items);
    *matrix = (Matrix){0};
}
