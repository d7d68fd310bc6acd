#include "sim/solve/delays/embedded.h"

#include "model/reduce/subnet.h"
#include "sim/solve/delays/subordinated.h"

#include <float.h>

#define NOT_EMBEDDED UINT32_MAX

/* A sparse row that is being added up. */
typedef struct {
    double *sums;
    bool *is_listed;
    Numbers listed;
} RowSum;

typedef struct {
    Embedding *made;
    const Ctmc *ctmc;
    const Bins *bins;
    double spacing, floor;
    Effort *effort;
    uint32_t *order;    /* the states, group by group */
    uint32_t *local;    /* each state's place in its group; 0 begins one */
    uint32_t *numbers;  /* of each state in the embedded chain */
    uint32_t *found_by; /* the last embedded state, from 1, whose search found it */
    Numbers found;
    RowSum moves, shares;
    Mixture delay;
    uint32_t delay_set; /* whose mixture that is */
} Embedder;

static RowSum row_sum_new(size_t size) {
    return (RowSum){
        memory_allocate(size, sizeof(double)), memory_allocate(size, sizeof(bool)), {0}};
}

static void row_sum_free(RowSum *row) {
    memory_free(row->sums);
    memory_free(row->is_listed);
    memory_free(row->listed.items);
}

static void row_sum_add(RowSum *row, uint32_t column, double value) {
    if (!row->is_listed[column])
        ARRAY_PUSH(row->listed, column);
    row->is_listed[column] = true;
    row->sums[column] += value;
}

/* Empties the sum into a new row, without the entry of the column `dropped`. */
static void keep_row(Embedder *embedder, RowSum *row, double scale, uint32_t dropped,
                     Sparse *kept) {
    sparse_begin_row(kept);
    for (size_t i = 0; i < row->listed.count; i++) {
        uint32_t column = row->listed.items[i];
        double value = fmax(row->sums[column] * scale, embedder->floor);
        if (column != dropped && value >= 1e-300) {
            embedder->made->was_raised |= value == embedder->floor;
            sparse_append(kept, column, value);
        }
        row->sums[column] = 0;
        row->is_listed[column] = false;
    }
    row->listed.count = 0;
}

static uint32_t root_of(uint32_t *parents, uint32_t state) {
    while (parents[state] != state)
        state = parents[state] = parents[parents[state]];
    return state;
}

/* A state without clocks is a group by itself. */
static void find_groups(Embedder *embedder) {
    const Ctmc *ctmc = embedder->ctmc;
    uint32_t *parents = memory_allocate(ctmc->size, sizeof *parents),
             *firsts = memory_allocate((size_t)ctmc->size + 1, sizeof *firsts);
    for (uint32_t i = 0; i < ctmc->size; i++)
        parents[i] = i;
    for (uint32_t i = SINKS; i < ctmc->size; i++)
        for (const SparseEntry *entry = sparse_row(&ctmc->rates, i);
             ctmc->clocks.sets.items[i] && entry < sparse_row_end(&ctmc->rates, i); entry++)
            if (entry->column >= SINKS)
                parents[root_of(parents, entry->column)] = root_of(parents, i);
    for (uint32_t i = 0; i < ctmc->size; i++)
        embedder->local[i] = firsts[root_of(parents, i) + 1]++;
    for (uint32_t i = 0; i < ctmc->size; i++)
        firsts[i + 1] += firsts[i];
    for (uint32_t i = 0; i < ctmc->size; i++)
        embedder->order[firsts[root_of(parents, i)] + embedder->local[i]] = i;
    memory_free(parents);
    memory_free(firsts);
}

static void number_states(Embedder *embedder) {
    const Ctmc *ctmc = embedder->ctmc;
    Ctmc *chain = &embedder->made->chain;
    const Sparse *ways_in[] = {&ctmc->clocks.renewals, &ctmc->clocks.expiries};
    for (size_t way = 0; way < LENGTH(ways_in); way++)
        for (size_t e = 0; e < ways_in[way]->entries.count; e++)
            embedder->numbers[ways_in[way]->entries.items[e].column] = true;
    for (uint32_t k = 0; k < ctmc->size; k++) {
        uint32_t i = embedder->order[k];
        double start = i < ctmc->start.count ? ctmc->start.items[i] : 0;
        bool is_embedded = embedder->numbers[i] || start > 0 || !ctmc->clocks.sets.items[i];
        embedder->numbers[i] = is_embedded ? chain->size++ : NOT_EMBEDDED;
        if (is_embedded) {
            ARRAY_PUSH(chain->start, start);
            ARRAY_PUSH(chain->down, i < SINKS && ctmc->down.items[i]);
        }
    }
    memcpy(chain->reached, ctmc->reached, sizeof chain->reached);
    chain->sojourns = memory_allocate(chain->size, sizeof(double));
    embedder->made->earnings = memory_allocate(chain->size, sizeof(double));
}

/* The entries of a state, to the states below `end`. */
static void add_moves(Embedder *embedder, const Sparse *moves, uint32_t state, uint32_t end,
                      double times) {
    for (const SparseEntry *entry = sparse_row(moves, state); entry < sparse_row_end(moves, state);
         entry++)
        if (entry->column < end)
            row_sum_add(&embedder->moves, embedder->numbers[entry->column],
                        times * sparse_value(moves, entry));
}

static void end_period(Embedder *embedder, uint32_t state, double length) {
    Embedding *made = embedder->made;
    uint32_t number = embedder->numbers[state];
    made->chain.sojourns[number] = length > 0 ? length : DBL_MIN;
    keep_row(embedder, &embedder->moves, 1, number, &made->chain.rates);
    keep_row(embedder, &embedder->shares, length > 0 ? 1 / length : 1, NOT_EMBEDDED, &made->shares);
}

