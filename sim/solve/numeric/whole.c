#include "sim/solve/numeric/whole.h"

#include "model/reduce/decomposition.h"
#include "sim/solve/delays/calendar.h"
#include "sim/solve/delays/regenerative.h"
#include "sim/solve/markov/transient.h"
#include "sim/tuning/solvers.h"

typedef struct {
    const Measure *measure;
    uint32_t count;
    Effort *effort;
    Interval *values; /* sums so far */
    Result *result;
} Summing;

Interval whole_interval(SolvedValue solution) {
    double error_bound = EXACT_LEAST_ERROR + solution.error_bound;
    return (Interval){wide_times(solution.value, fmax(0, 1 - error_bound)),
                      wide_times(solution.value, 1 + error_bound)};
}

ClockMethod whole_clock_method(const Measure *measure) {
    return measure_has(measure, TRAIT_HORIZON) ? CLOCKS_CALENDAR : CLOCKS_REGENERATIVE;
}

static void add_value(Summing *sum, uint32_t point, SolvedValue solution, double factor) {
    Interval own = whole_interval(solution), *values = &sum->values[point];
    values->low = wide_add(values->low, wide_times(factor < 0 ? own.high : own.low, factor));
    values->high = wide_add(values->high, wide_times(factor < 0 ? own.low : own.high, factor));
    sum->result->exact &= solution.error_bound <= EXACT_MOST_ERROR;
}

static bool solve_chain(const Summing *sum, const Ctmc *ctmc, SolvedValue *solutions) {
    const Measure *measure = sum->measure;
    double lost = 0;
    if (measure_has(measure, TRAIT_HORIZON)) {
        bool solved = (ctmc_has_clocks(ctmc) ? calendar_solve : transient_solve)(
            ctmc, measure, sum->count, sum->effort, solutions, &lost);
        for (uint32_t p = 0; solved && p < sum->count; p++)
            solved = (measure_has(measure, TRAIT_DOWNTIME) &&
                      measure->horizon * ((p + 1.0) / sum->count) <= measure->downtime) ||
                     transient_is_in_range(solutions[p].value, lost, sum->effort);
        return solved;
    }
    Bins bins = bins_of(ctmc);
    Wide values[2] = {{0}};
    bool solved =
        regenerative_solve(ctmc, &bins, measure, sum->effort, values, &solutions->error_bound);
    solutions->value = values[measure_has(measure, TRAIT_AVAILABILITY)];
    bins_free(&bins);
    return solved;
}

static bool add_chain(Summing *sum, const Ctmc *ctmc, double factor) {
    SolvedValue *solutions = memory_allocate(sum->count, sizeof *solutions);
    bool solved = solve_chain(sum, ctmc, solutions);
    for (uint32_t p = 0; solved && p < sum->count; p++)
        add_value(sum, p, solutions[p], factor);
    memory_free(solutions);
    return solved;
}

/* The gains, or the losses, by themselves: so each keeps its relative precision. */
static bool add_earnings(Summing *sum, const Ctmc *ctmc, double sign) {
    size_t size = ctmc->size;
    double *worths = memory_allocate(2 * size, sizeof *worths), most = 0;
    Ctmc view = *ctmc;
    view.down.items = memory_allocate(size, sizeof(bool));
    view.values.count = 0;
    view.worths = worths;
    view.expiry_worths = worths + size;
    for (size_t i = 0; i < size + ctmc->clocks.impulses.count; i++) {
        worths[i] = fmax(
            0, sign * (i < size ? ctmc->values.items[i] : ctmc->clocks.impulses.items[i - size]));
        view.down.items[i < size ? i : i - size] |= worths[i] > 0;
        most = fmax(most, worths[i]);
    }
    for (size_t i = 0; most > 0 && i < 2 * size; i++)
        worths[i] /= most;
    /* A goal that may never come makes the gains infinite, whatever they are. */
    bool matters = (most > 0 || (sign > 0 && measure_has(sum->measure, TRAIT_MEAN_TIME))) &&
                   wide_is_finite(sum->values->high),
         solved = !matters || add_chain(sum, &view, sign * (most > 0 ? most : 1));
    memory_free(view.down.items);
    memory_free(worths);
    return solved;
}

