#include "sim/numbers/linear/sweeps.h"

#include "model/base/parallel.h"
#include "sim/tuning/solvers.h"

#include <assert.h>
#include <float.h>

/* A large block is cut into slices, which are swept side by side. An entry from another slice uses
 * the gains of the sweep before.
 *
 * Each value is a plain double times a power of two of its own, both kept in the caller's vector.
 * If a double nears the end of its range, the powers are set anew and the iteration begins again.
 */
static const double LEAST_PLAIN = 0x1p-700, GREATEST_PLAIN = 0x1p900,
                    RATIO_ROUNDING = 4 * DBL_EPSILON;
enum { FIRST_EXPONENT = 400, MOST_RESTARTS = 30, SWEEPS_BETWEEN_TESTS = 4 };

/* For each row, the entries that it pulls from. */
typedef struct {
    uint32_t *starts;
    SparseEntry *entries;
} Triangle;

typedef struct {
    uint32_t position;
    Wide value;
} Source;

/* Of a sweep: the ratios of its forward gains to those before, its greatest gain over a value, and
 * the range of the values that are not 0. */
typedef struct {
    double least_ratio, greatest_ratio, share, least, greatest;
} Progress;

struct Sweeps {
    StateBlock block;
    Wide *vector;
    unsigned threads, slices;
    uint32_t slice_size;
    ARRAY(Source) sources;  /* b */
    Triangle before, after; /* the first has those of other slices too, `count` further on */
    const double *values;
    double *scaled_values;      /* NULL while all have the same power */
    double *forward, *backward; /* the gains of the two halves of a sweep */
    double *both;       /* the last two of those together; then the same as of the sweep before */
    Progress *progress; /* of each slice */
    unsigned count, restarts;
    double first_error, error, first_count;
};

static Wide *element(const Sweeps *sweeps, uint32_t position) {
    return &sweeps->vector[sweeps->block.members[position]];
}

/* Counts the entry if there is no room for it yet. */
static inline void place_entry(Sweeps *sweeps, uint32_t row, uint32_t from, uint32_t value) {
    bool crosses = row / sweeps->slice_size != from / sweeps->slice_size;
    Triangle *triangle = from < row || crosses ? &sweeps->before : &sweeps->after;
    if (triangle->entries)
        triangle->entries[--triangle->starts[row]] =
            (SparseEntry){crosses ? from + sweeps->block.count : from, value};
    else
        triangle->starts[row]++;
}

static void place_entries(Sweeps *sweeps) {
    const StateBlock *block = &sweeps->block;
    for (uint32_t i = block->count; i-- > 0;)
        for (const SparseEntry *entry = sparse_row(block->rates, block->members[i]);
             entry < sparse_row_end(block->rates, block->members[i]); entry++) {
            uint32_t j = block->positions[entry->column];
            if (j != OUTSIDE_BLOCK)
                place_entry(sweeps, block->direction == FORWARD ? j : i,
                            block->direction == FORWARD ? i : j, entry->value);
        }
}

static void build_triangles(Sweeps *sweeps) {
    Triangle *triangles[] = {&sweeps->before, &sweeps->after};
    uint32_t count = sweeps->block.count;
    for (unsigned t = 0; t < 2; t++) {
        memory_free(triangles[t]->starts);
        memory_free(triangles[t]->entries);
        *triangles[t] = (Triangle){memory_allocate((size_t)count + 1, sizeof(uint32_t)), NULL};
    }
    place_entries(sweeps);
    for (unsigned t = 0; t < 2; t++) {
        for (uint32_t row = 0; row < count; row++)
            triangles[t]->starts[row + 1] += triangles[t]->starts[row];
        triangles[t]->entries =
            memory_reallocate(NULL, (size_t)triangles[t]->starts[count] + 1, sizeof(SparseEntry));
    }
    place_entries(sweeps);
    sweeps->values = sweeps->block.rates->values.items;
}

static double plain(Wide value, int64_t exponent) {
    return wide_double(wide_scaled(value.mantissa, value.exponent - exponent));
}

