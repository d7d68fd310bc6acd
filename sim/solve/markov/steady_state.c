#include "sim/solve/markov/steady_state.h"

#include "sim/numbers/linear/classes.h"
#include "sim/numbers/linear/solve.h"
#include "sim/tuning/solvers.h"

/* Follows a mass until it next enters a state that is cut. Takes the mass over, and gives the time
 * spent in each state; NULL after a failure. */
static Wide *follow(const Ctmc *ctmc, const bool *cut, Wide *mass, double *error_bound,
                    Effort *effort) {
    Solution times =
        linear_solve_system((LinearSystem){&ctmc->rates, cut, FORWARD, effort->tolerance / 2,
                                           effort->left, effort->threads},
                            mass);
    *error_bound += 2 * times.error_bound;
    if (effort_spend(effort, fmin(times.work, effort->left.work)) &&
        (!times.residual || effort_affords(effort, INFINITY)))
        return times.values;
    solution_free(&times);
    return NULL;
}

static Wide *mass_at(const Ctmc *ctmc, uint32_t state) {
    Wide *mass = memory_allocate(ctmc->size, sizeof *mass);
    mass[state] = WIDE_ONE;
    return mass;
}

/* The same from the start. What starts in a state that is cut stays there. */
static Wide *follow_start(const Ctmc *ctmc, const bool *cut, double *error_bound, Effort *effort) {
    Wide *mass = memory_allocate(ctmc->size, sizeof *mass);
    bool moves = false;
    for (size_t i = 0; i < ctmc->start.count; i++) {
        mass[i] = cut[i] ? WIDE_ZERO : wide(ctmc->start.items[i]);
        moves = moves || !wide_is_zero(mass[i]);
    }
    return moves ? follow(ctmc, cut, mass, error_bound, effort) : mass;
}

/* Adds the flow into each state that is cut to the sum of its label. With no labels, each sink has
 * its own, and all other states the next. */
static void add_arrivals(const Ctmc *ctmc, const Wide *times, const bool *cut,
                         const uint32_t *labels, Wide *sums) {
    for (uint32_t i = 0; i < ctmc->size; i++)
        for (const SparseEntry *entry = sparse_row(&ctmc->rates, i);
             !wide_is_zero(times[i]) && entry < sparse_row_end(&ctmc->rates, i); entry++)
            if (cut[entry->column]) {
                Wide *sum = &sums[labels                  ? labels[entry->column]
                                  : entry->column < SINKS ? entry->column
                                                          : SINKS];
                *sum = wide_add(*sum, wide_times(times[i], sparse_value(&ctmc->rates, entry)));
            }
}

static Wide time_in(const Ctmc *ctmc, const Wide *times, uint32_t state) {
    return ctmc->sojourns ? wide_times(times[state], ctmc->sojourns[state]) : times[state];
}

/* Roughly how often each state is visited, after a few sweeps from the start. Only the speed of the
 * solution depends on it, so they follow no more entries than one sweep of a quick solution. The
 * caller frees it. */
static float *pilot_visits(const Ctmc *ctmc) {
    double *mass = ctmc_start_distribution(ctmc), work = 0;
    float *visits = memory_allocate(ctmc->size, sizeof *visits);
    for (unsigned sweep = 0;
         sweep < SOLVE_LEAST_SWEEPS && (sweep < 2 || SOLVE_LEAST_SWEEPS * work < EXACT_QUICK_WORK);
         sweep++)
        for (uint32_t k = 0; k < ctmc->size; k++) {
            uint32_t i = sweep % 2 ? ctmc->size - 1 - k : k;
            if (mass[i] < 1e-12)
                continue;
            double moved = mass[i] / ctmc->rates.leaving.items[i];
            visits[i] += (float)(mass[i] * (sweep + 0.1));
            mass[i] = 0;
            for (const SparseEntry *entry = sparse_row(&ctmc->rates, i);
                 entry < sparse_row_end(&ctmc->rates, i); entry++, work++)
                mass[entry->column] += moved * sparse_value(&ctmc->rates, entry);
        }
    memory_free(mass);
    return visits;
}

static bool *cut_at(const Ctmc *ctmc, uint32_t regeneration_state) {
    bool *cut = memory_allocate(ctmc->size, sizeof *cut);
    cut[SINK_GOAL] = cut[SINK_TABOO] = cut[SINK_OUTSIDE] = cut[regeneration_state] = true;
    return cut;
}

