#include "sim/solve/delays/regenerative.h"

#include "sim/numbers/linear/classes.h"
#include "sim/solve/delays/embedded.h"
#include "sim/solve/markov/steady_state.h"
#include "sim/solve/markov/uniformisation.h"
#include "sim/tuning/solvers.h"

typedef struct {
    const Ctmc *ctmc;
    const Bins *bins;
    const Measure *measure;
    Effort *effort;
} Process;

static void share_out(const Process *process, const Embedding *embedding, uint32_t state,
                      Wide share, Wide *values) {
    const Ctmc *ctmc = process->ctmc;
    if (ctmc->worths) {
        Wide worth = embedding ? wide_divide(wide(embedding->earnings[state]),
                                             wide(embedding->chain.sojourns[state]))
                               : wide(ctmc->worths[state]);
        values[1] = wide_add(values[1], wide_multiply(share, worth));
    } else if (!embedding) {
        values[bin_of(process->bins, state)] =
            wide_add(values[bin_of(process->bins, state)], share);
    } else {
        const Sparse *shares = &embedding->shares;
        for (const SparseEntry *entry = sparse_row(shares, state);
             entry < sparse_row_end(shares, state); entry++)
            values[entry->column] =
                wide_add(values[entry->column], wide_times(share, sparse_value(shares, entry)));
    }
}

/* `embedding` is NULL for a chain without clocks. */
static bool solve_chain(const Process *process, const Embedding *embedding, Wide *values,
                        double *error_bound) {
    Ctmc chain = embedding ? embedding->chain : *process->ctmc;
    memset(values, 0, process->bins->values.count * sizeof *values);
    if (measure_has(process->measure, TRAIT_FIRST_PASSAGE)) {
        SolvedValue solution = {0};
        if (process->ctmc->worths)
            chain.sojourns = embedding ? embedding->earnings : (double *)chain.worths;
        bool solved = measure_has(process->measure, TRAIT_MEAN_TIME)
                          ? steady_state_mttf(&chain, process->effort, &solution)
                          : steady_state_reach(&chain, process->effort, &solution);
        *values = solution.value;
        *error_bound += solution.error_bound;
        return solved;
    }
    Wide *distribution = steady_state_distribution(&chain, process->effort, error_bound);
    if (!distribution)
        return false;
    for (uint32_t i = 0; i < chain.size; i++)
        share_out(process, embedding, i, distribution[i], values);
    memory_free(distribution);
    return true;
}

static bool solve_embedded(const Process *process, double spacing, double floor, Wide *values,
                           double *error_bound, bool *was_raised) {
    Embedding embedding;
    bool solved = embedding_build(&embedding, process->ctmc, process->bins, spacing, floor,
                                  process->effort) &&
                  solve_chain(process, &embedding, values, &embedding.error_bound);
    *error_bound = embedding.error_bound;
    *was_raised = embedding.was_raised;
    embedding_free(&embedding);
    return solved;
}

/* The greatest relative one. */
static double difference(const Process *process, const Wide *a, const Wide *b) {
    double greatest = 0;
    for (size_t i = 0; i < process->bins->values.count; i++) {
        double ratio = wide_ratio(a[i], b[i]);
        if (a[i].mantissa != b[i].mantissa || a[i].exponent != b[i].exponent)
            greatest = isnan(ratio) ? INFINITY : fmax(greatest, fabs(ratio - 1));
    }
    return greatest;
}

static bool has_random_delay(const Ctmc *ctmc) {
    for (size_t set = 1; set < ctmc->clocks.spans.count; set++)
        if (!lifetime_is_fixed(ctmc->clocks.spans.items[set]))
            return true;
    return false;
}

/* The spacing is halved until that changes nothing. Then it must not matter either whether what
 * lies below the floor is raised to it or dropped. */
static bool refine(const Process *process, Wide *values, Wide *other, double *error_bound) {
    double spacing = MIXTURE_FIRST_SPACING, own = 0, ignored = 0;
    double change = has_random_delay(process->ctmc) ? INFINITY : 0;
    bool was_raised = false;
    if (!solve_embedded(process, spacing, LEAST_ACCURATE_MASS, values, &own, &was_raised))
        return false;
    while (change > process->effort->tolerance + 2 * own) {
        memcpy(other, values, process->bins->values.count * sizeof *other);
        if ((spacing /= 2) < MIXTURE_LEAST_SPACING)
            return effort_give_up(process->effort, "the integral over a delay does not settle");
        if (!solve_embedded(process, spacing, LEAST_ACCURATE_MASS, values, &own, &was_raised))
            return false;
        change = difference(process, values, other);
    }
    *error_bound += own + change;
    return !was_raised ||
           (solve_embedded(process, spacing, 0, other, &ignored, &was_raised) &&
            (difference(process, values, other) <= EXACT_TOLERANCE + 2 * own ||
             effort_refuse(process->effort, "the value rests on a probability below 1e-280, which "
                                            "the numerical solver for delays cannot hold")));
}

bool regenerative_solve(const Ctmc *ctmc, const Bins *bins, const Measure *measure, Effort *effort,
                        Wide *values, double *error_bound) {
    Process process = {ctmc, bins, measure, effort};
    if (!ctmc_has_clocks(ctmc))
        return solve_chain(&process, NULL, values, error_bound);
    Wide *other = memory_allocate(bins->values.count, sizeof *other);
    bool solved = refine(&process, values, other, error_bound);
    memory_free(other);
    return solved;
}

static Sparse all_moves(const Ctmc *ctmc) {
    const Sparse *kinds[] = {&ctmc->rates, &ctmc->clocks.renewals, &ctmc->clocks.expiries};
    Sparse moves = {0};
    for (uint32_t i = 0; i < ctmc->size; i++) {
        sparse_begin_row(&moves);
        for (size_t k = 0; k < LENGTH(kinds); k++)
            for (const SparseEntry *entry = sparse_row(kinds[k], i);
                 entry < sparse_row_end(kinds[k], i); entry++)
                sparse_add(&moves, entry->column, 1);
    }
    return moves;
}

static bool keeps_to_calendar(const Ctmc *ctmc, uint32_t state) {
    uint32_t set = ctmc->clocks.sets.items[state];
    return set && lifetime_is_fixed(ctmc->clocks.spans.items[set]) &&
           ctmc->clocks.renewals.leaving.items[state] == 0;
}

bool regenerative_may_be_periodic(const Ctmc *ctmc) {
    if (!ctmc_has_clocks(ctmc))
        return false;
    Sparse moves = all_moves(ctmc);
    ChainClasses classes = chain_classes_find(&moves, NULL);
    bool periodic = false;
    for (uint32_t c = 0; !periodic && c < classes.count; c++) {
        periodic = chain_class_is_closed(&moves, &classes, c);
        for (uint32_t i = classes.starts[c]; periodic && i < classes.starts[c + 1]; i++)
            periodic = keeps_to_calendar(ctmc, classes.members[i]);
    }
    chain_classes_free(&classes);
    sparse_free(&moves);
    return periodic;
}
