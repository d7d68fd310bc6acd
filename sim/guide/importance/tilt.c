/* The true value is harmonic: it equals its own mean one step on. For a tilt this is the balance
 * equation that the sum of P(x, y) exp(slopes . (y - x)) is 1. The Gauss-Newton method makes the
 * logarithm of that sum small at the sampled markings. Slopes of 0 would do so perfectly, so the
 * tilt is also held, loosely, to the level profile. */
#include "sim/guide/importance/tilt.h"

#include "model/net/firing.h"
#include "sim/numbers/linear/cholesky.h"
#include "sim/tuning/samplers.h"

typedef struct {
    const Net *net;
    const LevelProfile *profile;
    size_t width;
    double slopes[TILT_MOST_PLACES];
    double normal[TILT_MOST_PLACES * TILT_MOST_PLACES],
        right[TILT_MOST_PLACES]; /* the normal equations */
    double typical_error;        /* the geometric mean over the samples */
    Firing *firings;
} Fit;

static double dot(const double *slopes, const Tokens *marking, size_t width) {
    double sum = 0;
    for (size_t p = 0; p < width; p++)
        sum += slopes[p] * marking[p];
    return sum;
}

static void add_equation(Fit *fit, const double *gradient, double residual, double weight) {
    for (size_t i = 0; i < fit->width; i++) {
        fit->right[i] -= weight * gradient[i] * residual;
        for (size_t j = 0; j < fit->width; j++)
            fit->normal[i * fit->width + j] += weight * gradient[i] * gradient[j];
    }
}

/* Adds a marking's balance equation, and returns the logarithm of its residual's size. Where a
 * queue is empty the balance cannot hold, so a large residual gets a small weight. */
static double add_balance(Fit *fit, const Tokens *marking, double weight) {
    uint32_t count = 0;
    Error ignored;
    double gradient[TILT_MOST_PLACES] = {0}, total = 0, tilted = 0;
    if (!net_firings(fit->net, marking, fit->firings, &count, &ignored) || !count)
        return log(fit->typical_error);
    for (uint32_t i = 0; i < count; i++) {
        Arcs effect = fit->net->transitions[fit->firings[i].transition].effect;
        double rise = 0;
        for (uint32_t a = 0; a < effect.count; a++)
            rise += fit->slopes[effect.items[a].place] * effect.items[a].tokens;
        double rate = fit->firings[i].rate * exp(fmin(rise, 300));
        for (uint32_t a = 0; a < effect.count; a++)
            gradient[effect.items[a].place] += rate * effect.items[a].tokens;
        total += fit->firings[i].rate;
        tilted += rate;
    }
    for (size_t p = 0; p < fit->width; p++)
        gradient[p] /= tilted;
    double error = log(tilted / total), excess = error / (LARGE_FACTOR * fit->typical_error);
    add_equation(fit, gradient, error, weight / (1 + excess * excess));
    return log(fabs(error) + 1e-6);
}

/* Between the first half of the samples and the second, for each step of distance. */
static void add_profile_slope(Fit *fit) {
    const LevelProfile *profile = fit->profile;
    size_t half = profile->sample_distances.count / 2;
    double gradient[TILT_MOST_PLACES] = {0}, rise = 0, run = 0, residual = 0;
    for (size_t i = 0; i < 2 * half; i++) {
        double sign = i < half ? -1 : 1;
        int64_t distance = profile->sample_distances.items[i];
        rise += sign * level_profile_log_value(profile, distance);
        run -= sign * (double)distance;
        for (size_t p = 0; p < fit->width; p++)
            gradient[p] += sign * profile->samples.items[i * fit->width + p];
    }
    for (size_t p = 0; p < fit->width; p++) {
        gradient[p] /= fmax(rise, run * 1e-3);
        residual += gradient[p] * fit->slopes[p];
    }
    /* In units of the profile's rise in one step of distance. */
    double unit = rise / fmax(run, 1);
    add_equation(fit, gradient, residual - 1,
                 NEGLIGIBLE_SHARE * pow(unit * fmin(1, fit->typical_error / TILT_ROUGH_ERROR), 2));
}

