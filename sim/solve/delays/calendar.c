#include "sim/solve/delays/calendar.h"

#include "sim/solve/markov/transient.h"
#include "sim/solve/markov/uniformisation.h"

bool calendar_fits(const Ctmc *ctmc, Effort *effort) {
    const CtmcClocks *clocks = &ctmc->clocks;
    bool fits = true;
    for (size_t set = 1; set < clocks->spans.count; set++)
        fits = fits && lifetime_is_fixed(clocks->spans.items[set]);
    for (size_t e = 0; e < clocks->renewals.entries.count; e++)
        fits = fits && !clocks->sets.items[clocks->renewals.entries.items[e].column];
    return fits ||
           effort_refuse(effort, "a measure with a horizon is solved only if every delay is "
                                 "erlang, or keeps to a fixed calendar");
}

static void add_entries(Sparse *sum, const Sparse *rates, uint32_t state) {
    for (const SparseEntry *entry = sparse_row(rates, state); entry < sparse_row_end(rates, state);
         entry++)
        sparse_add(sum, entry->column, sparse_value(rates, entry));
}

/* Of a state's clocks, if they begin at `time`. */
static double *cohort_of(Calendar *calendar, uint32_t state, long double time) {
    const Ctmc *ctmc = calendar->ctmc;
    uint32_t set = ctmc_has_clocks(ctmc) ? ctmc->clocks.sets.items[state] : 0;
    Lifetime span = set ? ctmc->clocks.spans.items[set] : (Lifetime){.first = INFINITY};
    Cohort made = {time + span.first, set ? 1e-12L * span.second + 1e-15L * time : 0, NULL};
    for (size_t c = 0; c < calendar->cohorts.count; c++)
        if (!set || fabsl(calendar->cohorts.items[c].due - made.due) <= made.slack)
            return calendar->cohorts.items[c].mass;
    made.mass = memory_allocate(ctmc->size, sizeof(double));
    ARRAY_PUSH(calendar->cohorts, made);
    return made.mass;
}

/* From the last state, so that the sinks find a cohort to join. */
static void enrol(Calendar *calendar, const double *mass, size_t count, long double time) {
    for (size_t i = count; i-- > 0;)
        if (mass[i] > 0)
            cohort_of(calendar, (uint32_t)i, time)[i] += mass[i];
}

void calendar_begin(Calendar *calendar, const Ctmc *ctmc, double unit, bool keeps_times,
                    Effort *effort) {
    *calendar = (Calendar){ctmc, .was_held = memory_allocate(ctmc->size, sizeof(bool))};
    for (uint32_t i = 0; ctmc_has_clocks(ctmc) && i < ctmc->size; i++) {
        sparse_begin_row(&calendar->rates);
        add_entries(&calendar->rates, &ctmc->rates, i);
        add_entries(&calendar->rates, &ctmc->clocks.renewals, i);
    }
    calendar->propagator = propagator_new(ctmc_has_clocks(ctmc) ? &calendar->rates : &ctmc->rates,
                                          unit, keeps_times, effort);
    enrol(calendar, ctmc->start.items, ctmc->start.count, 0);
}

void calendar_free(Calendar *calendar) {
    for (size_t c = 0; c < calendar->cohorts.count; c++)
        memory_free(calendar->cohorts.items[c].mass);
    memory_free(calendar->cohorts.items);
    memory_free(calendar->was_held);
    propagator_free(&calendar->propagator);
    sparse_free(&calendar->rates);
}

static Cohort *next_due(const Calendar *calendar) {
    Cohort *first = calendar->cohorts.items;
    for (Cohort *cohort = first; cohort < calendar->cohorts.items + calendar->cohorts.count;
         cohort++)
        first = cohort->due < first->due ? cohort : first;
    return first;
}

double calendar_wait(const Calendar *calendar) {
    return fmax(0, (double)(next_due(calendar)->due - calendar->now));
}

/* Whether every state that the cohort can have come to is far above the least probability. Then
 * what has none is impossible, as a goal may be before some tick. */
static bool is_intact(const Calendar *calendar, const double *mass, double span) {
    const Sparse *rates = &calendar->rates;
    bool intact = ctmc_has_clocks(calendar->ctmc);
    for (uint32_t i = 0; intact && i < rates->size; i++) {
        if (!calendar->was_held[i] && mass[i] == 0)
            continue;
        intact = mass[i] * fmin(span, 1) > 1e-270;
        for (const SparseEntry *entry = sparse_row(rates, i); entry < sparse_row_end(rates, i);
             entry++)
            intact = intact && mass[entry->column] > 0;
    }
    return intact;
}

bool calendar_flow(Calendar *calendar, double span, double *times) {
    Propagator *propagator = &calendar->propagator;
    double before = propagator->error_bound, after = before;
    for (size_t c = 0; span > 0 && c < calendar->cohorts.count; c++) {
        double *mass = calendar->cohorts.items[c].mass;
        for (uint32_t i = 0; i < calendar->rates.size; i++)
            calendar->was_held[i] = mass[i] > 0;
        propagator->error_bound = before;
        if (!propagator_advance(propagator, mass, span, times))
            return false;
        after = fmax(after, propagator->error_bound);
        calendar->lost +=
            is_intact(calendar, mass, span) ? 0 : transient_loss(propagator->rate * span);
    }
    propagator->error_bound = after;
    calendar->now += span;
    return true;
}

