#include "sim/solve/markov/downtime.h"

#include "sim/solve/markov/uniformisation.h"

#include <float.h>

/* The k-th row of the table for m holds each state's probability of taking k + 1 steps down before
 * m + 1 steps up. Only the last two tables are kept. */
typedef struct {
    const Ctmc *ctmc;
    double rates[2]; /* up and down */
    size_t rows;
    double *tables;
    double *weights; /* of so many steps down */
    Poisson up;
} DowntimeRace;

/* The term is the sum over k, from the start, with the Poisson weights of the steps down. */
static SeriesState add_term(void *context, uint64_t m) {
    DowntimeRace *race = context;
    const Ctmc *ctmc = race->ctmc;
    size_t size = ctmc->size, cells = race->rows * size;
    double *row = race->tables + m % 2 * cells;
    const double *before = race->tables + (m + 1) % 2 * cells;
    double term = 0;
    for (size_t k = 0; k < race->rows; k++, row += size, before += size) {
        for (uint32_t i = 0; i < size; i++)
            if (ctmc->down.items[i])
                row[i] = k ? uniformisation_step(&ctmc->rates, race->rates[1], i, row - size) : 1;
            else
                row[i] = m ? uniformisation_step(&ctmc->rates, race->rates[0], i, before) : 0;
        term += race->weights[k] * ctmc_mean_at_start(ctmc, row);
    }
    return poisson_add(&race->up, term, 1e-14) ? SERIES_IS_COMPLETE : SERIES_GOES_ON;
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
    double down = rates[1] * measure->downtime, length = ceil(poisson_length(down));
    double work = length * (20 + uniformisation_step_work(&ctmc->rates));
    if (!effort_affords(effort, work * poisson_length(up.mean)) ||
        !effort_holds(effort, 2 * length * ctmc->size * sizeof(double)))
        return false;
    DowntimeRace race = {ctmc,
                         {rates[0], rates[1]},
                         (size_t)length,
                         memory_allocate(2 * (size_t)length * ctmc->size, sizeof(double)),
                         poisson_weights(down, (size_t)length),
                         up};
    bool solved = uniformise(add_term, &race, work, effort);
    *solution = (SolvedValue){poisson_value(&race.up), 16 * DBL_EPSILON * (race.up.count + length)};
    memory_free(race.tables);
    memory_free(race.weights);
    return solved;
}
