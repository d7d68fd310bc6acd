#include "sim/guide/table/rows.h"

#include "sim/guide/importance/defence.h"
#include "sim/state/cycles.h"
#include "sim/tuning/samplers.h"

#include <float.h>

/* Keeps offsets within a Link, with room for the rows made between two looks at the size. */
static const size_t MOST_BYTES = (size_t)1 << 28;

Rows rows_new(const Plan *plan) {
    const Problem *problem = plan->problem;
    /* The value approximation and a core need memory too. */
    size_t share = problem->settings->memory / problem->settings->threads /
                   (plan->change_of_measure ? CACHE_MEMORY_DIVISOR : 2);
    return (Rows){.plan = plan,
                  .chain = chain_for(problem),
                  .evaluator = bias_evaluator_new(problem, plan->bias),
                  .approximator =
                      plan->change_of_measure ? approximator_new(plan->change_of_measure) : NULL,
                  .zones_complete = zone_graph_summary(problem->graph).complete,
                  .capacity = share < MOST_BYTES ? share : MOST_BYTES};
}

void rows_free(Rows *rows) {
    chain_free(&rows->chain);
    bias_evaluator_free(&rows->evaluator);
    approximator_free(rows->approximator);
    memory_free(rows->slots.items);
    memory_free(rows->of_node.items);
    alias_release(&rows->alias);
    memory_free(rows->biased.items);
    memory_free(rows->slighted.items);
}

static Link append_row(Rows *rows, RowHead head, unsigned bits) {
    size_t offset = rows->slots.count + 1;
    rows->slots.count = offset + ((size_t)1 << bits);
    if (rows->slots.count > UINT32_MAX >> LINK_SHIFT)
        out_of_memory();
    ARRAY_RESERVE(rows->slots, rows->slots.count);
    rows->slots.items[offset - 1].head = head;
    return (Link)(offset << LINK_SHIFT | bits);
}

static Link append_dead_end(Rows *rows, Node node) {
    Link row = append_row(rows, (RowHead){node, true, .scale = WIDE_ONE}, 0);
    Link end = (rows->start ? rows->start : row) | LINK_ENDS;
    rows->slots.items[link_offset(row)] = (Slot){.next = {end, end}};
    return row;
}

/* Makes a row from `biased`. Until a link is followed, its factor holds its biased probability. */
static Link append_choice(Rows *rows, RowHead head) {
    const double *biased = rows->biased.items;
    alias_build(&rows->alias, biased, (uint32_t)rows->biased.count);
    Link row = append_row(rows, head, rows->alias.bits);
    Slot *slots = rows->slots.items + link_offset(row);
    for (size_t i = 0; i < rows->alias.slots.count; i++) {
        const AliasSlot *made = &rows->alias.slots.items[i];
        slots[i].threshold = made->threshold;
        for (unsigned side = 0; side < 2; side++) {
            slots[i].next[side] =
                made->outcome[side] << LINK_SHIFT | LINK_PENDING |
                (rows->approximator && rows->slighted.items[made->outcome[side]] ? LINK_SLIGHTED
                                                                                 : 0);
            slots[i].factor[side] = biased[made->outcome[side]];
        }
    }
    return row;
}

/* Adds the floors to the probability of one of the `biased` edges. */
static void defend(Rows *rows, RowHead head, size_t edge, double true_probability) {
    double share = rows->plan->change_of_measure->defence, own = rows->biased.items[edge];
    rows->biased.items[edge] = defence_floor(own, true_probability, (uint32_t)rows->biased.count,
                                             head.defensive ? DEFENCE_HIGH_SHARE : share);
    ARRAY_RESERVE(rows->slighted, rows->biased.count)
    [edge] = head.defensive || defence_has_chosen(own, rows->biased.items[edge]);
}

static bool make_row(Rows *rows, Node node, bool defensive, Link *row, Error *error) {
    RowHead head = {node, false, defensive, WIDE_ONE};
    /* Looking for cycles is slow on the long paths for which a level profile is used. */
    const ChangeOfMeasure *change_of_measure = rows->plan->change_of_measure;
    bool past_cycles = change_of_measure &&
                       (change_of_measure->has_cycles || !change_of_measure->profile.points.count);
    if (!(past_cycles ? chain_expand_past_cycles : chain_expand)(&rows->chain, node, error))
        return false;
    uint32_t count = chain_facts(&rows->chain, node)->edge_count;
    double *biased = ARRAY_RESERVE(rows->biased, count), total = 0;
    rows->biased.count = count;
    if (rows->approximator
            ? !approximator_edges(rows->approximator, &rows->chain, node, biased, &head.scale,
                                  error)
            : !bias_evaluator_weigh(&rows->evaluator, &rows->chain, node, biased, error))
        return false;
    for (uint32_t i = 0; rows->approximator && i < count; i++)
        defend(rows, head, i, chain_edges(&rows->chain, node)[i].probability);
    if (rows->approximator)
        bias_normalise(biased, count);
    for (uint32_t i = 0; i < count; i++)
        total += biased[i];
    *row = total > 0 ? append_choice(rows, head) : append_dead_end(rows, node);
    return true;
}

