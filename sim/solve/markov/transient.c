#include "sim/solve/markov/transient.h"

#include "sim/solve/markov/downtime.h"
#include "sim/solve/markov/propagator.h"
#include "sim/solve/markov/steps.h"
#include "sim/solve/markov/uniformisation.h"
#include "sim/tuning/solvers.h"

#include <float.h>

/* Uniformisation backwards from the horizon. The terms are the mean value after k steps; or, if it
 * stops where it is down, the probability of getting there by step k and no sooner. */
typedef struct {
    const Ctmc *ctmc;
    double horizon;
    bool stops, averaged;
    double rate;
    double rounding; /* the relative error of one step */
    Poisson poisson; /* of the terms before this one */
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

/* Over the states: their terms, and the ratios of those to the ones before. */
typedef struct {
    double lowest, highest, least, greatest;
} TermRange;

static TermRange range_of_terms(const Ctmc *ctmc, const double *before, const double *now) {
    TermRange range = {INFINITY, 0, INFINITY, 0};
    for (uint32_t i = 0; i < ctmc->size; i++) {
        if (i >= SINKS || ctmc->reached[i]) {
            range.lowest = now[i] < range.lowest ? now[i] : range.lowest;
            range.highest = now[i] > range.highest ? now[i] : range.highest;
        }
        if (now[i] > 0 || before[i] > 0) {
            double ratio = now[i] / before[i];
            range.least = ratio < range.least ? ratio : range.least;
            range.greatest = ratio > range.greatest ? ratio : range.greatest;
        }
    }
    return range;
}

/* Each later term lies between the geometric series of the least and the greatest ratio, and
 * between the lowest and the highest term. Returns whether that leaves no more doubt than the
 * tolerance, or than rounding does. */
static bool has_settled(const Stepping *stepping, TermRange range, double term, double k,
                        double tolerance, SolvedValue *solution) {
    double least = range.least, greatest = range.greatest,
           events = stepping->rate * stepping->horizon,
           low = continued(stepping, range.lowest, k, 1),
           high = continued(stepping, range.highest, k, 1);
    if (k > events - 10 * sqrt(events))
        return false;
    if (least <= greatest && k < events * least - 10 * sqrt(events))
        low = fmax(low, continued(stepping, term, k, least * (1 - stepping->rounding)));
    if (greatest > 0 && k < events * greatest - 10 * sqrt(events))
        high = fmin(high, continued(stepping, term, k, greatest * (1 + stepping->rounding)));
    high += wide_double(wide_multiply(stepping->poisson.sum, wide_exp(-events)));
    double error = (high - low) / (high + low);
    *solution = (SolvedValue){wide((low + high) / 2), fabs(error) + 2 * stepping->rounding * k};
    return error <= fmax(tolerance, fmin(4 * stepping->rounding * events, EXACT_MOST_ERROR));
}

/* The Poisson mixture of the terms, or of their sums; if averaged, of their means, since k events
 * cut the horizon into k + 1 parts of equal mean. Returns whether it is complete. */
static bool add_to_point(Stepping *stepping, double term, double tolerance, SolvedValue *solution) {
    Poisson *poisson = &stepping->poisson;
    stepping->so_far += term;
    if (!poisson_add(poisson,
                     stepping->stops      ? stepping->so_far
                     : stepping->averaged ? stepping->so_far / (poisson->count + 1)
                                          : term,
                     tolerance / 1000))
        return false;
    *solution = (SolvedValue){poisson_value(poisson),
                              tolerance / 1000 + 2 * stepping->rounding * poisson->count};
    return true;
}

/* The terms serve all the points in time. */
typedef struct {
    Steps steps;
    double *now, *before;
    Stepping *points;
    SolvedValue *solutions;
    uint32_t count, open; /* points, and those without a solution */
    double tolerance, most_steps, next_look;
} BackwardSeries;

static SeriesState add_term(void *context, uint64_t steps) {
    BackwardSeries *series = context;
    const Ctmc *ctmc = series->points->ctmc;
    double k = (double)steps, *emptied = series->before;
    if (steps) {
        series->before = series->now;
        steps_take(&series->steps, series->before, series->now = emptied);
    }
    double term = ctmc_mean_at_start(ctmc, series->now);
    bool looks = k >= series->next_look;
    TermRange range = looks ? range_of_terms(ctmc, series->before, series->now) : (TermRange){0};
    series->next_look += looks ? SETTLING_STEPS + k / SETTLING_STEPS : 0;
    for (uint32_t p = 0; p < series->count; p++) {
        Stepping *point = &series->points[p];
        SolvedValue *solution = &series->solutions[p];
        if (point->poisson.is_complete)
            continue;
        point->poisson.is_complete =
            (looks && has_settled(point, range, term, k, series->tolerance, solution)) ||
            add_to_point(point, term, series->tolerance, solution);
        series->open -= point->poisson.is_complete;
    }
    return series->open && k + 1 < series->most_steps ? SERIES_GOES_ON : SERIES_IS_COMPLETE;
}

/* `*ended` tells whether `work` was enough. */
static bool by_uniformisation(Stepping stepping, uint32_t count, double work, Effort *effort,
                              SolvedValue *solutions, bool *ended) {
    const Ctmc *ctmc = stepping.ctmc;
    Steps steps = steps_new(&ctmc->rates, stepping.rate, stepping.stops ? ctmc->down.items : NULL,
                            effort->threads);
    double *vectors = memory_allocate(2 * (size_t)steps.size, sizeof *vectors);
    Stepping *points = memory_allocate(count, sizeof *points);
    BackwardSeries series = {steps,
                             vectors,
                             vectors + steps.size,
                             points,
                             solutions,
                             count,
                             count,
                             .tolerance = effort->tolerance,
                             .most_steps = work / steps_work(&ctmc->rates),
                             .next_look = SETTLING_STEPS};
    for (uint32_t i = 0; i < ctmc->size; i++)
        vectors[i] = ctmc_worth(ctmc, i);
    for (uint32_t p = 0; p < count; p++) {
        points[p] = stepping;
        points[p].horizon *= (p + 1.0) / count;
        points[p].poisson = poisson_start(stepping.rate * points[p].horizon);
    }
    bool sound =
        uniformise(add_term, &series, steps_work(&ctmc->rates) + 30.0 * (count - 1), effort);
    *ended = !series.open;
    steps_free(&steps);
    memory_free(vectors);
    memory_free(points);
    return sound;
}

static bool by_squaring(const Stepping *stepping, uint32_t count, Propagator *propagator,
                        SolvedValue *solutions) {
    const Ctmc *ctmc = stepping->ctmc;
    double *distribution = ctmc_start_distribution(ctmc),
           *times = memory_allocate(ctmc->size, sizeof *times), span = stepping->horizon / count;
    bool solved = true;
    for (uint32_t p = 0; solved && p < count; p++) {
        double sum = 0;
        solved = propagator_advance(propagator, distribution, span, times);
        for (uint32_t i = 0; i < ctmc->size; i++)
            sum += ctmc_worth(ctmc, i) *
                   (stepping->averaged ? times[i] / span / (p + 1) : distribution[i]);
        solutions[p] = (SolvedValue){wide(sum), propagator->error_bound};
    }
    memory_free(distribution);
    memory_free(times);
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

static bool solve(Stepping stepping, uint32_t count, const Sparse *rates, Effort *effort,
                  SolvedValue *solution) {
    double span = stepping.horizon / count;
    Propagator propagator = propagator_new(rates, span, stepping.averaged, effort);
    propagator_keep_from(&propagator, span);
    stepping.rate = propagator.rate;
    stepping.rounding = rounding_of_a_step(rates);
    double each = steps_work(rates),
           all_steps = poisson_length(stepping.rate * stepping.horizon) * each,
           squaring = stepping.rate * stepping.horizon > 1
                          ? propagator_matrix_work(&propagator, span)
                          : INFINITY;
    effort_stretch(effort, fmin(all_steps, squaring));
    double allowed = fmin(effort->left.work, EFFORT_MOST_WORK);
    double work = all_steps <= fmin(squaring, allowed) ? INFINITY
                  : squaring <= allowed                ? SOLVE_ITERATION_SHARE * squaring
                                                       : fmin(allowed, SOLVER_ATTEMPT_WORK) / 2;
    bool ended = false, sound = work < 8 * SETTLING_STEPS * each ||
                                by_uniformisation(stepping, count, work, effort, solution, &ended);
    sound = sound && (ended || (effort_affords(effort, squaring) &&
                                by_squaring(&stepping, count, &propagator, solution)));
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

static bool solve_downtimes(const Ctmc *ctmc, const Measure *measure, uint32_t count,
                            Effort *effort, SolvedValue *solutions) {
    Measure earlier = *measure;
    for (uint32_t p = count;
         p > 0 && (earlier.horizon = measure->horizon * (p / (double)count)) > measure->downtime;
         p--)
        if (!downtime_solve(ctmc, &earlier, effort, &solutions[p - 1]))
            return false;
    return true;
}

bool transient_solve(const Ctmc *ctmc, const Measure *measure, uint32_t count, Effort *effort,
                     SolvedValue *solutions, double *lost) {
    bool over = measure_has(measure, TRAIT_DOWNTIME);
    memset(solutions, 0, count * sizeof *solutions);
    *lost = 0;
    if (!ctmc_can_be_down(ctmc) || (over && measure->downtime >= measure->horizon))
        return true;
    double events = uniformisation_rate(&ctmc->rates) * measure->horizon;
    if (!isfinite(events))
        return effort_affords(effort, INFINITY);
    if (measure->horizon > 0)
        *lost = transient_loss(events);
    if (over && measure->downtime > 0)
        return solve_downtimes(ctmc, measure, count, effort, solutions);
    /* There is some downtime if a state that is down is ever entered. */
    Sparse stopped = over ? stopped_rates(ctmc) : (Sparse){0};
    bool solved =
        solve((Stepping){ctmc, measure->horizon, over || measure_has(measure, TRAIT_FIRST_PASSAGE),
                         .averaged = measure_has(measure, TRAIT_AVERAGED)},
              count, over ? &stopped : &ctmc->rates, effort, solutions);
    sparse_free(&stopped);
    return solved;
}
