#include "sim/numbers/linear/sparse.h"

#include <string.h>

enum { FEWEST_RECENT = 16, MOST_RECENT = 1 << 18 };

void sparse_begin_row(Sparse *sparse) {
    if (!sparse->size++) {
        ARRAY_PUSH(sparse->starts, 0);
        ARRAY_RESERVE(sparse->entries, 1);
    }
    ARRAY_PUSH(sparse->starts, (uint32_t)sparse->entries.count);
    ARRAY_PUSH(sparse->leaving, 0);
}

/* A value that has been pushed out of the table is stored again. */
static uint32_t number_of(Sparse *sparse, double value) {
    if (sparse->recent_count <= 4 * sparse->values.count && sparse->recent_count < MOST_RECENT) {
        memory_free(sparse->recent);
        sparse->recent_count = sparse->recent_count ? 4 * sparse->recent_count : FEWEST_RECENT;
        sparse->recent = memory_allocate(sparse->recent_count, sizeof *sparse->recent);
    }
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    uint32_t *pair = sparse->recent + ((bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> 40 &
                                       (sparse->recent_count - 2));
    for (unsigned i = 0; i < 2; i++)
        if (pair[i] && sparse->values.items[pair[i] - 1] == value)
            return pair[i] - 1;
    ARRAY_PUSH(sparse->values, value);
    pair[1] = pair[0];
    pair[0] = (uint32_t)sparse->values.count;
    return pair[0] - 1;
}

void sparse_append(Sparse *sparse, uint32_t column, double value) {
    SparseEntry entry = {column, number_of(sparse, value)};
    if (sparse->entries.count == UINT32_MAX - 1)
        out_of_memory();
    ARRAY_PUSH(sparse->entries, entry);
    sparse->starts.items[sparse->size]++;
    sparse->leaving.items[sparse->size - 1] += value;
}

void sparse_add(Sparse *sparse, uint32_t column, double value) {
    if (column != sparse->size - 1)
        sparse_append(sparse, column, value);
}

void sparse_free(Sparse *sparse) {
    memory_free(sparse->starts.items);
    memory_free(sparse->entries.items);
    memory_free(sparse->values.items);
    memory_free(sparse->leaving.items);
    memory_free(sparse->recent);
    *sparse = (Sparse){0};
}

size_t sparse_bytes(const Sparse *sparse) {
    return 12 * (size_t)sparse->size + sparse->entries.count * sizeof(SparseEntry) +
           sparse->values.count * sizeof(double);
}

bool sparse_equals(const Sparse *a, const Sparse *b) {
    bool equal = a->size == b->size && a->entries.count == b->entries.count;
    for (uint32_t i = 0; equal && i < a->size; i++)
        equal = a->starts.items[i] == b->starts.items[i];
    for (size_t e = 0; equal && e < a->entries.count; e++)
        equal = a->entries.items[e].column == b->entries.items[e].column &&
                sparse_value(a, &a->entries.items[e]) == sparse_value(b, &b->entries.items[e]);
    return equal;
}
