#include "sim/guide/aggregation/values.h"

#include "sim/numbers/linear/solve.h"

static const double ENTRY_WORK = 20;

/* The equations of one length of period. A state's value is its `constant`, plus `carried` times
 * its value a period later, plus its row times the values. */
typedef struct {
    const Values *values;
    Matrix matrix;
    double *constants, *carried;
    double *stopping[MOST_LONE_CLOCKS + 1]; /* for each lone clock, and last for the downtime */
    double fastest;                         /* of the states' total rates */
    /* The row at hand, in rates. */
    ARRAY(Entry) entries;
    double ending, gain;
} System;

static void add_move(System *system, uint32_t state, double rate) {
    if (rate > 0)
        ARRAY_PUSH(system->entries, (Entry){state, rate});
}

static void add_firing(System *system, const AggregateEdge *edge, const Bands *bands, double rate) {
    const Values *values = system->values;
    const Aggregate *target = &values->aggregates->items.items[edge->target];
    bool hits = target->in_goal && values->traits & TRAIT_FIRST_PASSAGE;
    if (hits || target->ends)
        system->ending += rate;
    else if (target->explored)
        add_move(system, values_state_after(values, edge, bands), rate);
    system->gain += rate * (hits + values->reward * edge->impulse);
}

/* For each aggregate, the rate of the exponential firings that bring it nearer to where these lone
 * clocks are off; or, with none, to outside the goal. Each counts by the chance that the stop
 * `lasts`, unless that is NULL; it is known where the stop has come, and is filled in for the rest.
 * The caller frees the rates. */
static double *stopping_rates(const Aggregates *aggregates, uint32_t clocks, double *lasts) {
    const Aggregate *items = aggregates->items.items;
    size_t count = aggregates->items.count;
    double *rates = memory_allocate(count, sizeof *rates);
    uint8_t *firings = memory_allocate(count, sizeof *firings); /* that it takes, plus 1; or 0 */
    for (size_t a = 0; a < count; a++)
        firings[a] = clocks ? !(items[a].running & clocks) : !items[a].in_goal;
    for (uint8_t nearer = 1; nearer <= FEW_STEPS; nearer++)
        for (size_t a = 0; a < count; a++) {
            const AggregateEdge *edge = aggregates->edges.items + items[a].first_edge;
            double all = 0;
            for (uint32_t e = 0; !firings[a] && e < items[a].edge_count; e++)
                if (edge[e].queue == NO_QUEUE && firings[edge[e].target] == nearer) {
                    all += edge[e].rate;
                    rates[a] += edge[e].rate * (lasts ? lasts[edge[e].target] : 1);
                }
            if (lasts && all > 0)
                lasts[a] = rates[a] / all;
            firings[a] = all > 0 ? nearer + 1 : firings[a];
        }
    memory_free(firings);
    return rates;
}

static void add_ageing(System *system, uint32_t number, const AggregateEdge *edge, Bands bands) {
    const Values *values = system->values;
    const Ages *ages = &values->ages[edge->queue];
    uint32_t clock = values->lone_of[edge->queue];
    double rate = ages_progress(ages, bands.clocks[clock], system->stopping[clock][number]);
    if (++bands.clocks[clock] < ages->count)
        add_move(system, values_state(values, number, &bands, ~0U), rate);
    else
        add_firing(system, edge, &bands, rate);
}

static void add_downtime(System *system, uint32_t number, Bands bands) {
    const Values *values = system->values;
    double rate = ages_progress(&values->downtime, bands.downtime,
                                system->stopping[MOST_LONE_CLOCKS][number]);
    if (++bands.downtime < values->downtime.count) {
        add_move(system, values_state(values, number, &bands, ~0U), rate);
        return;
    }
    system->ending += rate;
    system->gain += rate;
}