static void add_plain_state(Embedder *embedder, uint32_t state) {
    const Ctmc *ctmc = embedder->ctmc;
    add_moves(embedder, &ctmc->rates, state, ctmc->size, 1);
    add_moves(embedder, &ctmc->clocks.renewals, state, ctmc->size, 1);
    row_sum_add(&embedder->shares, bin_of(embedder->bins, state), 1);
    embedder->made->earnings[embedder->numbers[state]] = ctmc_worth(ctmc, state);
    end_period(embedder, state, 1);
}

/* Lists the states that exponential firings can reach from `start` before the clocks begin anew. */
static void find_period(Embedder *embedder, uint32_t start) {
    const Sparse *rates = &embedder->ctmc->rates;
    Numbers *found = &embedder->found;
    found->count = 0;
    ARRAY_PUSH(*found, start);
    embedder->found_by[start] = start + 1;
    for (size_t i = 0; i < found->count; i++) {
        uint32_t state = found->items[i];
        for (const SparseEntry *entry = sparse_row(rates, state);
             entry < sparse_row_end(rates, state); entry++)
            if (entry->column >= SINKS && embedder->found_by[entry->column] != start + 1) {
                embedder->found_by[entry->column] = start + 1;
                ARRAY_PUSH(*found, entry->column);
            }
    }
}

static void add_earning(Embedder *embedder, uint32_t start, double earning) {
    embedder->made->earnings[embedder->numbers[start]] += fmax(earning, embedder->floor);
    embedder->made->was_raised |= earning < embedder->floor;
}

static bool add_period(Embedder *embedder, Subordinated *group, uint32_t start) {
    const Ctmc *ctmc = embedder->ctmc;
    Embedding *made = embedder->made;
    double error_bound = subordinated_follow(group, embedder->local[start]), length = 0;
    if (isnan(error_bound))
        return false;
    made->error_bound = fmax(made->error_bound, error_bound);
    find_period(embedder, start);
    for (size_t i = 0; i < embedder->found.count; i++) {
        uint32_t state = embedder->found.items[i];
        double time = group->times[embedder->local[state]];
        add_moves(embedder, &ctmc->rates, state, SINKS, time);
        add_moves(embedder, &ctmc->clocks.renewals, state, ctmc->size, time);
        add_moves(embedder, &ctmc->clocks.expiries, state, ctmc->size,
                  group->ends[embedder->local[state]]);
        if (embedder->delay.items[embedder->delay.count - 1].time > 0)
            row_sum_add(&embedder->shares, bin_of(embedder->bins, state), time);
        length += time;
        if (ctmc->worths && ctmc->down.items[state])
            add_earning(embedder, start,
                        ctmc->worths[state] * time +
                            ctmc->expiry_worths[state] * group->ends[embedder->local[state]]);
    }
    end_period(embedder, start, length);
    return effort_spend(embedder->effort, 100 + 40 * (double)embedder->found.count) &&
           effort_holds(embedder->effort,
                        (double)(ctmc_bytes(&made->chain) + sparse_bytes(&made->shares)));
}

static bool add_group(Embedder *embedder, const uint32_t *members, uint32_t count) {
    const Ctmc *ctmc = embedder->ctmc;
    uint32_t set = ctmc->clocks.sets.items[*members];
    if (!set) {
        add_plain_state(embedder, *members);
        return true;
    }
    if (set != embedder->delay_set && !mixture_of(ctmc->clocks.spans.items[set], embedder->spacing,
                                                  embedder->effort, &embedder->delay))
        return false;
    embedder->delay_set = set;
    Subordinated group;
    bool added = subordinated_begin(&group, ctmc, members, count, embedder->local, &embedder->delay,
                                    embedder->effort);
    for (uint32_t i = 0; added && i < count; i++)
        added = embedder->numbers[members[i]] == NOT_EMBEDDED ||
                add_period(embedder, &group, members[i]);
    subordinated_free(&group);
    return added;
}

bool embedding_build(Embedding *embedding, const Ctmc *ctmc, const Bins *bins, double spacing,
                     double floor, Effort *effort) {
    size_t size = ctmc->size;
    uint32_t *arrays = memory_allocate(4 * size, sizeof *arrays);
    Embedder embedder = {embedding,
                         ctmc,
                         bins,
                         spacing,
                         floor,
                         effort,
                         .order = arrays,
                         .local = arrays + size,
                         .numbers = arrays + 2 * size,
                         .found_by = arrays + 3 * size,
                         .moves = row_sum_new(size),
                         .shares = row_sum_new(bins->values.count)};
    *embedding = (Embedding){0};
    find_groups(&embedder);
    number_states(&embedder);
    bool built = true;
    for (uint32_t first = 0, end = 1; built && first < size; first = end++) {
        while (end < size && embedder.local[embedder.order[end]])
            end++;
        built = add_group(&embedder, embedder.order + first, end - first);
    }
    /* An error in each entry counts at most twice for each row (O'Cinneide 1993). */
    embedding->error_bound *= 2.0 * embedding->chain.size;
    row_sum_free(&embedder.moves);
    row_sum_free(&embedder.shares);
    memory_free(embedder.found.items);
    memory_free(embedder.delay.items);
    memory_free(arrays);
    return built;
}

void embedding_free(Embedding *embedding) {
    ctmc_free(&embedding->chain);
    sparse_free(&embedding->shares);
    memory_free(embedding->earnings);
}