static bool improve(Fit *fit, bool first) {
    size_t count = fit->profile->sample_distances.count;
    memset(fit->normal, 0, sizeof fit->normal);
    memset(fit->right, 0, sizeof fit->right);
    size_t stride = 1 + count / TILT_FITTED_SAMPLES, used = (count + stride - 1) / stride;
    double log_error = 0;
    for (size_t i = 0; !first && i < count; i += stride)
        log_error +=
            add_balance(fit, fit->profile->samples.items + i * fit->width, 1 / (double)used);
    add_profile_slope(fit);
    fit->typical_error = exp(log_error / (double)used);
    double trace = 0;
    for (size_t p = 0; p < fit->width; p++)
        trace += fit->normal[p * fit->width + p];
    for (size_t p = 0; p < fit->width; p++)
        fit->normal[p * fit->width + p] += TILT_DAMPING * trace / (double)fit->width;
    if (!(trace > 0 && isfinite(trace)) || !cholesky_solve(fit->normal, fit->right, fit->width))
        return false;
    double longest = 1;
    for (size_t p = 0; !first && p < fit->width; p++)
        longest = fmax(longest, fabs(fit->right[p]));
    for (size_t p = 0; p < fit->width; p++)
        fit->slopes[p] += fit->right[p] / longest;
    return isfinite(longest);
}

/* For samples `from` to `to`: the factor by which their mean tilt must be multiplied to meet the
 * level profile. */
static void add_factor(Tilt *tilt, const LevelProfile *profile, size_t from, size_t to) {
    Wide sum = WIDE_ZERO;
    double distance = 0;
    for (size_t i = from; i < to; i++) {
        sum = wide_add(
            sum, wide_exp(dot(tilt->slopes, profile->samples.items + i * tilt->width, tilt->width) -
                          level_profile_log_value(profile, profile->sample_distances.items[i])));
        distance += (double)profile->sample_distances.items[i] / (double)(to - from);
    }
    ProfilePoint point = {llround(distance), log((double)(to - from)) - wide_log(sum)};
    size_t count = tilt->factors.points.count;
    if (!count || point.distance < tilt->factors.points.items[count - 1].distance)
        ARRAY_PUSH(tilt->factors.points, point);
}

/* The factor changes most near the start and near the goal, so there it is taken from the fewest.
 */
static void find_factors(Tilt *tilt, const LevelProfile *profile) {
    size_t count = profile->sample_distances.count;
    for (size_t from = 0, to = 0; from < count; from = to) {
        size_t size = from < (count - from) / 2 ? from : (count - from) / 2;
        to = from + (size > TILT_SAMPLES_PER_FACTOR ? size : TILT_SAMPLES_PER_FACTOR);
        to = to + TILT_SAMPLES_PER_FACTOR / 2 > count ? count : to;
        add_factor(tilt, profile, from, to);
    }
}

Tilt tilt_fit(const Problem *problem, const LevelProfile *profile) {
    size_t width = problem->net->place_count, count = profile->sample_distances.count;
    Tilt tilt = {.width = (uint32_t)width};
    if (width > TILT_MOST_PLACES || count < 2 || !profile->points.count)
        return tilt;
    Fit *fit = memory_allocate(1, sizeof *fit);
    *fit = (Fit){problem->net, profile, width, .typical_error = 1,
                 .firings = memory_allocate(problem->net->transition_count, sizeof(Firing))};
    bool sound = true;
    for (unsigned i = 0; sound && i < TILT_ITERATIONS; i++)
        sound = improve(fit, i == 0);
    if (sound) {
        tilt.slopes = memory_duplicate(fit->slopes, width, sizeof(double));
        find_factors(&tilt, profile);
    }
    memory_free(fit->firings);
    memory_free(fit);
    return tilt;
}

void tilt_free(Tilt *tilt) {
    memory_free(tilt->slopes);
    level_profile_free(&tilt->factors);
    tilt->slopes = NULL;
}

double tilt_log_value(const Tilt *tilt, const Tokens *marking, int64_t distance) {
    int64_t farthest = tilt->factors.points.items->distance;
    return fmin(0,
                level_profile_log_value(&tilt->factors, distance < farthest ? distance : farthest) +
                    dot(tilt->slopes, marking, tilt->width));
}