/* `leaving` is the rate at which the period ends. */
static void add_row(System *system, uint32_t number, const Bands *bands, double leaving) {
    const Values *values = system->values;
    const Aggregate *from = &values->aggregates->items.items[number];
    size_t state = system->matrix.rows.count;
    system->entries.count = 0;
    system->ending = system->gain = 0;
    for (uint32_t e = from->first_edge; e < from->first_edge + from->edge_count; e++) {
        const AggregateEdge *edge = &values->aggregates->edges.items[e];
        add_firing(system, edge, bands, values_edge_rate(values, edge, bands));
        if (edge->queue != NO_QUEUE && values->lone_of[edge->queue] < MOST_LONE_CLOCKS)
            add_ageing(system, number, edge, *bands);
    }
    if (from->in_goal && !from->vanishing && values->traits & TRAIT_DOWNTIME)
        add_downtime(system, number, *bands);
    double total = system->ending;
    for (size_t i = 0; i < system->entries.count; i++)
        total += system->entries.items[i].probability;
    if (!from->vanishing)
        system->fastest = fmax(system->fastest, total);
    leaving = from->vanishing ? 0 : leaving;
    total = fmax(total + leaving, 1e-300);
    matrix_begin_row(&system->matrix);
    for (size_t i = 0; i < system->entries.count; i++)
        matrix_add(&system->matrix, system->entries.items[i].column,
                   system->entries.items[i].probability / total);
    matrix_add_exit(&system->matrix, (system->ending + leaving) / total);
    system->constants[state] =
        (system->gain + (from->vanishing ? 0 : values->reward * from->worth)) / total;
    system->carried[state] = leaving / total;
}

/* Counts on, in the order of the states. Returns false after the last. */
static bool next_bands(const Values *values, uint32_t running, Bands *bands) {
    if (++bands->downtime < values->downtime.count)
        return true;
    bands->downtime = 0;
    for (uint32_t clock = values->aggregates->lone_count; clock-- > 0;) {
        if (running >> clock & 1 &&
            ++bands->clocks[clock] < values->ages[values->aggregates->lone_queues[clock]].count)
            return true;
        bands->clocks[clock] = 0;
    }
    return false;
}

static void build_system(System *system, double period) {
    const Aggregates *aggregates = system->values->aggregates;
    matrix_free(&system->matrix);
    system->matrix = (Matrix){0};
    for (uint32_t number = 0; number < aggregates->items.count; number++) {
        Bands bands = {0};
        for (bool more = aggregates->items.items[number].explored; more;
             more = next_bands(system->values, aggregates->items.items[number].running, &bands))
            add_row(system, number, &bands, 1 / period);
    }
    memory_free(matrix_open_closed_rows(&system->matrix));
}

static Allowance allowance_of(const Problem *problem) {
    const double *left = problem->deadline.work_left;
    return (Allowance){left ? fmin(*left, PLANNER_SPARE_WORK) : PLANNER_SPARE_WORK,
                       problem->settings->memory / 2, problem->deadline};
}

/* `later` is one period's row of the table, and `row` gets that of the period before. */
static bool solve_period(const System *system, const Factors *factors, const Problem *problem,
                         const double *later, double *row) {
    size_t size = system->matrix.rows.count;
    Solution solution = {.values = memory_allocate(size, sizeof(Wide)),
                         .work = ENTRY_WORK * (double)(system->matrix.entries.count + size)};
    for (size_t i = 0; i < size; i++)
        solution.values[i] = wide(system->constants[i] + system->carried[i] * later[i]);
    if (factors)
        factors_solve(factors, BACKWARD, solution.values);
    else
        solution = linear_solve(&system->matrix, BACKWARD, solution.values, AGGREGATES_TOLERANCE,
                                allowance_of(problem));
    for (size_t i = 0; i < size; i++)
        row[i] = fmin(wide_double(solution.values[i]), 1e300);
    deadline_spend(problem->deadline, solution.work);
    bool solved = !solution.residual;
    solution_free(&solution);
    return solved;
}

