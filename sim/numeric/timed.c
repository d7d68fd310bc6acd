#include "sim/numeric/timed.h"

#include "sim/numeric/dense.h"
#include "sim/numeric/uniform.h"

#include <float.h>

enum { SERIES_TERMS = 170 }; /* 1 / 170! is the last that a double holds */

static void step_all(const Process *process, double rate, double *values, double *scratch) {
    for (uint32_t i = 0; i < process->size; i++)
        scratch[i] = uniform_step(process, rate, i, values);
    memcpy(values, scratch, process->size * sizeof *values);
}

/* The Poisson mixture of the chance to be down after k steps; if `averaged`, of the mean of those
 * chances up to k, since k events cut the horizon into k + 1 parts of equal mean. */
static bool by_steps(const Process *process, double horizon, bool averaged, Effort *effort,
                     Figure *figure) {
    double rate = uniform_rate(process), so_far = 0;
    double *values = down_indicator(process), *scratch = allocate(process->size, sizeof *scratch);
    Poisson poisson = poisson_start(rate * horizon);
    Wide sum = WIDE_ZERO;
    bool solved = true;
    while (solved) {
        double now = mean_at_start(process, values);
        so_far += now;
        sum = wide_add(sum,
                       wide_times(poisson.weight, averaged ? so_far / (poisson.count + 1) : now));
        if (poisson_is_spent(&poisson, sum))
            break;
        step_all(process, rate, values, scratch);
        poisson_advance(&poisson);
        solved = effort_spend(effort, 60 + uniform_step_work(process));
    }
    *figure = (Figure){wide_divide(sum, poisson.total), 16 * DBL_EPSILON * poisson.count};
    free(values);
    free(scratch);
    return solved;
}

/* From each state, the share of a short span that is spent down. The caller frees it. */
static double *short_shares(const Process *process, double span) {
    size_t size = process->size;
    double rate = uniform_rate(process), weight = exp(-rate * span);
    double *values = down_indicator(process), *shares = allocate(3 * size, sizeof *shares);
    double *so_far = shares + size;
    for (unsigned k = 0; k < SERIES_TERMS && weight > 0; k++) {
        for (size_t i = 0; i < size; i++) {
            so_far[i] += values[i];
            shares[i] += weight * so_far[i] / (k + 1);
        }
        step_all(process, rate, values, so_far + size);
        weight *= rate * span / (k + 1);
    }
    free(values);
    return shares;
}

/* The mean of `values` one span after each state. */
static void look_ahead(const Dense *dense, const double *values, double *ahead) {
    for (size_t i = 0; i < dense->size; i++) {
        ahead[i] = 0;
        for (size_t j = 0; j < dense->size; j++)
            ahead[i] += dense->entries[i * dense->size + j] * values[j];
    }
}

/* The share of a doubled span is the mean of the shares of its halves. */
static bool by_squaring(const Process *process, double horizon, int doublings, bool averaged,
                        Effort *effort, Figure *figure) {
    double span = ldexp(horizon, -doublings), *ahead = allocate(process->size, sizeof *ahead);
    double *values = averaged ? short_shares(process, span) : down_indicator(process);
    Dense dense;
    bool solved = dense_start(&dense, process, span, effort);
    for (int k = 0; solved && k < doublings; k++) {
        look_ahead(&dense, values, ahead);
        for (size_t i = 0; averaged && i < dense.size; i++)
            values[i] = (values[i] + ahead[i]) / 2;
        dense_double(&dense);
        solved = effort_spend(effort, dense_double_work(process));
    }
    look_ahead(&dense, values, ahead);
    *figure = (Figure){wide(mean_at_start(process, averaged ? values : ahead)),
                       16 * DBL_EPSILON * process->size * (doublings + 1)};
    dense_free(&dense);
    free(values);
    free(ahead);
    return solved;
}

static bool chance_down(const Process *process, double horizon, bool averaged, Effort *effort,
                        Figure *figure) {
    double events = uniform_rate(process) * horizon;
    int doublings = events > 1 ? ilogb(events) + 1 : 0;
    double stepping = poisson_length(events) * (60 + uniform_step_work(process));
    double squaring = dense_start_work(process) + doublings * dense_double_work(process);
    if (squaring < stepping && dense_bytes(process) <= (double)effort->left.bytes)
        return effort_affords(effort, squaring) &&
               by_squaring(process, horizon, doublings, averaged, effort, figure);
    return effort_affords(effort, stepping) && by_steps(process, horizon, averaged, effort, figure);
}

