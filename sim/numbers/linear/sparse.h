/* The rates of a large chain, by rows, in eight bytes for each: equal rates are mostly stored once.
 * A state without entries is absorbing. A Sparse owns its arrays. */
#ifndef SIM_NUMBERS_LINEAR_SPARSE_H
#define SIM_NUMBERS_LINEAR_SPARSE_H

#include "model/base/memory.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t column, value; /* the second is a number in `values` */
} SparseEntry;

/* Zeroed, it is empty. It holds fewer than 2^32 entries. */
typedef struct {
    uint32_t size;
    ARRAY(uint32_t) starts; /* of each row, and then the end of the last */
    ARRAY(SparseEntry) entries;
    ARRAY(double) values;
    ARRAY(double) leaving; /* the sum of each row */
    uint32_t *recent;      /* values by their hash, from 1 */
    uint32_t recent_count;
} Sparse;

void sparse_begin_row(Sparse *sparse);

/* These add to the last row. The first drops a self-loop. */
void sparse_add(Sparse *sparse, uint32_t column, double value);
void sparse_append(Sparse *sparse, uint32_t column, double value);

void sparse_free(Sparse *sparse);
size_t sparse_bytes(const Sparse *sparse);
bool sparse_equals(const Sparse *a, const Sparse *b);

static inline const SparseEntry *sparse_row(const Sparse *sparse, uint32_t row) {
    return sparse->entries.items + sparse->starts.items[row];
}

static inline const SparseEntry *sparse_row_end(const Sparse *sparse, uint32_t row) {
    return sparse_row(sparse, row + 1);
}

static inline double sparse_value(const Sparse *sparse, const SparseEntry *entry) {
    return sparse->values.items[entry->value];
}

#endif