/* The `count` periods before number `end`, which have the same length. */
static bool solve_periods(System *system, const Problem *problem, uint32_t end, uint32_t count,
                          double length) {
    const Values *values = system->values;
    build_system(system, length);
    double work = elimination_work(&system->matrix);
    Allowance allowance = allowance_of(problem);
    bool eliminates = work <= fmin(allowance.work, count * AGGREGATES_SWEEPS * ENTRY_WORK *
                                                       (double)system->matrix.entries.count);
    Factors *factors = eliminates ? elimination_factor(&system->matrix, allowance) : NULL;
    deadline_spend(problem->deadline, eliminates ? work : 0);
    bool solved = true;
    for (uint32_t period = end; solved && period-- > end - count;) {
        double *row = values->table + (size_t)period * values->state_count;
        solved = !deadline_passed(problem->deadline) &&
                 solve_period(system, factors, problem, row + values->state_count, row);
    }
    if (factors)
        factors_free(factors);
    return solved;
}

/* Periods are even, and then shrink to a quarter, again and again. What happens within the shortest
 * stay before the horizon matters only to a measure at that instant. */
static uint32_t count_shrinkings(const Values *values, double horizon, double fastest) {
    double finest = values->traits & TRAIT_INSTANT
                        ? fmin(0.5 / fastest, horizon * LAST_PERIOD_SHARE)
                        : horizon * LAST_PERIOD_SHARE;
    uint32_t count = 0;
    while (count < AGGREGATES_MOST_SHRINKINGS &&
           ldexp(horizon / EVEN_PERIODS, -2 * (int)count) > finest)
        count++;
    return count;
}

/* One row more holds the values at the horizon. */
static bool lay_out_table(Values *values, const Problem *problem, uint32_t periods) {
    const Aggregates *aggregates = values->aggregates;
    if ((periods + 1.0) * values->state_count * sizeof(double) >
        (double)problem->settings->memory / 4)
        return false;
    values->period_count = periods;
    values->period_ends = arena_allocate(&values->arena, periods, sizeof(double));
    values->table =
        arena_allocate(&values->arena, (periods + 1) * (size_t)values->state_count, sizeof(double));
    double *last = values->table + (size_t)periods * values->state_count;
    for (uint32_t a = 0; values->traits & TRAIT_INSTANT && a < aggregates->items.count; a++)
        for (uint32_t state = values->first_states[a]; state < values->first_states[a + 1]; state++)
            last[state] = aggregates->items.items[a].worth;
    return true;
}

static bool solve_backwards(Values *values, System *system, const Problem *problem,
                            double horizon) {
    if (!(horizon > 0 && isfinite(horizon))) {
        if (!lay_out_table(values, problem, 1))
            return false;
        values->period_ends[0] = horizon;
        return solve_periods(system, problem, 1, 1, horizon > 0 ? horizon : 1);
    }
    build_system(system, horizon);
    uint32_t shrinkings = count_shrinkings(values, horizon, system->fastest);
    if (!lay_out_table(values, problem, EVEN_PERIODS + 3 * shrinkings))
        return false;
    double left = 0;
    for (uint32_t end = values->period_count, stage = shrinkings; end; stage--) {
        uint32_t count = stage ? 3 + (stage == shrinkings) : end;
        double length = ldexp(horizon / EVEN_PERIODS, -2 * (int)stage);
        if (!solve_periods(system, problem, end, count, length))
            return false;
        for (; count; count--, left += length)
            values->period_ends[--end] = horizon - left;
    }
    return true;
}

/* Clocks that run together share the bands that a state may have. */
static void choose_ages(Values *values, const Measure *measure, double horizon) {
    const Aggregates *aggregates = values->aggregates;
    uint32_t queues = aggregates->stratum.program.queue_count;
    bool downtime = values->traits & TRAIT_DOWNTIME;
    int together = 1;
    for (size_t a = 0; a < aggregates->items.count; a++)
        together =
            (int)fmax(together, downtime + __builtin_popcount(aggregates->items.items[a].running));
    double room =
        fmin(AGES_MOST_TOGETHER, fmax(AGGREGATES_MOST / (double)aggregates->items.count, 1));
    uint32_t count = (uint32_t)fmin(AGES_MOST, floor(pow(room, 1.0 / together) + 1e-9));
    values->ages = arena_allocate(&values->arena, queues, sizeof(Ages));
    values->lone_of = arena_allocate(&values->arena, queues, sizeof(uint32_t));
    for (uint32_t q = 0; q < queues; q++) {
        values->lone_of[q] = MOST_LONE_CLOCKS;
        for (uint32_t clock = 0; clock < aggregates->lone_count; clock++)
            values->lone_of[q] = aggregates->lone_queues[clock] == q ? clock : values->lone_of[q];
        Lifetime lifetime = aggregates->lifetimes[q];
        bool runs = lifetime.first || lifetime.second;
        values->ages[q] =
            runs ? ages_of(lifetime, values->lone_of[q] < MOST_LONE_CLOCKS ? count : 1, horizon)
                 : (Ages){.count = 1};
    }
    values->downtime = downtime ? ages_of(lifetime_fixed(measure_least_downtime(measure)),
                                          count > 2 ? count : 2, horizon)
                                : (Ages){.count = 1};
}

