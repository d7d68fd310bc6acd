#include "sim/solve/markov/propagator.h"

#include "sim/solve/markov/uniformisation.h"

#include <float.h>

Propagator propagator_new(const Sparse *rates, double unit, bool keeps_times, Effort *effort) {
    double rate = uniformisation_rate(rates),
           *vectors = memory_allocate(3 * (size_t)rates->size, sizeof *vectors);
    int halvings = rate * unit >= 1 ? ilogb(fmin(rate * unit, DBL_MAX)) + 1 : 0;
    return (Propagator){rates,
                        effort,
                        keeps_times,
                        rate,
                        ldexp(unit, -halvings),
                        .term = vectors,
                        .next = vectors + rates->size,
                        .sum = vectors + 2 * (size_t)rates->size};
}

static void matrices_free(SpanMatrices *matrices) {
    memory_free(matrices->moves);
    memory_free(matrices->times);
    *matrices = (SpanMatrices){0};
}

void propagator_free(Propagator *propagator) {
    for (size_t i = 0; i < propagator->doublings.count; i++)
        matrices_free(&propagator->doublings.items[i]);
    memory_free(propagator->doublings.items);
    memory_free(propagator->term);
}

static void step_forwards(const Propagator *propagator, const double *term, double *next) {
    const Sparse *rates = propagator->rates;
    double scale = 1 / propagator->rate;
    for (uint32_t i = 0; i < rates->size; i++)
        next[i] = term[i] < LEAST_MASS ? 0 : term[i] * (1 - rates->leaving.items[i] * scale);
    for (uint32_t i = 0; i < rates->size; i++)
        for (const SparseEntry *entry = sparse_row(rates, i);
             term[i] >= LEAST_MASS && entry < sparse_row_end(rates, i); entry++)
            next[entry->column] += sparse_value(rates, entry) * scale * term[i];
}

typedef struct {
    Propagator *propagator;
    double *distribution, *times, *term, *next;
    double span, weight;
    const double *probabilities; /* NULL for the Poisson weights of the span */
    size_t count;
    uint64_t steps;
} ForwardSeries;

/* The mixture of the steps. The time in a state is the mixture of the sums before each step, over
 * the rate. The series ends when a term adds nothing to any element, however small. */
static inline SeriesState add_term(void *context, uint64_t steps) {
    ForwardSeries *series = context;
    Propagator *propagator = series->propagator;
    double *term = series->term, *next = series->next, *before = propagator->sum,
           *distribution = series->distribution, *times = series->times;
    double k = (double)(series->steps = steps + 1), events = propagator->rate * series->span,
           weight = !series->probabilities      ? series->weight * (events / k)
                    : steps + 1 < series->count ? series->probabilities[steps + 1]
                                                : 0,
           time_weight = series->probabilities ? weight / propagator->rate
                                               : series->weight * series->span / k;
    bool matters = k <= events;
    step_forwards(propagator, term, next);
    for (size_t i = 0; i < propagator->rates->size; i++) {
        before[i] += term[i];
        distribution[i] += weight * next[i];
        if (times)
            times[i] += time_weight * before[i];
        matters |= weight * next[i] > 1e-18 * distribution[i] ||
                   (times && time_weight * before[i] > 1e-18 * times[i]);
    }
    series->weight = weight;
    series->term = next;
    series->next = term;
    return matters ? SERIES_GOES_ON : SERIES_IS_COMPLETE;
}

bool propagator_mix(Propagator *propagator, double *distribution, double longest,
                    const double *probabilities, size_t count, double *times) {
    size_t size = propagator->rates->size;
    double step_work = 20 + uniformisation_step_work(propagator->rates);
    ForwardSeries series = {propagator,
                            distribution,
                            times,
                            memcpy(propagator->term, distribution, size * sizeof(double)),
                            propagator->next,
                            longest,
                            probabilities ? *probabilities : exp(-propagator->rate * longest),
                            probabilities,
                            .count = count};
    memset(propagator->sum, 0, size * sizeof(double));
    for (size_t i = 0; i < size; i++)
        distribution[i] *= series.weight;
    bool summed = uniformise(add_term, &series, step_work, propagator->effort);
    propagator->series_work += probabilities ? 0 : (double)series.steps * step_work;
    propagator->error_bound += 4 * DBL_EPSILON * (double)series.steps;
    return summed;
}

static bool by_series(Propagator *propagator, double *distribution, double span, double *times) {
    return propagator_mix(propagator, distribution, span, NULL, 0, times);
}

static double series_work(const Propagator *propagator, double span) {
    double events = propagator->rate * span;
    return (1.45 * events + 20 + fmin(100, propagator->rates->size)) *
           (20 + uniformisation_step_work(propagator->rates));
}

/* Products that would fall below the normal range are slow, so
 * the sums are kept 2^500 too large. */
__attribute__((target_clones("avx2", "default"))) static void
multiply_row(const double *restrict row, const double *restrict matrix, size_t size,
             double *restrict product) {
    memset(product, 0, size * sizeof *product);
    for (size_t k = 0; k < size; k++) {
        double times = row[k] * 0x1p500;
        if (times == 0)
            continue;
#pragma omp simd
        for (size_t j = 0; j < size; j++)
            product[j] += times * matrix[k * size + j];
    }
    for (size_t j = 0; j < size; j++)
        product[j] = product[j] < 0x1p-515 ? 0 : product[j] * 0x1p-500;
}

