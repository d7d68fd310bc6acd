#include "sim/numbers/statistics/tally.h"

/* Independent partial sums, so that the processor need not wait for each addition. */
enum { PARTIAL_SUMS = 4 };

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
    double sums[PARTIAL_SUMS] = {0};
    size_t i = 0;
    for (; i + PARTIAL_SUMS <= count; i += PARTIAL_SUMS)
        for (size_t k = 0; k < PARTIAL_SUMS; k++) {
            double deviation = factor * values[i + k] - centre;
            sums[k] += squared ? deviation * deviation : deviation;
        }
    for (; i < count; i++) {
        double deviation = factor * values[i] - centre;
        sums[0] += squared ? deviation * deviation : deviation;
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Clears all but the derivatives, which are large and seldom used. */
static void begin_batch(Tally *batch, uint64_t runs) {
    memset(batch, 0, offsetof(Tally, derivatives));
    batch->runs = runs;
}

void tally_add(Tally *tally, const double *values, size_t count, Wide unit) {
    Tally batch;
    begin_batch(&batch, count);
    double largest = largest_of(values, count, &batch.hits);
    if (batch.hits) {
        int64_t exponent = wide(largest).exponent;
        exponent = exponent < -1000 ? -1000 : exponent;
        double factor = scale_by(unit.mantissa, -exponent);
        batch.has_unit = true;
        batch.exponent = exponent + unit.exponent;
        batch.largest = factor * largest;
        batch.mean = sum_about(values, count, factor, 0, false) / (double)count;
        batch.squares = sum_about(values, count, factor, batch.mean, true);
    }
    tally_merge(tally, &batch);
}

void tally_add_run(Tally *tally, Wide unit, double value, const double *derivatives,
                   unsigned count) {
    Tally batch;
    begin_batch(&batch, 1);
    double size = wide_is_zero(unit) ? 0 : value;
    for (unsigned k = 0; k < count && !wide_is_zero(unit); k++)
        size = fmax(size, fabs(derivatives[k]));
    batch.has_unit = size > 1e-300;
    batch.hits = batch.has_unit && value > 0;
    batch.exponent = batch.has_unit ? wide(size).exponent + unit.exponent : 0;
    double factor = scale_by(unit.mantissa, unit.exponent - batch.exponent);
    batch.mean = batch.largest = batch.has_unit ? factor * value : 0;
    for (; batch.derivative_count < count; batch.derivative_count++)
        batch.derivatives[batch.derivative_count] = (DerivativeMoments){
            .mean = batch.has_unit ? factor * derivatives[batch.derivative_count] : 0};
    tally_merge(tally, &batch);
}

/* The pairwise update of Chan, Golub and LeVeque (1979), in the larger of the two units. */
void tally_merge(Tally *tally, const Tally *other) {
    int64_t exponent = other->has_unit && (!tally->has_unit || other->exponent > tally->exponent)
                           ? other->exponent
                           : tally->exponent;
    double own = tally->has_unit ? scale_by(1, tally->exponent - exponent) : 0;
    double added = other->has_unit ? scale_by(1, other->exponent - exponent) : 0;
    double share = other->runs ? (double)other->runs / (double)(tally->runs + other->runs) : 0;
    double pairs = share * (double)tally->runs, gap = added * other->mean - own * tally->mean;
    for (unsigned k = 0; k < other->derivative_count; k++) {
        DerivativeMoments a = tally->derivatives[k], b = other->derivatives[k];
        double apart = added * b.mean - own * a.mean;
        tally->derivatives[k] = (DerivativeMoments){
            own * a.mean + apart * share,
            own * own * a.squares + added * added * b.squares + apart * apart * pairs,
            own * own * a.products + added * added * b.products + apart * gap * pairs};
        tally->derivative_count = k + 1;
    }
    tally->exponent = exponent;
    tally->has_unit = tally->has_unit || other->has_unit;
    tally->mean = own * tally->mean + gap * share;
    tally->squares =
        own * own * tally->squares + added * added * other->squares + gap * gap * pairs;
    tally->largest = fmax(own * tally->largest, added * other->largest);
    tally->runs += other->runs;
    tally->hits += other->hits;
    tally->steps += other->steps;
    tally->stuck += other->stuck;
    tally->unfinished += other->unfinished;
    tally->unfinished_value = wide_add(tally->unfinished_value, other->unfinished_value);
}

Wide tally_mean(const Tally *tally) {
    return wide_scaled(tally->mean, tally->exponent);
}

Wide tally_largest_excess(const Tally *tally) {
    return wide_scaled(fmax(0, tally->largest - tally->mean), tally->exponent);
}

/* Two pseudo-observations, of 0 and of twice the mean, count towards the variance. They stand for
 * paths too rare to have been drawn yet: runs that all agree then give a relative error of 1.4 /
 * runs, not 0, and otherwise the term soon becomes negligible. */
Wide tally_std_error(const Tally *tally) {
    double runs = (double)tally->runs;
    double squares = tally->squares + 2 * tally->mean * tally->mean;
    return wide_scaled(sqrt(squares / fmax(runs - 1, 1) / fmax(runs, 1)), tally->exponent);
}

Wide tally_sample_error(const Tally *tally) {
    double runs = (double)tally->runs;
    return wide_scaled(sqrt(tally->squares / fmax(runs - 1, 1) / fmax(runs, 1)), tally->exponent);
}

Wide tally_derivative_error(const Tally *tally, unsigned k, double factor) {
    DerivativeMoments derivatives = tally->derivatives[k];
    double runs = (double)tally->runs;
    double squares = fmax(0, derivatives.squares +
                                 factor * (2 * derivatives.products + factor * tally->squares)) +
                     2 * (derivatives.mean * derivatives.mean + tally->mean * tally->mean);
    return wide_scaled(sqrt(squares / fmax(runs - 1, 1) / fmax(runs, 1)), tally->exponent);
}

double tally_effective_hits(const Tally *tally) {
    double sum = tally->mean * (double)tally->runs;
    return tally->hits ? sum * sum / (tally->squares + sum * tally->mean) : 0;
}