static void number_states(Values *values) {
    const Aggregates *aggregates = values->aggregates;
    values->first_states =
        arena_allocate(&values->arena, aggregates->items.count + 1, sizeof(uint32_t));
    for (size_t a = 0; a < aggregates->items.count; a++) {
        Bands bands = {0};
        for (bool more = aggregates->items.items[a].explored; more;
             more = next_bands(values, aggregates->items.items[a].running, &bands))
            values->state_count++;
        values->first_states[a + 1] = values->state_count;
    }
}

static bool solve_for(Values *values, const Aggregates *aggregates, const Problem *problem,
                      unsigned traits, double horizon);

/* Downtime adds up over outages, so the end of one stops it only if no other follows in time. The
 * caller frees the rates. */
static double *downtime_stopping_rates(const Aggregates *aggregates, const Problem *problem,
                                       double horizon) {
    Values returns;
    double *lasts = memory_allocate(aggregates->items.count, sizeof *lasts);
    bool solved =
        solve_for(&returns, aggregates, problem, TRAIT_FIRST_PASSAGE | TRAIT_HORIZON, horizon / 2);
    for (uint32_t a = 0; a < aggregates->items.count; a++)
        lasts[a] = solved && aggregates->items.items[a].explored
                       ? fmax(0, 1 - returns.table[returns.first_states[a]])
                       : 1;
    double *rates = stopping_rates(aggregates, 0, lasts);
    values_free(&returns);
    memory_free(lasts);
    return rates;
}

static bool solve_for(Values *values, const Aggregates *aggregates, const Problem *problem,
                      unsigned traits, double horizon) {
    *values = (Values){aggregates,
                       .traits = isfinite(horizon) ? traits : traits & ~(unsigned)TRAIT_INSTANT};
    if (traits & TRAIT_AVAILABILITY && !(values->traits & TRAIT_INSTANT))
        values->reward = isfinite(horizon) ? 1 / horizon : 1;
    choose_ages(values, problem->measure, horizon);
    number_states(values);
    System system = {
        values, .constants = arena_allocate(&values->arena, values->state_count, sizeof(double)),
        .carried = arena_allocate(&values->arena, values->state_count, sizeof(double))};
    for (uint32_t clock = 0; clock < aggregates->lone_count; clock++)
        system.stopping[clock] = stopping_rates(aggregates, 1U << clock, NULL);
    if (traits & TRAIT_DOWNTIME)
        system.stopping[MOST_LONE_CLOCKS] = downtime_stopping_rates(aggregates, problem, horizon);
    bool solved = solve_backwards(values, &system, problem, horizon);
    for (size_t i = 0; i < LENGTH(system.stopping); i++)
        memory_free(system.stopping[i]);
    matrix_free(&system.matrix);
    memory_free(system.entries.items);
    return solved;
}

bool values_solve(Values *values, const Aggregates *aggregates, const Problem *problem,
                  double horizon, Error *error) {
    if (solve_for(values, aggregates, problem, MEASURE_FORMS[problem->measure->kind].traits,
                  horizon))
        return true;
    return deadline_passed(problem->deadline)
               ? error_out_of_time(error, "while the aggregated chain was being solved")
               : error_refuse(error, NOWHERE,
                              "the aggregated chain has %u states, and is too large to be solved; "
                              "use --method ce",
                              values->state_count);
}

void values_free(Values *values) {
    arena_release(&values->arena);
    *values = (Values){0};
}