/* Takes over the times. `back` gets the probability of the state that is cut and no sink. */
static bool sum_up(const Ctmc *ctmc, const bool *cut, Wide *times, RegenerativeCycle *sums,
                   Wide *back) {
    Wide ends[SINKS + 1] = {{0}};
    if (!times)
        return false;
    add_arrivals(ctmc, times, cut, NULL, ends);
    for (uint32_t i = 0; i < ctmc->size; i++) {
        sums->time = wide_add(sums->time, time_in(ctmc, times, i));
        if (ctmc->down.items[i])
            sums->downtime = wide_add(sums->downtime, time_in(ctmc, times, i));
    }
    memcpy(sums->ends, ends, sizeof sums->ends);
    *back = ends[SINKS];
    memory_free(times);
    return true;
}

bool steady_state_cycle(const Ctmc *ctmc, uint32_t regeneration_state, Effort *effort,
                        RegenerativeCycle *cycle) {
    bool *cut = cut_at(ctmc, regeneration_state);
    Wide back;
    *cycle = (RegenerativeCycle){0};
    bool solved =
        sum_up(ctmc, cut,
               follow(ctmc, cut, mass_at(ctmc, regeneration_state), &cycle->error_bound, effort),
               cycle, &back);
    memory_free(cut);
    return solved;
}

/* Numbers the closed classes from 1, and leaves 0 in the other states. The caller frees that. */
static uint32_t *label_closed_classes(const Ctmc *ctmc, uint32_t *count) {
    ChainClasses classes = chain_classes_find(&ctmc->rates, NULL);
    uint32_t *labels = memory_allocate(ctmc->size, sizeof *labels);
    *count = 0;
    for (uint32_t label = 0; label < classes.count; label++) {
        uint32_t first = classes.members[classes.starts[label]];
        if ((first < SINKS && !ctmc->reached[first]) ||
            !chain_class_is_closed(&ctmc->rates, &classes, label))
            continue;
        ++*count;
        for (uint32_t i = classes.starts[label]; i < classes.starts[label + 1]; i++)
            labels[classes.members[i]] = *count;
    }
    chain_classes_free(&classes);
    return labels;
}

bool *steady_state_recurrent(const Ctmc *ctmc) {
    uint32_t count = 0, *labels = label_closed_classes(ctmc, &count);
    bool *recurrent = memory_allocate(ctmc->size, sizeof *recurrent);
    for (uint32_t i = 0; i < ctmc->size; i++)
        recurrent[i] = labels[i] > 0;
    memory_free(labels);
    return recurrent;
}

static bool spend_on_setup(const Ctmc *ctmc, Effort *effort) {
    return effort_spend(effort, 1000 + 50.0 * ctmc->size + 15 * (double)ctmc->rates.entries.count);
}

bool steady_state_reach(const Ctmc *ctmc, Effort *effort, SolvedValue *reach) {
    bool *cut = steady_state_recurrent(ctmc);
    RegenerativeCycle run = {0};
    Wide other;
    bool solved =
        spend_on_setup(ctmc, effort) &&
        sum_up(ctmc, cut, follow_start(ctmc, cut, &run.error_bound, effort), &run, &other);
    *reach = (SolvedValue){wide_add(run.ends[SINK_GOAL], wide(ctmc->start.items[SINK_GOAL])),
                           run.error_bound};
    memory_free(cut);
    return solved;
}

static bool may_never_fail(const Ctmc *ctmc) {
    bool *recurrent = steady_state_recurrent(ctmc), never = false;
    for (uint32_t i = SINKS; i < ctmc->size; i++)
        never = never || recurrent[i];
    memory_free(recurrent);
    return never;
}

/* The time until the regeneration state or the goal; and, if the former comes first, a cycle's mean
 * length over its probability of ending in the goal. */