/* There is some downtime if a state that is down is ever entered. */
static bool any_downtime(const Process *process, double horizon, Effort *effort, Figure *figure) {
    Process stopped = *process;
    MatrixRow *rows = duplicate(process->rates.rows.items, process->size, sizeof *rows);
    for (uint32_t i = 0; i < process->size; i++)
        if (process->down[i])
            rows[i] = (MatrixRow){0};
    stopped.rates.rows.items = rows;
    bool solved = chance_down(&stopped, horizon, false, effort, figure);
    free(rows);
    return solved;
}

/* Fills in `now`, whose k-th row holds each state's chance to take k + 1 steps down before m + 1
 * steps up, from the same for m - 1, which is NULL for m = 0. Returns the sum over k, from the
 * start, with the Poisson weights of `down`. */
static Wide race(const Process *process, const double rates[2], size_t rows, const double *before,
                 double *now, Poisson down) {
    size_t size = process->size;
    Wide sum = WIDE_ZERO;
    for (size_t k = 0; k < rows; k++) {
        double *row = now + k * size;
        for (uint32_t i = 0; i < size; i++)
            if (process->down[i])
                row[i] = k ? uniform_step(process, rates[1], i, row - size) : 1;
            else
                row[i] = before ? uniform_step(process, rates[0], i, before + k * size) : 0;
        sum = wide_add(sum, wide_times(down.weight, mean_at_start(process, row)));
        poisson_advance(&down);
    }
    return wide_divide(sum, down.total);
}

/* The downtime passes D if it gets there before the uptime gets to T - D. Each of the two clocks
 * has a Poisson stream of its own, so this is a race between two independent numbers of steps
 * (after Sericola 1990). The chance falls with the steps down, so cutting those off costs a share
 * only. */
static bool downtime_over(const Process *process, const Measure *measure, Effort *effort,
                          Figure *figure) {
    double rates[2] = {0, 0};
    for (uint32_t i = 0; i < process->size; i++)
        rates[process->down[i]] =
            fmax(rates[process->down[i]], uniform_rate_above(process->rates.rows.items[i].leaving));
    Poisson up = poisson_start(rates[0] * (measure->horizon - measure->downtime));
    Poisson down = poisson_start(rates[1] * measure->downtime);
    double length = ceil(poisson_length(down.mean));
    double work = length * (20 + uniform_step_work(process));
    if (!effort_affords(effort, work * poisson_length(up.mean)) ||
        !effort_holds(effort, 2 * length * process->size * sizeof(double)))
        return false;
    size_t rows = (size_t)length, cells = rows * process->size;
    double *tables = allocate(2 * cells, sizeof *tables);
    Wide sum = WIDE_ZERO;
    bool solved = true;
    for (size_t m = 0; solved; m++) {
        const double *before = m ? tables + (m - 1) % 2 * cells : NULL;
        Wide chance = race(process, rates, rows, before, tables + m % 2 * cells, down);
        sum = wide_add(sum, wide_multiply(up.weight, chance));
        if (poisson_is_spent(&up, sum))
            break;
        poisson_advance(&up);
        solved = effort_spend(effort, work);
    }
    *figure = (Figure){wide_divide(sum, up.total), 16 * DBL_EPSILON * (up.count + length)};
    free(tables);
    return solved;
}

double timed_loss(double steps) {
    return 1e-298 * (steps + 1);
}

bool timed_is_in_range(Wide value, double lost, Effort *effort) {
    return !wide_less(value, wide(1e11 * lost)) ||
           effort_refuse(effort, "the value is too small for the numerical solver of a measure "
                                 "with a horizon, which ends near 1e-280");
}

bool timed_solve(const Process *process, const Measure *measure, Effort *effort, Figure *figure,
                 double *lost) {
    bool over = measure->kind == MEASURE_DOWNTIME_OVER, possible = false;
    for (uint32_t i = 0; i < process->size; i++)
        possible = possible || process->down[i];
    *figure = (Figure){0};
    *lost = 0;
    if (!possible || (over && measure->downtime >= measure->horizon))
        return true;
    double events = uniform_rate(process) * measure->horizon;
    if (!isfinite(events))
        return effort_affords(effort, INFINITY);
    if (measure->horizon > 0)
        *lost = timed_loss(events);
    if (!over)
        return chance_down(process, measure->horizon,
                           measure->kind == MEASURE_INTERVAL_UNAVAILABILITY, effort, figure);
    return measure->downtime > 0 ? downtime_over(process, measure, effort, figure)
                                 : any_downtime(process, measure->horizon, effort, figure);
}