static bool row_of(Rows *rows, Node node, bool defensive, Link *row, Error *error) {
    size_t at = 2 * (size_t)node + defensive;
    while (rows->of_node.count <= at)
        ARRAY_PUSH(rows->of_node, 0);
    if (!rows->of_node.items[at] &&
        !make_row(rows, node, defensive, &rows->of_node.items[at], error))
        return false;
    *row = rows->of_node.items[at];
    return true;
}

static Link append_choice_of_exits(Rows *rows) {
    const Core *core = rows->plan->core;
    RowHead head = {NO_NODE, .scale = core_exit_value(core)};
    double *biased = ARRAY_RESERVE(rows->biased, core->exits.count);
    rows->biased.count = core->exits.count;
    for (size_t i = 0; i < core->exits.count; i++) {
        const CoreNode *exit = &core->nodes.items[core->exits.items[i]];
        Wide contribution = wide_multiply(exit->mass, exit->approximation);
        biased[i] =
            wide_is_zero(contribution) ? 0 : fmax(wide_ratio(contribution, head.scale), DBL_MIN);
        defend(rows, head, i, wide_ratio(exit->mass, core->exit_mass));
    }
    return bias_normalise(biased, (uint32_t)core->exits.count) ? append_choice(rows, head)
                                                               : append_dead_end(rows, NO_NODE);
}

bool rows_prepare(Rows *rows, Error *error) {
    if (!rows->start && rows->plan->core)
        rows->start = append_choice_of_exits(rows);
    return rows->start || row_of(rows, chain_node(&rows->chain, rows->plan->problem->start), false,
                                 &rows->start, error);
}

static bool is_out_of_reach(Rows *rows, Node node) {
    return navigator_distance(rows->evaluator.choice.navigator,
                              chain_marking(&rows->chain, node)) == INFINITE_DISTANCE;
}

/* Finds where an edge of a row leads, and its original probability. */
static bool follow(Rows *rows, Node node, uint32_t edge, Node *target, Wide *probability,
                   Error *error) {
    if (node != NO_NODE) {
        *probability = wide(chain_edges(&rows->chain, node)[edge].probability);
        return chain_follow(&rows->chain, node, edge, target, error);
    }
    const Core *core = rows->plan->core;
    *probability = core->nodes.items[core->exits.items[edge]].mass;
    *target = chain_node(&rows->chain, chain_marking(&core->chain, core->exits.items[edge]));
    return true;
}

bool rows_link(Rows *rows, Link row, size_t slot, unsigned side, Error *error) {
    RowHead head = *rows_head(rows, row);
    Node target = NO_NODE;
    Wide gain = WIDE_ZERO;
    if (!follow(rows, head.node, rows->slots.items[slot].next[side] >> LINK_SHIFT, &target, &gain,
                error))
        return false;
    NodeFacts facts = *chain_facts(&rows->chain, target);
    Link next = rows->start | LINK_ENDS;
    if (facts.in_taboo || (rows->zones_complete && is_out_of_reach(rows, target))) {
        gain = WIDE_ZERO;
    } else if (!facts.in_goal) {
        if (!row_of(rows, target, rows->slots.items[slot].next[side] & LINK_SLIGHTED, &next, error))
            return false;
        bool dead_end = rows_head(rows, next)->dead_end;
        gain = dead_end ? WIDE_ZERO : wide_multiply(gain, rows_head(rows, next)->scale);
        next = dead_end ? rows->start | LINK_ENDS : next;
    }
    double *factor = &rows->slots.items[slot].factor[side];
    *factor = fmin(wide_ratio(gain, wide_times(head.scale, *factor)), 1e200);
    rows->slots.items[slot].next[side] =
        next | (*factor > 0 && *factor < 0x1p-500 ? LINK_CAREFUL : 0);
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
    size_t width = rows->chain.net->place_count;
    Tokens *markings = memory_allocate(count * width, sizeof *markings);
    bool *defensive = memory_allocate(count, sizeof *defensive);
    for (size_t i = 0; i < count; i++) {
        defensive[i] = rows_head(rows, *kept[i])->defensive;
        if (*kept[i] == rows->start)
            *kept[i] = 0;
        else
            memcpy(markings + i * width,
                   chain_marking(&rows->chain, rows_head(rows, *kept[i])->node),
                   width * sizeof *markings);
    }
    chain_clear(&rows->chain);
    rows->slots.count = rows->of_node.count = 0;
    rows->start = 0;
    bool done = rows_prepare(rows, error);
    for (size_t i = 0; done && i < count; i++) {
        if (*kept[i])
            done = row_of(rows, chain_node(&rows->chain, markings + i * width), defensive[i],
                          kept[i], error);
        else
            *kept[i] = rows->start;
    }
    memory_free(markings);
    memory_free(defensive);
    /* A table with no room beside the rows in use would be emptied at every step. */
    if (rows->capacity < 2 * rows_bytes(rows))
        rows->capacity = 2 * rows_bytes(rows);
    return done;
}

bool rows_goal_is_out_of_reach(Rows *rows, Link row) {
    return row != rows->start && is_out_of_reach(rows, rows_head(rows, row)->node);
}
