#include "sim/guide/learning/regression.h"

#include "model/base/memory.h"
#include "sim/numbers/linear/cholesky.h"
#include "sim/tuning/samplers.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_ITERATIONS = 40 };
static const double LONGEST_STEP = 2, TOLERANCE = 0.01;

typedef struct {
    Regression *regression;
    const double *features;
    size_t width;
    double *slopes, *step, *hessian; /* the last is factorised */
    double *changes;
} Newton;

static double dot(const double *a, const double *b, size_t width) {
    double sum = 0;
    for (size_t i = 0; i < width; i++)
        sum += a[i] * b[i];
    return sum;
}

static double deviance_gain(double count, double expected, double change) {
    return expected > 0 ? 2 * (count * change - expected * expm1(change)) : 0;
}

/* Returns whether another step is worth while. */
static bool newton_step(Newton *newton) {
    const Regression *regression = newton->regression;
    size_t width = newton->width;
    memset(newton->hessian, 0, width * width * sizeof(double));
    for (size_t i = 0; i < width; i++) {
        newton->step[i] = -FIT_RIDGE * newton->slopes[i];
        newton->hessian[i * width + i] = FIT_RIDGE;
    }
    for (size_t row = 0; row < regression->rows; row++) {
        const double *features = newton->features + row * width;
        double expected = regression->expected[row] * exp(newton->changes[row]);
        for (size_t i = 0; expected > 0 && i < width; i++) {
            newton->step[i] += (regression->counts[row] - expected) * features[i];
            for (size_t j = 0; features[i] != 0 && j <= i; j++)
                newton->hessian[i * width + j] += expected * features[i] * features[j];
        }
    }
    if (!cholesky_solve(newton->hessian, newton->step, width))
        return false;
    double longest = 0;
    for (size_t row = 0; row < regression->rows; row++)
        if (regression->expected[row] > 0)
            longest = fmax(longest, fabs(dot(newton->features + row * width, newton->step, width)));
    for (size_t i = 0; i < width; i++)
        newton->slopes[i] += newton->step[i] * fmin(1, LONGEST_STEP / longest);
    for (size_t row = 0; row < regression->rows; row++)
        newton->changes[row] = dot(newton->features + row * width, newton->slopes, width);
    return longest > TOLERANCE;
}

/* About the number of directions on which the rows, and not the ridge, have the last word. */
static double degrees_of_freedom(const Newton *newton) {
    double freedom = 0;
    for (size_t i = 0; i < newton->width; i++) {
        double pivot = newton->hessian[i * newton->width + i];
        freedom += pivot * pivot > 1 ? 1 : pivot * pivot;
    }
    return freedom;
}

static void apply(Regression *regression, size_t row, double change) {
    regression->changes[row] += change;
    regression->expected[row] *= exp(change);
}

double regression_along(Regression *regression, const double *features, size_t width) {
    if (!width)
        return 0;
    double *memory = memory_allocate(width * (width + 2) + regression->rows, sizeof *memory);
    Newton newton = {regression,
                     features,
                     width,
                     memory,
                     memory + width,
                     memory + 2 * width,
                     memory + width * (width + 2)};
    unsigned iterations = 1;
    while (newton_step(&newton) && iterations < MOST_ITERATIONS)
        iterations++;
    double entries = (double)(width * width);
    regression->work += iterations * (300 + (30 + entries / 4) * (double)regression->rows +
                                      entries * (double)(width + 10));
    double gain = 0, noise = degrees_of_freedom(&newton) + FIT_NOISE;
    for (size_t row = 0; row < regression->rows; row++)
        gain +=
            deviance_gain(regression->counts[row], regression->expected[row], newton.changes[row]);
    for (size_t row = 0; gain > noise && row < regression->rows; row++)
        apply(regression, row, newton.changes[row] * (1 - noise / gain));
    for (size_t i = 0; gain > noise && regression->slopes && i < width; i++)
        regression->slopes[i] += newton.slopes[i] * (1 - noise / gain);
    memory_free(memory);
    return gain > noise ? gain - noise : 0;
}

/* For one factor of its own. Returns the gain. */
static double change_alone(double count, double expected, double *change) {
    *change = 0;
    if (!(expected > 0) || (count - expected) * (count - expected) < expected)
        return 0;
    /* Half a firing more keeps a factor from 0. */
    double whole = log((count < expected ? fmin(count + 0.5, expected) : count) / expected);
    double gain = deviance_gain(count, expected, whole);
    *change = gain > FIT_NOISE ? whole * (1 - FIT_NOISE / gain) : 0;
    return fmax(0, gain - FIT_NOISE);
}

double regression_by_rows(Regression *regression) {
    double total = 0, change = 0;
    for (size_t row = 0; row < regression->rows; row++) {
        total += change_alone(regression->counts[row], regression->expected[row], &change);
        if (change != 0)
            apply(regression, row, change);
    }
    return total;
}

double regression_by_groups(Regression *regression, const unsigned *groups, unsigned count) {
    double total = 0, change = 0;
    for (unsigned group = 1; group <= count; group++) {
        double counted = 0, expected = 0;
        for (size_t row = 0; row < regression->rows; row++) {
            counted += groups[row] == group ? regression->counts[row] : 0;
            expected += groups[row] == group ? regression->expected[row] : 0;
        }
        total += change_alone(counted, expected, &change);
        for (size_t row = 0; change != 0 && row < regression->rows; row++)
            if (groups[row] == group)
                apply(regression, row, change);
    }
    return total;
}
