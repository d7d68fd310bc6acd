#include "sim/markov/steps.h"

#include "model/base/tuning.h"
#include "sim/markov/uniformisation.h"

#include <omp.h>

typedef double Group
    __attribute__((vector_size(GROUP_ROWS * sizeof(double)), aligned(sizeof(double))));
typedef int64_t GroupMask __attribute__((vector_size(GROUP_ROWS * sizeof(double))));

static uint32_t length_of(const Sparse *rates, const bool *stop, uint32_t row) {
    return row >= rates->size || (stop && stop[row])
               ? 0
               : (uint32_t)(sparse_row_end(rates, row) - sparse_row(rates, row));
}

Steps steps_new(const Sparse *rates, double rate, const bool *stop, unsigned threads) {
    uint32_t groups = (rates->size + GROUP_ROWS - 1) / GROUP_ROWS;
    Steps steps = {groups * GROUP_ROWS, memory_allocate((size_t)groups + 1, sizeof(uint32_t)),
                   .stays = memory_allocate((size_t)groups * GROUP_ROWS, sizeof(double)),
                   .threads = rates->entries.count < STEPS_PARALLEL_ENTRIES ? 1 : threads};
    for (uint32_t group = 0; group < groups; group++) {
        uint32_t longest = 0;
        for (uint32_t row = group * GROUP_ROWS; row < (group + 1) * GROUP_ROWS; row++)
            longest = length_of(rates, stop, row) > longest ? length_of(rates, stop, row) : longest;
        steps.starts[group + 1] = steps.starts[group] + longest;
    }
    steps.column_count = steps.starts[groups];
    steps.columns = memory_allocate(steps.column_count, sizeof(StepColumn));
    for (uint32_t row = 0; row < rates->size; row++) {
        StepColumn *column = steps.columns + steps.starts[row / GROUP_ROWS];
        steps.stays[row] = stop && stop[row]               ? 0
                           : rates->leaving.items[row] > 0 ? 1 - rates->leaving.items[row] / rate
                                                           : 1;
        for (const SparseEntry *entry = sparse_row(rates, row),
                               *end = entry + length_of(rates, stop, row);
             entry < end; entry++, column++) {
            column->columns[row % GROUP_ROWS] = entry->column;
            column->probabilities[row % GROUP_ROWS] = sparse_value(rates, entry) / rate;
        }
    }
    return steps;
}

void steps_free(Steps *steps) {
    free(steps->starts);
    free(steps->columns);
    free(steps->stays);
}

double steps_work(const Sparse *rates) {
    return 60 + 1.0 * rates->size + 0.45 * (double)rates->entries.count;
}

__attribute__((target_clones("avx2", "default"))) static void
take_groups(const Steps *steps, uint32_t first, uint32_t end, const double *values, double *ahead) {
    _Static_assert(GROUP_ROWS == 4, "a group has four rows");
    const StepColumn *column = steps->columns + steps->starts[first];
    for (size_t group = first; group < end; group++) {
        Group sum = *(const Group *)(steps->stays + group * GROUP_ROWS) *
                    *(const Group *)(values + group * GROUP_ROWS);
        for (const StepColumn *last = steps->columns + steps->starts[group + 1]; column < last;
             column++)
            sum += *(const Group *)column->probabilities *
                   (Group){values[column->columns[0]], values[column->columns[1]],
                           values[column->columns[2]], values[column->columns[3]]};
        *(Group *)(ahead + group * GROUP_ROWS) = (Group)((GroupMask)sum & (sum >= LEAST_MASS));
    }
}

/* The first group of a thread's share of the work. */
static uint32_t share_start(const Steps *steps, size_t thread, size_t threads) {
    uint32_t low = 0, high = steps->size / GROUP_ROWS;
    for (size_t wanted = (steps->column_count + high) * thread / threads; low < high;) {
        uint32_t middle = (low + high) / 2;
        if ((size_t)steps->starts[middle] + middle < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void steps_take(const Steps *steps, const double *values, double *ahead) {
    if (steps->threads == 1) {
        take_groups(steps, 0, steps->size / GROUP_ROWS, values, ahead);
        return;
    }
#pragma omp parallel num_threads(steps->threads)
    {
        size_t thread = (size_t)omp_get_thread_num(), threads = (size_t)omp_get_num_threads();
        take_groups(steps, share_start(steps, thread, threads),
                    share_start(steps, thread + 1, threads), values, ahead);
    }
}
