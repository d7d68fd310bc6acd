#include "sim/numbers/linear/ordering.h"

#include <suitesparse/amd.h>

/* For a multiplication, and for each entry of the factors, with the tiles partly empty. */
static const double OPERATION_WORK = 0.35, FACTOR_ENTRY_WORK = 25, FACTOR_ENTRY_BYTES = 14,
                    ROW_WORK = 250, ROW_BYTES = 300;

Ordering ordering_by_band(const StateBlock *block) {
    double work = 0, entries = 0;
    uint32_t farthest = 0;
    for (uint32_t i = 0; i < block->count; i++) {
        for (const SparseEntry *entry = sparse_row(block->rates, block->members[i]);
             entry < sparse_row_end(block->rates, block->members[i]); entry++)
            if (block->positions[entry->column] != OUTSIDE_BLOCK &&
                block->positions[entry->column] > farthest)
                farthest = block->positions[entry->column];
        double band = farthest > i ? farthest - i : 0;
        work += elimination_row_work(band);
        entries += 2 * (band + 8);
    }
    return (Ordering){
        NULL, {work, (size_t)(9 * entries), NO_DEADLINE}, entries / 2 / fmax(1, block->count)};
}

/* The band of a chain in two dimensions is about the root of its size. In more, each degree that is
 * updated costs more too. */
Allowance ordering_improvement_needs(const StateBlock *block, const Ordering *ordering) {
    double width = fmax(1, ordering->band / sqrt(block->count) / 2);
    return (Allowance){width * (100 * (double)block->entries + 300.0 * block->count),
                       30 * block->entries + 70 * (size_t)block->count, NO_DEADLINE};
}

double ordering_improve(const StateBlock *block, Ordering *ordering) {
    if (block->entries > INT32_MAX / 4)
        return 0;
    int *starts = memory_allocate((size_t)block->count + 1, sizeof *starts),
        *columns = memory_allocate(block->entries, sizeof *columns),
        *order = memory_allocate(block->count, sizeof *order);
    for (uint32_t i = 0; i < block->count; i++) {
        starts[i + 1] = starts[i];
        for (const SparseEntry *entry = sparse_row(block->rates, block->members[i]);
             entry < sparse_row_end(block->rates, block->members[i]); entry++)
            if (block->positions[entry->column] != OUTSIDE_BLOCK)
                columns[starts[i + 1]++] = (int)block->positions[entry->column];
    }
    double info[AMD_INFO];
    bool ordered = amd_order((int)block->count, starts, columns, order, NULL, info) >= AMD_OK;
    double work = OPERATION_WORK * info[AMD_NMULTSUBS_LU] + 2 * FACTOR_ENTRY_WORK * info[AMD_LNZ] +
                  ROW_WORK * block->count;
    if (ordered && work < ordering->needs.work) {
        ordering->ranks = memory_reallocate(ordering->ranks, block->count, sizeof(uint32_t));
        for (uint32_t k = 0; k < block->count; k++)
            ordering->ranks[order[k]] = block->count - 1 - k;
        ordering->needs = (Allowance){
            work, (size_t)(2 * FACTOR_ENTRY_BYTES * info[AMD_LNZ] + ROW_BYTES * block->count),
            NO_DEADLINE};
    }
    memory_free(starts);
    memory_free(columns);
    memory_free(order);
    return ordering_improvement_needs(block, ordering).work;
}

bool ordering_eliminate(const StateBlock *block, const Ordering *ordering, Allowance allowance,
                        Wide *vector) {
    const Sparse *rates = block->rates;
    uint32_t *states = memory_allocate(block->count, sizeof *states);
    Matrix matrix = {0};
    for (uint32_t i = 0; i < block->count; i++)
        states[ordering->ranks ? ordering->ranks[i] : i] = block->members[i];
    for (uint32_t row = 0; row < block->count; row++) {
        matrix_begin_row(&matrix);
        for (const SparseEntry *entry = sparse_row(rates, states[row]);
             entry < sparse_row_end(rates, states[row]); entry++) {
            uint32_t position = block->positions[entry->column];
            double probability = sparse_value(rates, entry) / rates->leaving.items[states[row]];
            if (position == OUTSIDE_BLOCK)
                matrix_add_exit(&matrix, probability);
            else
                matrix_add(&matrix, ordering->ranks ? ordering->ranks[position] : position,
                           probability);
        }
    }
    Factors *factors = elimination_factor(&matrix, allowance);
    Wide *own = memory_allocate(block->count, sizeof *own);
    for (uint32_t row = 0; row < block->count; row++)
        own[row] = block->direction == FORWARD
                       ? vector[states[row]]
                       : wide_divide(vector[states[row]], wide(rates->leaving.items[states[row]]));
    if (factors)
        factors_solve(factors, block->direction, own);
    for (uint32_t row = 0; factors && row < block->count; row++)
        vector[states[row]] = block->direction == FORWARD
                                  ? wide_divide(own[row], wide(rates->leaving.items[states[row]]))
                                  : own[row];
    bool solved = factors != NULL;
    factors_free(factors);
    matrix_free(&matrix);
    memory_free(own);
    memory_free(states);
    return solved;
}
