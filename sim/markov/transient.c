#include "sim/markov/transient.h"

#include "model/base/tuning.h"
#include "sim/markov/downtime.h"
#include "sim/markov/propagator.h"
#include "sim/markov/steps.h"
#include "sim/markov/uniformisation.h"

#include <float.h>

/* Uniformisation backwards from the horizon. The terms are the mean value after k steps; or, if it
 * stops where it is down, the probability of getting there by step k and no sooner. */
typedef struct {
    const Ctmc *ctmc;

    double horizon;
    bool stops, averaged;
    double rate;
    double rounding; /* the relative error of one step */
    Wide sum;        /* of the terms before this one, with their Poisson weights */
    double so_far;   /* the sum of the terms before this one */
} Stepping;

/* The answer, if from step k on each term is `ratio` times the one before, and all the Poisson
 * weight lies past k. */
static double continued(const Stepping *stepping, double term, double k, double ratio) {
    double events = stepping->rate * stepping->horizon,
           growth = events * (ratio - 1) - k * log(ratio);
    if (!stepping->stops && !stepping->averaged)
        return term * exp(growth);
    double sum =
        stepping->so_far + term * ((ratio == 1 ? events - k : expm1(growth) / (ratio - 1)) +
                                   (stepping->stops ? exp(growth) : 0));
    return stepping->stops ? sum : sum / events;
}

/* Each later term lies between the geometric series of the least and the greatest ratio of a
 * state's term to the one before; and between the least and the greatest term of any state. Returns
 * whether that leaves no more doubt than the tolerance, or than rounding does. */
static bool has_settled(const Stepping *stepping, const double *before, const double *now, double k,
                        double tolerance, SolvedValue *solution) {
    double least = INFINITY, greatest = 0, lowest = INFINITY, highest = 0,
           events = stepping->rate * stepping->horizon;
    for (uint32_t i = 0; i < stepping->ctmc->size; i++) {
        if (i >= SINKS || stepping->ctmc->reached[i]) {
            lowest = now[i] < lowest ? now[i] : lowest;
            highest = now[i] > highest ? now[i] : highest;
        }
        if (now[i] > 0 || before[i] > 0) {
            least = now[i] / before[i] < least ? now[i] / before[i] : least;
            greatest = now[i] / before[i] > greatest ? now[i] / before[i] : greatest;
        }
    }
    double term = ctmc_mean_at_start(stepping->ctmc, now), low = continued(stepping, lowest, k, 1),
           high = continued(stepping, highest, k, 1);
    if (k > events - 10 * sqrt(events))
        return false;
    if (least <= greatest && k < events * least - 10 * sqrt(events))
        low = fmax(low, continued(stepping, term, k, least * (1 - stepping->rounding)));
    if (greatest > 0 && k < events * greatest - 10 * sqrt(events))
        high = fmin(high, continued(stepping, term, k, greatest * (1 + stepping->rounding)));
    high += wide_double(wide_multiply(stepping->sum, wide_exp(-events)));
    double error = (high - low) / (high + low);
    *solution = (SolvedValue){wide((low + high) / 2), fabs(error) + 2 * stepping->rounding * k};
    return error <= fmax(tolerance, fmin(4 * stepping->rounding * events, EXACT_MOST_ERROR));
}

/* The Poisson mixture of the terms, or of their sums; if averaged, of their means, since k events
 * cut the horizon into k + 1 parts of equal mean. `*ended` tells whether `work` was enough. */
static bool by_uniformisation(Stepping stepping, double work, Effort *effort, SolvedValue *solution,
                              bool *ended) {
    const Ctmc *ctmc = stepping.ctmc;
    Steps steps = steps_new(&ctmc->rates, stepping.rate, stepping.stops ? ctmc->down.items : NULL,
                            effort->threads);
    double *vectors = memory_allocate(2 * (size_t)steps.size, sizeof *vectors), *now = vectors,
           *before = vectors + steps.size;
    for (uint32_t i = 0; i < ctmc->size; i++)
        now[i] = ctmc->down.items[i];
    Poisson poisson = poisson_start(stepping.rate * stepping.horizon);

    bool sound = true;
    for (double next_look = SETTLING_STEPS;
         sound && !*ended && poisson.count * steps_work(&ctmc->rates) < work;) {
        double term = ctmc_mean_at_start(ctmc, now), *emptied = before;
        stepping.so_far += term;
        stepping.sum = wide_add(
            stepping.sum,
            wide_times(poisson.weight, stepping.stops      ? stepping.so_far
                                       : stepping.averaged ? stepping.so_far / (poisson.count + 1)
                                                           : term));
        *ended = poisson_tail_is_negligible(&poisson, stepping.sum, effort->tolerance / 1000);
        if (*ended) {
            *solution =
                (SolvedValue){wide_divide(stepping.sum, poisson.total),
                              effort->tolerance / 1000 + 2 * stepping.rounding * poisson.count};
            break;
        }
        before = now;
        steps_take(&steps, before, now = emptied);
        poisson_advance(&poisson);
        sound = effort_spend(effort, steps_work(&ctmc->rates));
        if (poisson.count >= next_look) {
            *ended =
                has_settled(&stepping, before, now, poisson.count, effort->tolerance, solution);
            next_look += SETTLING_STEPS + SETTLING_SHARE * next_look;
        }
    }
    steps_free(&steps);
    free(vectors);
    return sound;
}

