#include "sim/solve/markov/steps.h"

#include "model/base/parallel.h"
#include "model/net/fingerprint.h"
#include "sim/solve/markov/uniformisation.h"
#include "sim/tuning/solvers.h"

typedef double Group
    __attribute__((vector_size(GROUP_ROWS * sizeof(double)), aligned(sizeof(double))));
typedef int64_t GroupMask __attribute__((vector_size(GROUP_ROWS * sizeof(double))));

enum { RECENT_WEIGHTS = 1 << 16 };

typedef struct {
    int64_t diagonal; /* its column less its row's place in the group */
    uint32_t lane;
    double probability;
} GroupEntry;

typedef struct {
    Steps *made;
    ARRAY(GroupEntry) entries;
    uint32_t *recent; /* weights by their hash, from 1 */
    size_t recent_count;
} Arranger;

static int by_diagonal(const void *first, const void *second) {
    const GroupEntry *a = first, *b = second;
    if (a->diagonal != b->diagonal)
        return a->diagonal < b->diagonal ? -1 : 1;
    return (a->probability > b->probability) - (a->probability < b->probability);
}

static void add_diagonal(Arranger *arranger, uint32_t column, StepWeights weights) {
    Steps *made = arranger->made;
    uint32_t *recent =
        &arranger->recent[fingerprint_bytes(0, &weights, sizeof weights) % arranger->recent_count];
    bool is_known = *recent > 0;
    for (uint32_t lane = 0; is_known && lane < GROUP_ROWS; lane++)
        is_known =
            made->weights.items[*recent - 1].probabilities[lane] == weights.probabilities[lane];
    if (!is_known) {
        ARRAY_PUSH(made->weights, weights);
        *recent = (uint32_t)made->weights.count;
    }
    ARRAY_PUSH(made->diagonals, (StepDiagonal){column, *recent - 1});
}

/* Empties the entries. */
static void add_group(Arranger *arranger) {
    Steps *made = arranger->made;
    GroupEntry *entries = ARRAY_RESERVE(arranger->entries, 1);
    size_t count = arranger->entries.count, next[GROUP_ROWS];
    for (uint32_t lane = 0; lane < GROUP_ROWS; lane++)
        next[lane] = made->columns.count;
    qsort(entries, count, sizeof *entries, by_diagonal);
    for (size_t first = 0, end = 0; first < count; first = end) {
        GroupEntry entry = entries[first];
        StepWeights weights = {{0}};
        for (; end < count && entries[end].diagonal == entry.diagonal; end++)
            weights.probabilities[entries[end].lane] += entries[end].probability;
        if (end > first + 1 && entry.diagonal >= 0 && entry.diagonal + GROUP_ROWS <= made->size) {
            add_diagonal(arranger, (uint32_t)entry.diagonal, weights);
            continue;
        }
        for (uint32_t lane = 0; lane < GROUP_ROWS; lane++) {
            if (weights.probabilities[lane] == 0)
                continue;
            if (next[lane] == made->columns.count)
                ARRAY_PUSH(made->columns, (StepColumn){{0}, {0}});
            StepColumn *column = &made->columns.items[next[lane]++];
            column->columns[lane] = (uint32_t)(entry.diagonal + lane);
            column->probabilities[lane] = weights.probabilities[lane];
        }
    }
    ARRAY_PUSH(made->groups,
               (StepGroup){(uint32_t)made->columns.count, (uint32_t)made->diagonals.count});
    arranger->entries.count = 0;
}

static void add_row(Arranger *arranger, const Sparse *rates, double rate, uint32_t row) {
    uint32_t lane = row % GROUP_ROWS;
    double leaving = rates->leaving.items[row];
    ARRAY_PUSH(arranger->entries,
               (GroupEntry){row - lane, lane, leaving > 0 ? 1 - leaving / rate : 1});
    for (const SparseEntry *entry = sparse_row(rates, row); entry < sparse_row_end(rates, row);
         entry++)
        ARRAY_PUSH(arranger->entries, (GroupEntry){(int64_t)entry->column - lane, lane,
                                                   sparse_value(rates, entry) / rate});
}