static void scale_entries(Sweeps *sweeps) {
    Triangle *triangles[] = {&sweeps->before, &sweeps->after};
    uint32_t count = sweeps->block.count, made = 0;
    sweeps->scaled_values =
        memory_reallocate(sweeps->scaled_values, sweeps->block.entries, sizeof(double));
    for (unsigned t = 0; t < 2; t++)
        for (uint32_t row = 0; row < count; row++)
            for (SparseEntry *entry = triangles[t]->entries + triangles[t]->starts[row];
                 entry < triangles[t]->entries + triangles[t]->starts[row + 1]; entry++) {
                int64_t shift = element(sweeps, entry->column % count)->exponent -
                                element(sweeps, row)->exponent;
                sweeps->scaled_values[made] =
                    wide_double(wide_scaled(sweeps->values[entry->value], shift));
                entry->value = made++;
            }
    sweeps->values = sweeps->scaled_values;
}

static double leaving(const Sweeps *sweeps, uint32_t position) {
    return sweeps->block.rates->leaving.items[sweeps->block.members[position]];
}

/* The first forward gains start from b. */
static void begin(Sweeps *sweeps) {
    size_t count = sweeps->block.count;
    memset(sweeps->forward, 0, count * sizeof(double));
    memset(sweeps->backward, 0, count * sizeof(double));
    memset(sweeps->both, 0, (sweeps->slices > 1 ? 2 : 1) * count * sizeof(double));
    for (uint32_t i = 0; i < count; i++)
        element(sweeps, i)->mantissa = 0;
    for (size_t s = 0; s < sweeps->sources.count; s++) {
        Source source = sweeps->sources.items[s];
        sweeps->forward[source.position] =
            plain(source.value, element(sweeps, source.position)->exponent);
    }
    sweeps->count = 0;
    sweeps->first_error = sweeps->error = INFINITY;
}

Sweeps *sweeps_new(const StateBlock *block, Wide *vector, unsigned threads) {
    Sweeps *sweeps = memory_allocate(1, sizeof *sweeps);
    unsigned slices = 1;
    while (block->entries >= (size_t)SWEEPS_SLICE_ENTRIES * slices * slices)
        slices *= 2;
    *sweeps = (Sweeps){
        *block,
        vector,
        threads,
        slices,
        (block->count + slices - 1) / slices,
        .progress = memory_allocate(slices, sizeof(Progress)),
        .forward = memory_allocate(block->count, sizeof(double)),
        .backward = memory_allocate(block->count, sizeof(double)),
        .both = memory_allocate((slices > 1 ? 2 : 1) * (size_t)block->count, sizeof(double))};
    assert(sweeps->slice_size > 0);
    Wide greatest = WIDE_ZERO;
    for (uint32_t i = 0; i < block->count; i++) {
        if (!wide_is_zero(*element(sweeps, i)))
            ARRAY_PUSH(sweeps->sources, (Source){i, *element(sweeps, i)});
        greatest = wide_max(greatest, *element(sweeps, i));
    }
    for (uint32_t i = 0; i < block->count; i++)
        element(sweeps, i)->exponent = greatest.exponent - FIRST_EXPONENT;
    build_triangles(sweeps);
    begin(sweeps);
    return sweeps;
}

double sweeps_work(const StateBlock *block) {
    return 50 + 0.7 * (double)block->entries + 7.0 * block->count;
}

static inline double pull(const Triangle *triangle, uint32_t row, const double *values,
                          const double *gains) {
    double sum = 0;
    for (const SparseEntry *entry = triangle->entries + triangle->starts[row],
                           *end = triangle->entries + triangle->starts[row + 1];
         entry < end; entry++)
        sum += values[entry->value] * gains[entry->column];
    return sum;
}

static inline double lesser(double a, double b) {
    return b < a ? b : a;
}

static inline double greater(double a, double b) {
    return b > a ? b : a;
}