static void normalise(double *row, size_t size) {
    double sum = 0;
    for (size_t j = 0; j < size; j++)
        sum += row[j];
    for (size_t j = 0; j < size; j++)
        row[j] = row[j] < LEAST_MASS ? 0 : row[j] / sum;
}

static double doubling_work(const Propagator *propagator) {
    double size = propagator->rates->size;
    return (0.25 * size + 6) * size * size * (1 + propagator->keeps_times);
}

static double levels_for(const Propagator *propagator, double span) {
    return span < propagator->shortest ? 0 : floor(log2(span) - log2(propagator->shortest)) + 1;
}

static double matrix_bytes(const Propagator *propagator, double span) {
    double size = propagator->rates->size;
    return sizeof(double) * size * size * (1 + propagator->keeps_times) *
           (levels_for(propagator, span) - fmax(0, levels_for(propagator, propagator->least) - 2));
}

double propagator_matrix_work(const Propagator *propagator, double span) {
    double made = (double)propagator->doublings.count;
    if (matrix_bytes(propagator, span) > (double)propagator->effort->left.bytes)
        return INFINITY;
    return (made > 0 ? 0
                     : propagator->rates->size * series_work(propagator, propagator->shortest)) +
           fmax(0, levels_for(propagator, span) - made) * doubling_work(propagator);
}

/* The times are shares of the span. */
static bool add_matrices(Propagator *propagator) {
    size_t size = propagator->rates->size, level = propagator->doublings.count;
    SpanMatrices made = {memory_allocate(size * size, sizeof(double)),
                         propagator->keeps_times ? memory_allocate(size * size, sizeof(double))
                                                 : NULL};
    ARRAY_PUSH(propagator->doublings, made);
    SpanMatrices *half = &propagator->doublings.items[level ? level - 1 : 0];
    double error_bound = propagator->error_bound;
    for (size_t i = 0; i < size; i++) {
        double *moves = made.moves + i * size, *times = made.times ? made.times + i * size : NULL;
        moves[i] = 1;
        if (level)
            multiply_row(half->moves + i * size, half->moves, size, moves);
        else if (!by_series(propagator, moves, propagator->shortest, times))
            return false;
        if (level && times)
            multiply_row(half->moves + i * size, half->times, size, times);
        for (size_t j = 0; level && times && j < size; j++)
            times[j] += half->times[i * size + j];
        normalise(moves, size);
        if (times)
            normalise(times, size);
        if (level && !effort_spend(propagator->effort, doubling_work(propagator) / (double)size))
            return false;
    }
    if (level && ldexp(propagator->shortest, (int)level) <= propagator->least)
        matrices_free(half);
    propagator->error_bound = error_bound + 16 * DBL_EPSILON * (double)size;
    return true;
}

/* Leaves in `span` what is less than the shortest. */
static bool by_matrices(Propagator *propagator, double *distribution, double *span, double *times) {
    size_t size = propagator->rates->size;
    for (int level = (int)levels_for(propagator, *span); level >= 0; level--) {
        double own = ldexp(propagator->shortest, level);
        if (own > *span)
            continue;
        while (propagator->doublings.count <= (size_t)level)
            if (!add_matrices(propagator))
                return false;
        SpanMatrices matrices = propagator->doublings.items[level];
        if (times)
            multiply_row(distribution, matrices.times, size, propagator->next);
        for (size_t j = 0; times && j < size; j++)
            times[j] += own * propagator->next[j];
        multiply_row(distribution, matrices.moves, size, propagator->next);
        memcpy(distribution, propagator->next, size * sizeof *distribution);
        *span -= own;
        propagator->error_bound += DBL_EPSILON * sqrt((double)size);
        propagator->effort->left.work -= (30 + 0.3 * (double)(size * size)) * (times ? 2 : 1);
    }
    return size < 100 ? effort_affords(propagator->effort, 0) : effort_spend(propagator->effort, 0);
}

static bool is_at_rest(const Sparse *rates, const double *distribution) {
    for (uint32_t i = 0; i < rates->size; i++)
        if (distribution[i] >= LEAST_MASS && rates->leaving.items[i] > 0)
            return false;
    return true;
}

bool propagator_advance(Propagator *propagator, double *distribution, double span, double *times) {
    bool rests = is_at_rest(propagator->rates, distribution);
    times = propagator->keeps_times ? times : NULL;
    for (size_t i = 0; times && rests && i < propagator->rates->size; i++)
        times[i] += span * distribution[i];
    if (rests || span == 0)
        return true;
    double by_steps = series_work(propagator, span),
           by_squaring = propagator_matrix_work(propagator, span), size = propagator->rates->size;
    bool squares = by_squaring < by_steps + propagator->series_work && 0.3 * size * size < by_steps;
    if (!effort_affords(propagator->effort, squares ? by_squaring : by_steps) ||
        (squares && !by_matrices(propagator, distribution, &span, times)))
        return false;
    uint64_t pieces = (uint64_t)ceil(propagator->rate * span / SERIES_MOST_EVENTS);
    for (uint64_t piece = 0; piece < (span > 0 && !pieces ? 1 : pieces); piece++)
        if (!by_series(propagator, distribution, span / fmax(1, (double)pieces), times))
            return false;
    return true;
}
