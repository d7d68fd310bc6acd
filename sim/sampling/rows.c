#include "sim/sampling/rows.h"

/* Keeps offsets within a Link, with room for the rows made between two looks at the size. */
static const size_t MOST_BYTES = (size_t)1 << 28;

/* An edge that can lead to the goal gets at least this chance, which an alias table can still
 * express. The weight uses the chance that was given, so the estimate stays unbiased. */
static const double LEAST_CHANCE = 0x1p-40;

Rows rows_new(const Problem *problem, const Bias *bias) {
    size_t share = problem->settings->memory / problem->settings->threads;
    return (Rows){.problem = problem,
                  .bias = bias,
                  .chain = chain_new(problem->net, problem->target),
                  .navigator = navigator_new(problem->graph),
                  .zones_complete = zone_graph_summary(problem->graph).complete,
                  .capacity = share < MOST_BYTES ? share : MOST_BYTES,
                  .marking = allocate(problem->net->place_count, sizeof(Tokens))};
}

void rows_free(Rows *rows) {
    chain_free(&rows->chain);
    navigator_free(rows->navigator);
    free(rows->slots.items);
    free(rows->of_node.items);
    alias_release(&rows->alias);
    free(rows->chances.items);
    free(rows->marking);
}

static Node node_of(const Rows *rows, Link row) {
    return rows->slots.items[link_offset(row) - 1].head.node;
}

/* Scales the chances to add up to 1, and returns false if they are all 0. */
static bool normalise(double *chances, uint32_t count) {
    double total = 0, raised_total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += chances[i];
    if (total == 0)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (chances[i] > 0 && chances[i] < total * LEAST_CHANCE)
            chances[i] = total * LEAST_CHANCE;
        raised_total += chances[i];
    }
    for (uint32_t i = 0; i < count; i++)
        chances[i] /= raised_total;
    return true;
}

/* Fills in rows->chances; their count is 0 where no edge can lead to the goal. */
static bool weigh_edges(Rows *rows, Node node, Error *error) {
    const Edge *edges = chain_edges(&rows->chain, node);
    uint32_t count = chain_facts(&rows->chain, node)->edge_count;
    double *chances = ARRAY_RESERVE(rows->chances, count);
    rows->chances.count = count;
    if (!rows->bias->weigh || count == 0) {
        for (uint32_t i = 0; i < count; i++)
            chances[i] = edges[i].probability;
        return true;
    }
    memcpy(rows->marking, chain_marking(&rows->chain, node),
           rows->problem->net->place_count * sizeof(Tokens));
    Choice choice = {rows->problem, rows->navigator, rows->marking, edges, count};
    if (!rows->bias->weigh(&choice, chances, error))
        return false;
    if (!normalise(chances, count))
        rows->chances.count = 0;
    return true;
}

static Link append_row(Rows *rows, Node node, unsigned bits) {
    size_t offset = rows->slots.count + 1;
    rows->slots.count = offset + ((size_t)1 << bits);
    ARRAY_RESERVE(rows->slots, rows->slots.count);
    rows->slots.items[offset - 1].head.node = node;
    return (Link)(offset << LINK_SHIFT | bits);
}

static Link append_dead_end(Rows *rows, Node node) {
    Link row = append_row(rows, node, 0);
    Link end = (rows->start ? rows->start : row) | LINK_ENDS;
    rows->slots.items[link_offset(row)] = (Slot){.next = {end, end}};
    return row;
}

static Link append_choice(Rows *rows, Node node) {
    const double *chances = rows->chances.items;
    const Edge *edges = chain_edges(&rows->chain, node);
    alias_build(&rows->alias, chances, (uint32_t)rows->chances.count);
    Link row = append_row(rows, node, rows->alias.bits);
    Slot *slots = rows->slots.items + link_offset(row);
    for (size_t i = 0; i < rows->alias.slots.count; i++) {
        const AliasSlot *made = &rows->alias.slots.items[i];
        slots[i].threshold = made->threshold;
        for (unsigned side = 0; side < 2; side++) {
            uint32_t edge = made->outcome[side];
            slots[i].next[side] = edge << LINK_SHIFT | LINK_PENDING;
            slots[i].factor[side] = edges[edge].probability / chances[edge];
        }
    }
    return row;
}

static bool row_of(Rows *rows, Node node, Link *row, Error *error) {
    while (rows->of_node.count <= node)
        ARRAY_PUSH(rows->of_node, 0);
    if (!rows->of_node.items[node]) {
        if (!chain_expand(&rows->chain, node, error) || !weigh_edges(rows, node, error))
            return false;
        rows->of_node.items[node] =
            rows->chances.count ? append_choice(rows, node) : append_dead_end(rows, node);
    }
    *row = rows->of_node.items[node];
    return true;
}

bool rows_prepare(Rows *rows, Error *error) {
    return rows->start ||
           row_of(rows, chain_node(&rows->chain, rows->problem->start), &rows->start, error);
}

static bool is_out_of_reach(Rows *rows, Node node) {
    return navigator_distance(rows->navigator, chain_marking(&rows->chain, node)) ==
           INFINITE_DISTANCE;
}

bool rows_link(Rows *rows, Link row, size_t slot, unsigned side, Error *error) {
    uint32_t edge = rows->slots.items[slot].next[side] >> LINK_SHIFT;
    Node target = NO_NODE;
    if (!chain_follow(&rows->chain, node_of(rows, row), edge, &target, error))
        return false;
    NodeFacts facts = *chain_facts(&rows->chain, target);
    Link next = rows->start | LINK_ENDS;
    if (facts.in_taboo || (rows->zones_complete && is_out_of_reach(rows, target)))
        rows->slots.items[slot].factor[side] = 0;
    else if (!facts.in_goal && !row_of(rows, target, &next, error))
        return false;
    double factor = rows->slots.items[slot].factor[side];
    rows->slots.items[slot].next[side] =
        next | (factor > 0 && factor < 0x1p-500 ? LINK_CAREFUL : 0);
    return true;
}

static size_t rows_bytes(const Rows *rows) {
    return rows->slots.count * sizeof(Slot) + rows->of_node.count * sizeof(Link) +
           chain_bytes(&rows->chain);
}

bool rows_are_full(const Rows *rows) {
    return rows_bytes(rows) > rows->capacity;
}

bool rows_flush(Rows *rows, Link *const *kept, size_t count, Error *error) {
    size_t width = rows->problem->net->place_count;
    Tokens *markings = allocate(count * width, sizeof *markings);
    for (size_t i = 0; i < count; i++)
        memcpy(markings + i * width, chain_marking(&rows->chain, node_of(rows, *kept[i])),
               width * sizeof *markings);
    chain_clear(&rows->chain);
    rows->slots.count = rows->of_node.count = 0;
    rows->start = 0;
    bool done = rows_prepare(rows, error);
    for (size_t i = 0; done && i < count; i++)
        done = row_of(rows, chain_node(&rows->chain, markings + i * width), kept[i], error);
    free(markings);
    /* A table with no room beside the rows in use would be emptied at every step. */
    if (rows->capacity < 2 * rows_bytes(rows))
        rows->capacity = 2 * rows_bytes(rows);
    return done;
}

bool rows_is_hopeless(Rows *rows, Link row) {
    return row != rows->start && is_out_of_reach(rows, node_of(rows, row));
}
