/* The transition table of the importance sampler, for one thread. A marking gets a row when a run
 * first reaches it: an alias table whose slots lead straight to the rows of its successors, with
 * the factor for the likelihood ratio. A row is a function of its marking alone, and of whether it
 * is defensive, so the table can be emptied at any time. Rows own the table and borrow the plan.
 *
 * A run's weight is its likelihood ratio times its row's `scale`, over that of the start. Under a
 * zero-variance approximation the scale is the approximate value, so that the weight stays near 1
 * and a weight window can be applied to it; else the scale is 1. */
#ifndef SIM_GUIDE_TABLE_ROWS_H
#define SIM_GUIDE_TABLE_ROWS_H

#include "sim/guide/table/alias.h"
#include "sim/guide/table/plan.h"

/* A row's offset in the table, flags, and the `bits` of its alias table. */
typedef uint32_t Link;

enum {
    LINK_BITS = 31,
    LINK_ENDS = 32,     /* the run ends, with its weight as its value; leads to the start */
    LINK_PENDING = 64,  /* not followed yet; in place of an offset it holds the edge's number */
    LINK_CAREFUL = 128, /* the factor is too small to multiply by in plain doubles */
    LINK_SLIGHTED = 1,  /* on a pending link: it leads to a defensive row */
    LINK_FLAGS = LINK_ENDS | LINK_PENDING | LINK_CAREFUL,
    LINK_SHIFT = 8,
};

/* The most edges in a row, and so the most exits of a core. */
enum { MAX_ROW_EDGES = 1 << 21 };

typedef struct {
    Node node; /* NO_NODE in the row that chooses among a core's exits */
    bool dead_end;
    bool defensive; /* see sim/guide/importance/defence.h */
    Wide scale;
} RowHead;

/* A row is a head and its slots; links point at the first slot. */
typedef union {
    struct {
        uint64_t threshold;
        Link next[2];
        double factor[2];
    };
    RowHead head;
} Slot;

typedef struct {
    const Plan *plan;
    EmbeddedChain chain;
    BiasEvaluator evaluator;
    Approximator *approximator; /* NULL unless the plan has a `change_of_measure` */
    bool zones_complete;
    ARRAY(Slot) slots;
    ARRAY(Link) of_node; /* two for each, the second defensive; 0 where there is no row yet */
    Link start;          /* 0 until rows_prepare() */
    size_t capacity;     /* bytes */
    Alias alias;
    ARRAY(double) biased;
    ARRAY(bool) slighted; /* for each of those: it makes a run defensive */
} Rows;

/* Borrows the plan. */
Rows rows_new(const Plan *plan);
void rows_free(Rows *rows);

/* Makes the start's row, if that is still to do. */
bool rows_prepare(Rows *rows, Error *error);

/* Follows the pending link on one side of slot number `slot` of `row`. This may move the slots. */
bool rows_link(Rows *rows, Link row, size_t slot, unsigned side, Error *error);

bool rows_are_full(const Rows *rows);

/* Empties the table of all but the start and the rows of `kept`, which it brings up to date. */
bool rows_flush(Rows *rows, Link *const *kept, size_t count, Error *error);

/* Whether the goal is proved out of reach. In an open zone this takes a search. */
bool rows_goal_is_out_of_reach(Rows *rows, Link row);

static inline size_t link_offset(Link link) {
    return link >> LINK_SHIFT;
}

static inline const RowHead *rows_head(const Rows *rows, Link row) {
    return &rows->slots.items[link_offset(row) - 1].head;
}

#endif