Steps steps_new(const Sparse *rates, double rate, const bool *stop, unsigned threads) {
    Steps steps = {(rates->size + GROUP_ROWS - 1) / GROUP_ROWS * GROUP_ROWS,
                   .threads = rates->entries.count < STEPS_PARALLEL_ENTRIES ? 1 : threads};
    Arranger arranger = {&steps,
                         .recent_count = steps.size < RECENT_WEIGHTS ? steps.size : RECENT_WEIGHTS};
    arranger.recent = memory_allocate(arranger.recent_count, sizeof(uint32_t));
    ARRAY_PUSH(steps.groups, (StepGroup){0, 0});
    ARRAY_RESERVE(steps.columns, 1);
    ARRAY_RESERVE(steps.diagonals, 1);
    for (uint32_t row = 0; row < steps.size; row++) {
        if (row < rates->size && !(stop && stop[row]))
            add_row(&arranger, rates, rate, row);
        if ((row + 1) % GROUP_ROWS == 0)
            add_group(&arranger);
    }
    memory_free(arranger.entries.items);
    memory_free(arranger.recent);
    return steps;
}

void steps_free(Steps *steps) {
    memory_free(steps->groups.items);
    memory_free(steps->columns.items);
    memory_free(steps->diagonals.items);
    memory_free(steps->weights.items);
}

double steps_work(const Sparse *rates) {
    return 60 + 1.0 * rates->size + 0.45 * (double)rates->entries.count;
}

__attribute__((target_clones("avx2", "default"))) static void
take_groups(const Steps *steps, uint32_t first, uint32_t end, const double *values, double *ahead) {
    _Static_assert(GROUP_ROWS == 4, "a group has four rows");
    const StepGroup *groups = steps->groups.items;
    const StepWeights *weights = steps->weights.items;
    const StepColumn *columns = steps->columns.items, *column = columns + groups[first].columns;
    const StepDiagonal *diagonals = steps->diagonals.items,
                       *diagonal = diagonals + groups[first].diagonals;
    for (size_t group = first; group < end; group++) {
        Group sum = {0};
        for (const StepDiagonal *last = diagonals + groups[group + 1].diagonals; diagonal < last;
             diagonal++)
            sum += *(const Group *)weights[diagonal->weights].probabilities *
                   *(const Group *)(values + diagonal->column);
        for (const StepColumn *last = columns + groups[group + 1].columns; column < last; column++)
            sum += *(const Group *)column->probabilities *
                   (Group){values[column->columns[0]], values[column->columns[1]],
                           values[column->columns[2]], values[column->columns[3]]};
        *(Group *)(ahead + group * GROUP_ROWS) = (Group)((GroupMask)sum & (sum >= LEAST_MASS));
    }
}

static size_t work_before(const Steps *steps, uint32_t group) {
    return 2 * (size_t)steps->groups.items[group].columns + steps->groups.items[group].diagonals +
           group;
}

/* The first group of a thread's share of the work. */
static uint32_t share_start(const Steps *steps, size_t thread, size_t threads) {
    uint32_t low = 0, high = steps->size / GROUP_ROWS;
    for (size_t wanted = work_before(steps, high) * thread / threads; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (work_before(steps, middle) < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

typedef struct {
    const Steps *steps;
    const double *values;
    double *ahead;
} StepProduct;

static void take_share(void *shared, size_t share, unsigned thread) {
    (void)thread;
    const StepProduct *product = shared;
    const Steps *steps = product->steps;
    take_groups(steps, share_start(steps, share, steps->threads),
                share_start(steps, share + 1, steps->threads), product->values, product->ahead);
}

void steps_take(const Steps *steps, const double *values, double *ahead) {
    if (steps->threads == 1) {
        take_groups(steps, 0, steps->size / GROUP_ROWS, values, ahead);
        return;
    }
    parallel_for(steps->threads, steps->threads, take_share, &(StepProduct){steps, values, ahead});
}
