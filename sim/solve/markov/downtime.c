#include "sim/solve/markov/downtime.h"

#include "sim/solve/markov/uniformisation.h"

#include <float.h>

/* Fills in `now`, whose k-th row holds each state's probability of taking k + 1 steps down before m
 * + 1 steps up, from the same for m - 1, which is NULL for m = 0. Returns the sum over k, from the
 * start, with the Poisson weights of `down`. */
static Wide race(const Ctmc *ctmc, const double rates[2], size_t rows, const double *before,
                 double *now, Poisson down) {
    size_t size = ctmc->size;
    Wide sum = WIDE_ZERO;
    for (size_t k = 0; k < rows; k++) {
        double *row = now + k * size;
        for (uint32_t i = 0; i < size; i++)
            if (ctmc->down.items[i])
                row[i] = k ? uniformisation_step(&ctmc->rates, rates[1], i, row - size) : 1;
            else
                row[i] =
                    before ? uniformisation_step(&ctmc->rates, rates[0], i, before + k * size) : 0;
        sum = wide_add(sum, wide_times(down.weight, ctmc_mean_at_start(ctmc, row)));
        poisson_advance(&down);
    }
    return wide_divide(sum, down.total);
}

/* The downtime passes D if it gets there before the uptime gets to T - D. Each of the two clocks
 * has a Poisson stream of its own, so this is a race between two independent numbers of steps
 * (after Sericola 1990). The probability falls with the steps down, so truncating those causes only
 * a small relative error. */
bool downtime_solve(const Ctmc *ctmc, const Measure *measure, Effort *effort,
                    SolvedValue *solution) {
    double rates[2] = {0, 0};
    for (uint32_t i = 0; i < ctmc->size; i++)
        rates[ctmc->down.items[i]] = fmax(rates[ctmc->down.items[i]],
                                          uniformisation_rate_above(ctmc->rates.leaving.items[i]));
    Poisson up = poisson_start(rates[0] * (measure->horizon - measure->downtime));
    Poisson down = poisson_start(rates[1] * measure->downtime);
    double length = ceil(poisson_length(down.mean));
    double work = length * (20 + uniformisation_step_work(&ctmc->rates));
    if (!effort_affords(effort, work * poisson_length(up.mean)) ||
        !effort_holds(effort, 2 * length * ctmc->size * sizeof(double)))
        return false;
    size_t rows = (size_t)length, cells = rows * ctmc->size;
    double *tables = memory_allocate(2 * cells, sizeof *tables);
    Wide sum = WIDE_ZERO;
    bool solved = true;
    for (size_t m = 0; solved; m++) {
        const double *before = m ? tables + (m - 1) % 2 * cells : NULL;
        Wide probability = race(ctmc, rates, rows, before, tables + m % 2 * cells, down);
        sum = wide_add(sum, wide_multiply(up.weight, probability));
        if (poisson_tail_is_negligible(&up, sum, 1e-14))
            break;
        poisson_advance(&up);
        solved = effort_spend(effort, work);
    }
    *solution = (SolvedValue){wide_divide(sum, up.total), 16 * DBL_EPSILON * (up.count + length)};
    memory_free(tables);
    return solved;
}
