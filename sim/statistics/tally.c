#include "sim/statistics/tally.h"

/* Sums go side by side, so that the processor need not wait for each addition. */
enum { SIDE_BY_SIDE = 4 };

static double scale_by(double value, int64_t exponent) {
    return wide_double(wide_scaled(value, exponent));
}

static double largest_of(const double *values, size_t count, uint64_t *hits) {
    double largest = 0;
    uint64_t positive = 0;
#pragma omp simd reduction(max : largest) reduction(+ : positive)
    for (size_t i = 0; i < count; i++) {
        largest = values[i] > largest ? values[i] : largest;
        positive += values[i] > 0;
    }
    *hits = positive;
    return largest;
}

/* The sum of (factor * value - centre), or of its squares. */
static inline double sum_about(const double *values, size_t count, double factor, double centre,
                               bool squared) {
    double sums[SIDE_BY_SIDE] = {0};
    size_t i = 0;
    for (; i + SIDE_BY_SIDE <= count; i += SIDE_BY_SIDE)
        for (size_t k = 0; k < SIDE_BY_SIDE; k++) {
            double deviation = factor * values[i + k] - centre;
            sums[k] += squared ? deviation * deviation : deviation;
        }
    for (; i < count; i++) {
        double deviation = factor * values[i] - centre;
        sums[0] += squared ? deviation * deviation : deviation;
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void tally_add(Tally *tally, const double *values, size_t count, Wide unit) {
    Tally batch = {.runs = count};
    double largest = largest_of(values, count, &batch.hits);
    if (batch.hits) {
        int64_t exponent = wide(largest).exponent;
        exponent = exponent < -1000 ? -1000 : exponent;
        double factor = scale_by(unit.mantissa, -exponent);
        batch.exponent = exponent + unit.exponent;
        batch.largest = factor * largest;
        batch.mean = sum_about(values, count, factor, 0, false) / (double)count;
        batch.squares = sum_about(values, count, factor, batch.mean, true);
    }
    tally_merge(tally, &batch);
}

static void change_unit(Tally *tally, int64_t exponent) {
    int64_t shift = tally->exponent - exponent;
    tally->mean = scale_by(tally->mean, shift);
    tally->largest = scale_by(tally->largest, shift);
    tally->squares = scale_by(tally->squares, 2 * shift);
    tally->exponent = exponent;
}

/* The pairwise update of Chan, Golub and LeVeque (1979). */
void tally_merge(Tally *tally, const Tally *other) {
    Tally added = *other;
    if (added.hits && (!tally->hits || added.exponent > tally->exponent))
        change_unit(tally, added.exponent);
    else
        change_unit(&added, tally->exponent);
    if (added.runs) {
        double share = (double)added.runs / (double)(tally->runs + added.runs);
        double gap = added.mean - tally->mean;
        tally->squares += added.squares + gap * gap * share * (double)tally->runs;
        tally->mean += gap * share;
    }
    tally->largest = fmax(tally->largest, added.largest);
    tally->runs += added.runs;
    tally->hits += added.hits;
    tally->steps += added.steps;
    tally->unfinished += added.unfinished;
    tally->unfinished_value = wide_add(tally->unfinished_value, added.unfinished_value);
}

Wide tally_mean(const Tally *tally) {
    return wide_scaled(tally->mean, tally->exponent);
}

Wide tally_largest_excess(const Tally *tally) {
    return wide_scaled(fmax(0, tally->largest - tally->mean), tally->exponent);
}

/* Two runs that were never made, of 0 and of twice the mean, count towards the variance. They stand
 * for paths too rare to have been drawn yet: runs that all agree then give an error of 1.4 / runs,
 * not 0, and elsewhere the term soon fades. */
Wide tally_std_error(const Tally *tally) {
    double runs = (double)tally->runs;
    double squares = tally->squares + 2 * tally->mean * tally->mean;
    return wide_scaled(sqrt(squares / fmax(runs - 1, 1) / fmax(runs, 1)), tally->exponent);
}

double tally_effective_hits(const Tally *tally) {
    double sum = tally->mean * (double)tally->runs;
    return tally->hits ? sum * sum / (tally->squares + sum * tally->mean) : 0;
}