/* Each half needs only the entries on one side of the diagonal (Conrad and Wallach 1979). */
__attribute__((always_inline)) static inline Progress
sweep_slice(const Sweeps *sweeps, uint32_t first, uint32_t end, bool tests) {
    Progress progress = {INFINITY, 0, 0, INFINITY, 0};
    double *forward = sweeps->forward, *backward = sweeps->backward, *both = sweeps->both,
           kept = !sweeps->count;
    for (uint32_t row = first; row < end; row++) {
        double gain = (pull(&sweeps->before, row, sweeps->values, both) + kept * forward[row]) *
                      (1 / leaving(sweeps, row));
        if (tests && (gain > 0 || forward[row] > 0)) {
            progress.least_ratio = lesser(progress.least_ratio, gain / forward[row]);
            progress.greatest_ratio = greater(progress.greatest_ratio, gain / forward[row]);
        }
        forward[row] = gain;
        both[row] = gain + backward[row];
    }
    for (uint32_t row = end; row-- > first;) {
        backward[row] =
            pull(&sweeps->after, row, sweeps->values, both) * (1 / leaving(sweeps, row));
        both[row] = backward[row] + forward[row];
        double value = element(sweeps, row)->mantissa += both[row];
        if (tests) {
            progress.share = greater(progress.share, value > 0 ? both[row] / value : INFINITY);
            progress.least = lesser(progress.least, value > 0 ? value : INFINITY);
            progress.greatest = value < INFINITY ? greater(progress.greatest, value) : INFINITY;
        }
    }
    return progress;
}

static uint32_t slice_start(const Sweeps *sweeps, unsigned slice) {
    return slice * sweeps->slice_size < sweeps->block.count ? slice * sweeps->slice_size
                                                            : sweeps->block.count;
}

typedef struct {
    const Sweeps *sweeps;
    bool tests;
    Progress *progress; /* of each slice */
} SweepPass;

static void pass_slice(void *shared, size_t slice, unsigned thread) {
    (void)thread;
    const SweepPass *pass = shared;
    const Sweeps *sweeps = pass->sweeps;
    uint32_t first = slice_start(sweeps, (unsigned)slice),
             end = slice_start(sweeps, (unsigned)slice + 1);
    pass->progress[slice] = pass->tests ? sweep_slice(sweeps, first, end, true)
                                        : sweep_slice(sweeps, first, end, false);
}

static void publish_slice(void *shared, size_t slice, unsigned thread) {
    (void)thread;
    const Sweeps *sweeps = shared;
    uint32_t first = slice_start(sweeps, (unsigned)slice),
             end = slice_start(sweeps, (unsigned)slice + 1);
    memcpy(sweeps->both + sweeps->block.count + first, sweeps->both + first,
           (end - first) * sizeof(double));
}

static Progress sweep(Sweeps *sweeps, bool tests) {
    Progress *own = sweeps->progress;
    parallel_for(sweeps->slices, sweeps->threads, pass_slice, &(SweepPass){sweeps, tests, own});
    if (sweeps->slices > 1)
        parallel_for(sweeps->slices, sweeps->threads, publish_slice, sweeps);
    for (unsigned s = 1; s < sweeps->slices; s++)
        *own = (Progress){lesser(own->least_ratio, own[s].least_ratio),
                          greater(own->greatest_ratio, own[s].greatest_ratio),
                          greater(own->share, own[s].share), lesser(own->least, own[s].least),
                          greater(own->greatest, own[s].greatest)};
    sweeps->count++;
    return *own;
}

/* A value that is still 0 takes the power of its neighbour. */
static void rescale(Sweeps *sweeps) {
    int64_t exponent = element(sweeps, 0)->exponent;
    for (uint32_t i = 0; i < sweeps->block.count; i++) {
        Wide *value = element(sweeps, i);
        exponent = value->exponent =
            value->mantissa > 0 ? value->exponent + ilogb(value->mantissa) : exponent;
    }
    build_triangles(sweeps);
    scale_entries(sweeps);
    begin(sweeps);
}

static double series(double ratio) {
    return ratio < 1 ? ratio / (1 - ratio) : INFINITY;
}