static bool fire(Calendar *calendar, Cohort cohort) {
    const Ctmc *ctmc = calendar->ctmc;
    const Sparse *expiries = &ctmc->clocks.expiries;
    Effort *effort = calendar->propagator.effort;
    double *mass = memory_allocate(ctmc->size, sizeof *mass);
    for (uint32_t i = 0; i < ctmc->size; i++) {
        mass[i] += ctmc->clocks.sets.items[i] ? 0 : cohort.mass[i];
        calendar->earned += ctmc->expiry_worths ? cohort.mass[i] * ctmc->expiry_worths[i] : 0;
        for (const SparseEntry *entry = sparse_row(expiries, i);
             entry < sparse_row_end(expiries, i); entry++) {
            double moved = cohort.mass[i] * sparse_value(expiries, entry);
            mass[entry->column] += moved;
            calendar->lost +=
                cohort.mass[i] > 0 && moved < LEAST_ACCURATE_MASS ? transient_loss(0) : 0;
        }
    }
    enrol(calendar, mass, ctmc->size, cohort.due);
    memory_free(mass);
    memory_free(cohort.mass);
    double cells = (double)ctmc->size * (double)calendar->cohorts.count;
    return effort_spend(effort, 200 + 8 * cells) && effort_holds(effort, sizeof(double) * cells);
}

bool calendar_tick(Calendar *calendar) {
    for (Cohort *next = next_due(calendar); next->due - next->slack <= calendar->now;
         next = next_due(calendar)) {
        Cohort due = *next;
        calendar->slack = due.slack;
        memmove(next, &calendar->cohorts.items[--calendar->cohorts.count], sizeof *next);
        if (!fire(calendar, due))
            return false;
    }
    return true;
}

bool calendar_advance(Calendar *calendar, double span, double *times) {
    long double end = calendar->now + span;
    for (bool is_last = false; !is_last;) {
        double left = fmax(0, (double)(end - calendar->now)), wait = calendar_wait(calendar);
        if (!calendar_flow(calendar, fmin(left, wait), times) || !calendar_tick(calendar))
            return false;
        is_last = left <= wait || left - wait <= calendar->slack;
    }
    return true;
}

void calendar_sum(const Calendar *calendar, const Bins *bins, Wide *probabilities) {
    memset(probabilities, 0, bins->values.count * sizeof *probabilities);
    for (size_t c = 0; c < calendar->cohorts.count; c++)
        for (uint32_t i = 0; i < calendar->ctmc->size; i++)
            probabilities[bin_of(bins, i)].mantissa += calendar->cohorts.items[c].mass[i];
    for (size_t bin = 0; bin < bins->values.count; bin++)
        probabilities[bin] = wide(probabilities[bin].mantissa);
}

/* The longest span between ticks. */
static double unit_of(const Ctmc *ctmc) {
    double unit = 0;
    for (size_t set = 1; set < ctmc->clocks.spans.count; set++)
        unit = fmax(unit, ctmc->clocks.spans.items[set].first);
    return unit;
}

/* Now; or with `times`, over all the time so far. */
static double mean_worth(const Calendar *calendar, const double *times) {
    const Ctmc *ctmc = calendar->ctmc;
    double sum = 0;
    for (uint32_t i = 0; i < ctmc->size; i++) {
        sum += times ? ctmc_worth(ctmc, i) * times[i] : 0;
        for (size_t c = 0; !times && c < calendar->cohorts.count; c++)
            sum += ctmc_worth(ctmc, i) * calendar->cohorts.items[c].mass[i];
    }
    return times ? (sum + calendar->earned) / (double)calendar->now : sum;
}

bool calendar_solve(const Ctmc *ctmc, const Measure *measure, uint32_t count, Effort *effort,
                    SolvedValue *solutions, double *lost) {
    memset(solutions, 0, count * sizeof *solutions);
    *lost = 0;
    if (measure_has(measure, TRAIT_DOWNTIME))
        return effort_refuse(effort, "downtime_over is solved only if every delay is erlang");
    if (!ctmc_can_be_down(ctmc))
        return true;
    if (!calendar_fits(ctmc, effort))
        return false;
    bool averaged = measure_has(measure, TRAIT_AVERAGED) && measure->horizon > 0;
    double *times = memory_allocate(ctmc->size, sizeof *times);
    Calendar calendar;
    calendar_begin(&calendar, ctmc, unit_of(ctmc), averaged, effort);
    bool solved = true;
    for (uint32_t p = 0; solved && p < count; p++) {
        solved = calendar_advance(
            &calendar, fmax(0, (double)(measure->horizon * ((p + 1.0) / count) - calendar.now)),
            times);
        solutions[p] =
            (SolvedValue){solved ? wide(mean_worth(&calendar, averaged ? times : NULL)) : WIDE_ZERO,
                          calendar.propagator.error_bound};
    }
    *lost = calendar.lost;
    calendar_free(&calendar);
    memory_free(times);
    return solved;
}
