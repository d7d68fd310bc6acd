#include "sim/guide/learning/window_fit.h"

#include "sim/guide/learning/regression.h"

typedef struct {
    const Batch *batch;
    const float *entries;
    size_t bands, width; /* of an entry */
    double log_unit;     /* of a count: the value that is worth one independent run */
    double *counts, *features, *centre;
    Regression regression;
} WindowFit;

static const float *entry_of(const WindowFit *fit, size_t run, uint32_t band) {
    return fit->entries + (run * fit->bands + band) * fit->width;
}

/* Makes `expected` the runs' weights times their values by the row, after setting its intercept so
 * that they add up as the counts do. Returns false if no run that hit has entered the band. */
static bool expect(WindowFit *fit, uint32_t band, double *row) {
    double *expected = fit->regression.expected, greatest = -INFINITY, sum = 0, counted = 0;
    for (size_t i = 0; i < fit->batch->count; i++) {
        const float *entry = entry_of(fit, i, band);
        expected[i] = fit->batch->runs[i].log_rate + entry[0];
        for (size_t k = 1; k < fit->width; k++)
            expected[i] += row[k] * entry[k];
        greatest = fmax(greatest, expected[i]);
        counted += isfinite(entry[0]) ? fit->counts[i] : 0;
    }
    if (!(counted > 0))
        return false;
    for (size_t i = 0; i < fit->batch->count; i++)
        sum += expected[i] = exp(expected[i] - greatest);
    for (size_t i = 0; i < fit->batch->count; i++)
        expected[i] *= counted / sum;
    row[0] = log(counted / sum) - greatest + fit->log_unit;
    return true;
}

/* The tokens are taken about their mean over the hits, so that the first feature, 1, stands apart.
 */
static void set_features(WindowFit *fit, uint32_t band) {
    double counted = 0;
    memset(fit->centre, 0, fit->width * sizeof(double));
    for (size_t i = 0; i < fit->batch->count; i++) {
        const float *entry = entry_of(fit, i, band);
        double count = isfinite(entry[0]) ? fit->counts[i] : 0;
        for (size_t k = 1; k < fit->width; k++)
            fit->centre[k] += count * entry[k];
        counted += count;
    }
    for (size_t i = 0; i < fit->batch->count; i++)
        for (size_t k = 0; k < fit->width; k++)
            fit->features[i * fit->width + k] =
                k ? entry_of(fit, i, band)[k] - fit->centre[k] / counted : 1;
}

/* Each band starts from the slopes of the one nearer the goal. */
static void fit_bands(WindowFit *fit, double *window, double log_mean) {
    double *row = memory_allocate(fit->width, sizeof *row);
    for (uint32_t band = 1; band < fit->bands; band++) {
        window[band * fit->width] = NAN;
        if (!expect(fit, band, row))
            continue;
        set_features(fit, band);
        fit->regression.slopes = row;
        regression_along(&fit->regression, fit->features, fit->width);
        expect(fit, band, row);
        memcpy(window + band * fit->width, row, fit->width * sizeof *row);
        window[band * fit->width] -= log_mean;
    }
    memory_free(row);
}

/* Returns the logarithm of the mean value of a run that gets anywhere, without its factor for where
 * it began. */
static double set_counts(WindowFit *fit) {
    const Batch *batch = fit->batch;
    double greatest = -INFINITY, sum = 0, squares = 0, rates = 0;
    for (size_t i = 0; i < batch->count; i++)
        greatest = fmax(greatest, batch->runs[i].result.log_value);
    for (size_t i = 0; i < batch->count; i++) {
        double count = fit->counts[i] = exp(batch->runs[i].result.log_value - greatest);
        sum += count;
        squares += count * count;
        rates += isfinite(batch->runs[i].result.score) ? exp(batch->runs[i].log_rate) : 0;
    }
    for (size_t i = 0; i < batch->count; i++)
        fit->counts[i] *= sum / squares;
    fit->log_unit = greatest - log(sum / squares);
    return greatest + log(sum / rates);
}

bool window_fit(TiltedStratum *stratum, Batch *batch, Lesson lesson, Error *error) {
    size_t bands = stratum->tilting.inner_bands, width = stratum_entry_width(stratum),
           runs = batch->count;
    Arena arena = {0};
    lesson.entries = arena_allocate(&arena, runs * bands * width, sizeof(float));
    for (size_t i = 0; i < runs * bands; i++)
        lesson.entries[i * width] = -INFINITY;
    bool sound = batch_pass(batch, lesson, INFINITY, error);
    if (sound) {
        WindowFit fit = {batch,
                         lesson.entries,
                         bands,
                         width,
                         .counts = arena_allocate(&arena, runs, sizeof(double)),
                         .features = arena_allocate(&arena, runs * width, sizeof(double)),
                         .centre = arena_allocate(&arena, width, sizeof(double))};
        fit.regression =
            (Regression){runs, fit.counts, arena_allocate(&arena, runs, sizeof(double)),
                         .changes = arena_allocate(&arena, runs, sizeof(double))};
        stratum->window = memory_allocate(bands * width, sizeof(double));
        fit_bands(&fit, stratum->window, set_counts(&fit));
        batch->work += fit.regression.work;
    }
    arena_release(&arena);
    return sound;
}