bool steady_state_mttf(const Ctmc *ctmc, Effort *effort, SolvedValue *mttf) {
    *mttf = (SolvedValue){ctmc->size == SINKS ? WIDE_ZERO : WIDE_INFINITY, 0};
    if (ctmc->size == SINKS || may_never_fail(ctmc))
        return true;
    float *visits = pilot_visits(ctmc);
    uint32_t state = SINKS;
    for (uint32_t i = SINKS; i < ctmc->size; i++)
        state = visits[i] > visits[state] ? i : state;
    memory_free(visits);
    bool *cut = cut_at(ctmc, state);
    RegenerativeCycle cycle, first = {0};
    Wide arrives = WIDE_ZERO;
    bool solved =
        spend_on_setup(ctmc, effort) && steady_state_cycle(ctmc, state, effort, &cycle) &&
        sum_up(ctmc, cut, follow_start(ctmc, cut, &first.error_bound, effort), &first, &arrives);
    arrives = wide_add(arrives, wide(state < ctmc->start.count ? ctmc->start.items[state] : 0));
    if (solved)
        *mttf = (SolvedValue){
            wide_add(first.time,
                     wide_multiply(arrives, wide_divide(cycle.time, cycle.ends[SINK_GOAL]))),
            cycle.error_bound + first.error_bound};
    memory_free(cut);
    return solved;
}

typedef struct {
    const Ctmc *ctmc;
    uint32_t *labels, count; /* of the closed classes */
    bool *cut;
    Wide *chances; /* of ending in each */
} LongRunOfChain;

static bool find_chances(LongRunOfChain *run, Effort *effort, double *error_bound) {
    const Ctmc *ctmc = run->ctmc;
    if (run->count == 1) {
        run->chances[1] = WIDE_ONE;
        return true;
    }
    for (uint32_t i = 0; i < ctmc->size; i++)
        run->cut[i] = run->labels[i] > 0;
    Wide *times = follow_start(ctmc, run->cut, error_bound, effort);
    if (!times)
        return false;
    add_arrivals(ctmc, times, run->cut, run->labels, run->chances);
    for (size_t i = 0; i < ctmc->start.count; i++)
        run->chances[run->labels[i]] =
            wide_add(run->chances[run->labels[i]], wide(ctmc->start.items[i]));
    memset(run->cut, 0, ctmc->size * sizeof(bool));
    memory_free(times);
    return true;
}

/* Cuts each closed class at one state, and gives that a unit of mass. */
static Wide *begin_cycles(LongRunOfChain *run) {
    const Ctmc *ctmc = run->ctmc;
    float *visits = pilot_visits(ctmc);
    uint32_t *best = memory_allocate((size_t)run->count + 1, sizeof *best);
    for (uint32_t i = 0; i < ctmc->size; i++)
        if (!best[run->labels[i]] || visits[i] > visits[best[run->labels[i]] - 1])
            best[run->labels[i]] = i + 1;
    memory_free(visits);
    Wide *mass = memory_allocate(ctmc->size, sizeof *mass);
    for (uint32_t label = 1; label <= run->count; label++) {
        run->cut[best[label] - 1] = true;
        mass[best[label] - 1] = WIDE_ONE;
    }
    memory_free(best);
    return mass;
}

/* Each closed class shares its chance by the times in a cycle. */
static void normalise(const LongRunOfChain *run, Wide *times) {
    const Ctmc *ctmc = run->ctmc;
    Wide *totals = memory_allocate((size_t)run->count + 1, sizeof *totals);

    for (uint32_t i = 0; i < ctmc->size; i++) {
        times[i] = ctmc->rates.leaving.items[i] > 0 ? times[i] : wide(run->labels[i] > 0);
        times[i] = time_in(ctmc, times, i);
        totals[run->labels[i]] = wide_add(totals[run->labels[i]], times[i]);
    }
    for (uint32_t label = 1; label <= run->count; label++)
        totals[label] = wide_divide(run->chances[label], totals[label]);
    for (uint32_t i = 0; i < ctmc->size; i++)
        times[i] = run->labels[i] ? wide_multiply(times[i], totals[run->labels[i]]) : WIDE_ZERO;
    memory_free(totals);
}

Wide *steady_state_distribution(const Ctmc *ctmc, Effort *effort, double *error_bound) {
    LongRunOfChain run = {ctmc, .cut = memory_allocate(ctmc->size, sizeof(bool))};
    run.labels = label_closed_classes(ctmc, &run.count);
    run.chances = memory_allocate((size_t)run.count + 1, sizeof(Wide));
    Wide *times = spend_on_setup(ctmc, effort) && find_chances(&run, effort, error_bound)
                      ? follow(ctmc, run.cut, begin_cycles(&run), error_bound, effort)
                      : NULL;
    if (times)
        normalise(&run, times);
    memory_free(run.labels);
    memory_free(run.cut);
    memory_free(run.chances);
    return times;
}