/* If the sweep has brought the values near enough, it adds what is still to come. */
static SweepOutcome judge(Sweeps *sweeps, Progress progress, double tolerance,
                          double *error_bound) {
    double low =
               series(lesser(progress.least_ratio, progress.greatest_ratio) * (1 - RATIO_ROUNDING)),
           high = series(progress.greatest_ratio * (1 + RATIO_ROUNDING));
    if (low > SWEEPS_LONGEST_SERIES)
        return SWEEPS_STUCK;
    sweeps->error = progress.share < INFINITY
                        ? progress.share * (high - low) / 2 / (1 + progress.share * low)
                        : INFINITY;
    if (!(sweeps->first_error < 1)) {
        sweeps->first_error = sweeps->error;
        sweeps->first_count = sweeps->count;
    }
    if (!(sweeps->error <= fmax(tolerance, 8 * RATIO_ROUNDING * low)))
        return SWEEPS_UNFINISHED;
    for (uint32_t i = 0; i < sweeps->block.count; i++)
        element(sweeps, i)->mantissa += sweeps->both[i] * (low + high) / 2;
    *error_bound = sweeps->error + 16 * DBL_EPSILON * sweeps->count;
    return SWEEPS_CONVERGED;
}

SweepOutcome sweeps_run(Sweeps *sweeps, double tolerance, double work, Deadline deadline,
                        double *spent, double *error_bound) {
    SweepOutcome outcome = SWEEPS_UNFINISHED;
    for (double last = *spent + work;
         outcome == SWEEPS_UNFINISHED && *spent < last && !deadline_passed(deadline);) {
        for (unsigned i = 1; i < SWEEPS_BETWEEN_TESTS; i++)
            sweep(sweeps, false);
        Progress progress = sweep(sweeps, true);
        *spent += SWEEPS_BETWEEN_TESTS * sweeps_work(&sweeps->block);
        if (progress.least >= LEAST_PLAIN && progress.greatest <= GREATEST_PLAIN) {
            outcome = judge(sweeps, progress, tolerance, error_bound);
        } else if (progress.greatest < INFINITY && sweeps->restarts++ < MOST_RESTARTS) {
            rescale(sweeps);
        } else {
            begin(sweeps);
            outcome = SWEEPS_STUCK;
        }
    }
    return outcome;
}

double sweeps_forecast(const Sweeps *sweeps, double tolerance) {
    if (!(sweeps->error < sweeps->first_error && sweeps->first_error < 1))
        return INFINITY;
    return sweeps_work(&sweeps->block) * (sweeps->count - sweeps->first_count) *
           log(sweeps->error / tolerance) / log(sweeps->first_error / sweeps->error);
}

uint32_t sweeps_busiest(const Sweeps *sweeps) {
    uint32_t busiest = 0;
    Wide most = WIDE_ZERO;
    for (uint32_t i = 0; i < sweeps->block.count; i++) {
        Wide flow = wide_times(wide_scaled(sweeps->both[i], element(sweeps, i)->exponent),
                               leaving(sweeps, i));
        busiest = wide_less(most, flow) ? i : busiest;
        most = wide_max(most, flow);
    }
    return sweeps->block.members[busiest];
}

static void sweeps_free(Sweeps *sweeps) {
    void *arrays[] = {sweeps->progress,
                      sweeps->sources.items,
                      sweeps->before.starts,
                      sweeps->before.entries,
                      sweeps->after.starts,
                      sweeps->after.entries,
                      sweeps->scaled_values,
                      sweeps->forward,
                      sweeps->backward,
                      sweeps->both,
                      sweeps};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
}

/* Within a slice, only the backward gains have not been passed on. */
void sweeps_end(Sweeps *sweeps, Wide *residual) {
    const StateBlock *block = &sweeps->block;
    memcpy(sweeps->both, sweeps->backward, block->count * sizeof(double));
    for (uint32_t i = 0; i < block->count; i++) {
        Wide *value = element(sweeps, i);
        if (residual)
            residual[block->members[i]] = wide_scaled(
                pull(&sweeps->before, i, sweeps->values, sweeps->both), value->exponent);
        *value = wide_scaled(value->mantissa, value->exponent);
    }
    for (size_t s = 0; residual && !sweeps->count && s < sweeps->sources.count; s++)
        residual[block->members[sweeps->sources.items[s].position]] =
            sweeps->sources.items[s].value;
    sweeps_free(sweeps);
}

void sweeps_cancel(Sweeps *sweeps) {
    for (uint32_t i = 0; i < sweeps->block.count; i++)
        *element(sweeps, i) = WIDE_ZERO;
    for (size_t s = 0; s < sweeps->sources.count; s++)
        *element(sweeps, sweeps->sources.items[s].position) = sweeps->sources.items[s].value;
    sweeps_free(sweeps);
}
