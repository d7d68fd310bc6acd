/* The table of markings that one thread's runs have met, for guides and observers whose figures are
 * a function of the marking and slow to work out. It is only a cache, and may be emptied between
 * any two steps. A table owns its chain, and NodeNotes own their arrays. */
#ifndef SIM_STATE_TABLE_H
#define SIM_STATE_TABLE_H

#include "sim/state/chain.h"

typedef struct {
    EmbeddedChain chain;
    uint32_t generation; /* rises each time that it is emptied */
    size_t noted_bytes, capacity;
} MarkingTable;

/* Borrows the problem. */
MarkingTable table_new(const Problem *problem);
void table_free(MarkingTable *table);

/* Empties it, if it fills the thread's share of memory. */
void table_trim(MarkingTable *table);

#define NO_EDGE UINT32_MAX

/* Of an expanded node that lies in no cycle; NO_EDGE if the transition cannot fire there. */
uint32_t table_edge_of(const MarkingTable *table, Node node, uint32_t transition);

/* What one user of a table has worked out for each node. Zeroed, it is empty. */
typedef struct {
    uint32_t generation;
    ARRAY(size_t) starts; /* of each node's notes in the pool, plus 1; 0 for none */
    ARRAY(double) pool;
} NodeNotes;

/* NULL if there are none yet. These two give pointers that last until the next addition. */
static inline void *node_notes_find(const NodeNotes *notes, const MarkingTable *table, Node node) {
    return notes->generation == table->generation && node < notes->starts.count &&
                   notes->starts.items[node]
               ? notes->pool.items + notes->starts.items[node] - 1
               : NULL;
}

/* They are zeroed, and aligned for a double. */
void *node_notes_add(NodeNotes *notes, MarkingTable *table, Node node, size_t bytes);
void node_notes_free(NodeNotes *notes);

#endif
