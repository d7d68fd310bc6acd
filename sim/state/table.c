#include "sim/state/table.h"

#include "sim/tuning/samplers.h"

#include <string.h>

MarkingTable table_new(const Problem *problem) {
    return (MarkingTable){chain_for(problem), .capacity = problem->settings->memory /
                                                          problem->settings->threads /
                                                          CACHE_MEMORY_DIVISOR};
}

void table_free(MarkingTable *table) {
    chain_free(&table->chain);
}

void table_trim(MarkingTable *table) {
    if (chain_bytes(&table->chain) + table->noted_bytes <= table->capacity)
        return;
    chain_clear(&table->chain);
    table->noted_bytes = 0;
    table->generation++;
}

/* Edges are in the net's order. */
uint32_t table_edge_of(const MarkingTable *table, Node node, uint32_t transition) {
    const Edge *edges = chain_edges(&table->chain, node);
    uint32_t count = chain_facts(&table->chain, node)->edge_count, first = 0;
    for (uint32_t left = count; left > 1; left -= left / 2)
        first += edges[first + left / 2].transition <= transition ? left / 2 : 0;
    return count && edges[first].transition == transition ? first : NO_EDGE;
}

void *node_notes_add(NodeNotes *notes, MarkingTable *table, Node node, size_t bytes) {
    if (notes->generation != table->generation)
        notes->starts.count = notes->pool.count = 0;
    notes->generation = table->generation;
    while (notes->starts.count <= node)
        ARRAY_PUSH(notes->starts, 0);
    size_t first = notes->pool.count;
    notes->starts.items[node] = first + 1;
    notes->pool.count += (bytes + sizeof(double) - 1) / sizeof(double);
    table->noted_bytes += bytes + sizeof first;
    return memset(ARRAY_RESERVE(notes->pool, notes->pool.count) + first, 0, bytes);
}

void node_notes_free(NodeNotes *notes) {
    memory_free(notes->starts.items);
    memory_free(notes->pool.items);
}