static bool by_squaring(const Stepping *stepping, Propagator *propagator, SolvedValue *solution) {
    const Ctmc *ctmc = stepping->ctmc;
    double *distribution = ctmc_start_distribution(ctmc),
           *times = memory_allocate(ctmc->size, sizeof *times), sum = 0;
    bool solved = propagator_advance(propagator, distribution, stepping->horizon, times);
    for (uint32_t i = 0; i < ctmc->size; i++)
        sum += ctmc->down.items[i] *
               (stepping->averaged ? times[i] / stepping->horizon : distribution[i]);
    *solution = (SolvedValue){wide(sum), propagator->error_bound};
    free(distribution);
    free(times);
    return solved;
}

/* The rates, with none from a state that is down. */
static Sparse stopped_rates(const Ctmc *ctmc) {
    Sparse stopped = {0};
    for (uint32_t i = 0; i < ctmc->size; i++) {
        sparse_begin_row(&stopped);
        for (const SparseEntry *entry = sparse_row(&ctmc->rates, i);
             !ctmc->down.items[i] && entry < sparse_row_end(&ctmc->rates, i); entry++)
            sparse_add(&stopped, entry->column, sparse_value(&ctmc->rates, entry));
    }
    return stopped;
}

static double rounding_of_a_step(const Sparse *rates) {
    double longest = 0;
    for (uint32_t i = 0; i < rates->size; i++)
        longest = fmax(longest, (double)(sparse_row_end(rates, i) - sparse_row(rates, i)));
    return (2 + longest / 2) * DBL_EPSILON;
}

static bool solve(Stepping stepping, const Sparse *rates, Effort *effort, SolvedValue *solution) {
    Propagator propagator = propagator_new(rates, stepping.horizon, stepping.averaged, effort);
    propagator_keep_from(&propagator, stepping.horizon);
    stepping.rate = propagator.rate;
    stepping.rounding = rounding_of_a_step(rates);
    double each = steps_work(rates),
           all_steps = poisson_length(stepping.rate * stepping.horizon) * each,
           squaring = stepping.rate * stepping.horizon > 1
                          ? propagator_matrix_work(&propagator, stepping.horizon)
                          : INFINITY,
           allowed = fmin(effort->left.work, EFFORT_MOST_WORK);
    double work = all_steps <= fmin(squaring, allowed) ? INFINITY
                  : squaring <= allowed                ? SETTLING_SQUARING_SHARE * squaring
                                                       : fmin(allowed / 2, SETTLING_WORK);
    bool ended = false, sound = work < 8 * SETTLING_STEPS * each ||
                                by_uniformisation(stepping, work, effort, solution, &ended);
    sound = sound && (ended || (effort_affords(effort, squaring) &&
                                by_squaring(&stepping, &propagator, solution)));
    propagator_free(&propagator);
    return sound;
}

double transient_loss(double steps) {
    return 1e-298 * (steps + 1);
}

bool transient_is_in_range(Wide value, double lost, Effort *effort) {
    return !wide_less(value, wide(1e11 * lost)) ||
           effort_refuse(effort, "the value is too small for the numerical solver of a measure "
                                 "with a horizon, which ends near 1e-280");
}

bool transient_solve(const Ctmc *ctmc, const Measure *measure, Effort *effort,
                     SolvedValue *solution, double *lost) {
    bool over = measure_has(measure, TRAIT_DOWNTIME);
    *solution = (SolvedValue){0};
    *lost = 0;
    if (!ctmc_can_be_down(ctmc) || (over && measure->downtime >= measure->horizon))
        return true;
    double events = uniformisation_rate(&ctmc->rates) * measure->horizon;
    if (!isfinite(events))
        return effort_affords(effort, INFINITY);
    if (measure->horizon > 0)
        *lost = transient_loss(events);
    if (over && measure->downtime > 0)
        return downtime_solve(ctmc, measure, effort, solution);
    /* There is some downtime if a state that is down is ever entered. */
    Sparse stopped = over ? stopped_rates(ctmc) : (Sparse){0};
    bool solved =
        solve((Stepping){ctmc, measure->horizon, over || measure_has(measure, TRAIT_FIRST_PASSAGE),
                         .averaged = measure_has(measure, TRAIT_AVERAGED)},
              over ? &stopped : &ctmc->rates, effort, solution);
    sparse_free(&stopped);
    return solved;
}