static bool add_reward(Summing *sum, const Ctmc *ctmc) {
    const Measure *measure = sum->measure;
    for (uint32_t p = 0; ctmc->first_impulses != 0 &&
                         measure_has(measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED) && p < sum->count;
         p++)
        add_value(sum, p, (SolvedValue){WIDE_ONE, 0},
                  ctmc->first_impulses / (measure_has(measure, TRAIT_AVERAGED)
                                              ? measure->horizon * (p + 1) / sum->count
                                              : 1));
    return add_earnings(sum, ctmc, 1) && add_earnings(sum, ctmc, -1);
}

static bool is_dead(void *navigator, const Tokens *marking) {
    return navigator_distance(navigator, marking) == INFINITE_DISTANCE;
}

CtmcRequest whole_request(const Net *net, const Measure *measure) {
    return (CtmcRequest){net, net->goal, measure_has(measure, TRAIT_FIRST_PASSAGE),
                         measure_has(measure, TRAIT_TABOO) ? net->taboo : NULL,
                         .is_for_steps = measure_has(measure, TRAIT_HORIZON)};
}

static bool add_net(Summing *sum, CtmcDraft *draft, const Net *net, Navigator *navigator) {
    Effort *effort = sum->effort;
    const Ctmc *ctmc = &draft->ctmc;
    CtmcRequest request = whole_request(net, sum->measure);
    request.observed = net->reward;
    request.is_dead = navigator ? is_dead : NULL;
    request.context = navigator;
    if (!ctmc_draft_advance(draft, &request, effort))
        return false;
    size_t bytes = sparse_bytes(&ctmc->rates) < effort->left.bytes ? sparse_bytes(&ctmc->rates) : 0;
    effort->left.bytes -= bytes;
    bool solved = net->reward ? add_reward(sum, ctmc) : add_chain(sum, ctmc, 1);
    effort->left.bytes += bytes;
    sum->result->markings += ctmc->size - SINKS;
    sum->result->lumped_parts += ctmc->lumped_parts;
    if (ctmc_has_clocks(ctmc))
        sum->result->clocks = whole_clock_method(sum->measure);
    return solved;
}

static bool has_impulses(const Net *net) {
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].impulse != 0)
            return true;
    return false;
}

/* The mean of a sum is the sum of the means, even of parts that stay in step. */
static bool add_parts(Summing *sum, CtmcDraft *whole, const Net *net) {
    Decomposition decomposition = decomposition_of(net, net->reward);
    const ExprGate *root = &decomposition.root;
    Net rewardless = *net;
    rewardless.reward = NULL;
    bool splits = root->count && root->expr->kind == EXPR_ADD,
         solved = splits || add_net(sum, whole, net, NULL);
    for (uint32_t i = 0; splits && solved && i < root->count; i++) {
        Arena arena = {0};
        CtmcDraft draft = {0};
        Net part = decomposition_subnet(&decomposition, &rewardless, &root->inputs[i], &arena)->net;
        part.reward = part.goal;
        part.goal = expr_number(&arena, 0);
        solved = add_net(sum, &draft, &part, NULL);
        ctmc_draft_free(&draft);
        sum->result->independent_parts += part.place_count > 0;
        arena_release(&arena);
    }
    decomposition_free(&decomposition);
    return solved;
}

bool whole_solve(CtmcDraft *draft, const Net *net, const Measure *measure, Navigator *navigator,
                 uint32_t count, Effort *effort, Interval *values, Result *result) {
    Summing sum = {measure, count, effort, memset(values, 0, count * sizeof *values), result};
    result->exact = true;
    return net->reward && !measure_has(measure, TRAIT_FIRST_PASSAGE) && !has_impulses(net)
               ? add_parts(&sum, draft, net)
               : add_net(&sum, draft, net, navigator);
}
