#include "sim/solve/numeric/enclosure.h"

#include "sim/sample/experiment/stopping.h"
#include "sim/solve/markov/steady_state.h"
#include "sim/solve/markov/transient.h"
#include "sim/solve/numeric/drift_bound.h"
#include "sim/solve/numeric/exact.h"
#include "sim/solve/numeric/sliding_window.h"
#include "sim/solve/numeric/whole.h"
#include "sim/tuning/solvers.h"

static Interval widened(Wide low, Wide high, double error_bound) {
    error_bound += EXACT_LEAST_ERROR;
    return (Interval){wide_times(low, 1 - error_bound), wide_times(high, 1 + error_bound)};
}

/* A run that leaves the core is up for ever in the lower bound, and down for ever in the upper. */
static bool bound_transient(Ctmc *core, const Measure *measure, Effort *effort, Interval *bounds) {
    SolvedValue low, high;
    double lost = 0;
    core->down.items[SINK_OUTSIDE] = false;
    if (!transient_solve(core, measure, 1, effort, &low, &lost))
        return false;
    core->down.items[SINK_OUTSIDE] = core->reached[SINK_OUTSIDE];
    if (!transient_solve(core, measure, 1, effort, &high, &lost))
        return false;
    *bounds = widened(low.value, wide_add(high.value, wide(lost)),
                      fmax(low.error_bound, high.error_bound));
    return true;
}

/* The most firings that it takes to reach a marking of the core. They come breadth first. */
static double core_depth(const Ctmc *core) {
    double depth = 0;
    for (uint32_t i = SINKS, last = SINKS, farthest = SINKS; i + 1 < core->size; i++) {
        for (const SparseEntry *entry = sparse_row(&core->rates, i);
             entry < sparse_row_end(&core->rates, i); entry++)
            farthest = entry->column > farthest ? entry->column : farthest;
        if (i == last) {
            depth++;
            last = farthest;
        }
    }
    return depth;
}

/* Both measures are ratios over a cycle from the initial marking. The core gives the part of it
 * until it leaves, and the drift bound limits the rest: that may be all down or all up, and it may
 * reach the goal at once or never. */
static bool bound_steady_state(const Ctmc *core, const DriftBound *drift, const Measure *measure,
                               Effort *effort, Interval *bounds) {
    RegenerativeCycle cycle;
    if (!steady_state_cycle(core, SINKS, effort, &cycle))
        return false;
    Wide leaves = cycle.ends[SINK_OUTSIDE], fails = cycle.ends[SINK_GOAL];
    Wide rest = wide_multiply(leaves, drift_bound_return_time(drift, core_depth(core) + 1));
    Wide longest = wide_add(cycle.time, rest);
    if (measure_has(measure, TRAIT_MEAN_TIME))
        *bounds = widened(wide_divide(cycle.time, wide_add(fails, leaves)),
                          wide_is_zero(fails) ? WIDE_INFINITY : wide_divide(longest, fails),
                          cycle.error_bound);
    else
        *bounds = widened(wide_divide(cycle.downtime, longest),
                          wide_divide(wide_add(cycle.downtime, rest), longest), cycle.error_bound);
    return true;
}

/* One way to ever closer bounds. */
typedef struct {
    bool goes_on;
    double spent, allowed; /* work: so far, and for its next step */
} Narrowing;

struct Enclosure {
    const Problem *problem;
    Effort effort;      /* of the turn */
    bool is_narrowing;  /* the whole chain has been tried, and any drift bound is proved */
    ExactChains chains; /* until then */
    DriftBound drift;   /* for a measure without a horizon */
    Narrowing ways[2];  /* by cores, and by the window */
    CtmcDraft core;
    uint32_t most; /* markings in it */
    SlidingWindow window;
    double threshold;
    /* The best so far. */
    bool has_bounds, is_whole;
    Interval bounds;
    uint64_t markings;
    uint32_t lumped_parts;
};

static bool is_close(const Enclosure *enclosure) {
    Interval bounds = enclosure->bounds;
    return enclosure->has_bounds &&
           (wide_is_zero(bounds.high) ||
            (wide_is_finite(bounds.high) &&
             wide_ratio(wide_subtract(bounds.high, bounds.low), bounds.low) <=
                 2 * fmax(enclosure->problem->settings->precision, 2 * EXACT_LEAST_ERROR)));
}

static void add_bounds(Enclosure *enclosure, Interval bounds, uint64_t markings, bool is_whole) {
    if (!measure_has(enclosure->problem->measure, TRAIT_MEAN_TIME))
        bounds.high = wide_min(bounds.high, WIDE_ONE);
    if (enclosure->has_bounds)
        bounds = (Interval){wide_max(bounds.low, enclosure->bounds.low),
                            wide_min(bounds.high, enclosure->bounds.high)};
    enclosure->bounds = bounds;
    enclosure->has_bounds = true;
    enclosure->is_whole = is_whole;
    enclosure->markings = markings > enclosure->markings ? markings : enclosure->markings;
}

static bool double_core(Enclosure *enclosure, Narrowing *narrowing) {
    const Measure *measure = enclosure->problem->measure;
    CtmcRequest request = whole_request(enclosure->problem->net, measure);
    Effort *effort = &enclosure->effort;
    Ctmc *core = &enclosure->core.ctmc;
    Interval bounds;
    request.most = enclosure->most;
    if (!ctmc_draft_advance(&enclosure->core, &request, effort) ||
        !(measure_has(measure, TRAIT_HORIZON)
              ? bound_transient(core, measure, effort, &bounds)
              : bound_steady_state(core, &enclosure->drift, measure, effort, &bounds)))
        return false;
    add_bounds(enclosure, bounds, core->size - SINKS, !core->reached[SINK_OUTSIDE]);
    enclosure->lumped_parts = core->lumped_parts;
    narrowing->goes_on = core->reached[SINK_OUTSIDE] && enclosure->most < INT32_MAX / 2;
    enclosure->most *= 2;
    ctmc_draft_free(&enclosure->core);
    return true;
}

static bool widen_window(Enclosure *enclosure, Narrowing *narrowing) {
    SlidingWindow *window = &enclosure->window;
    if (!sliding_window_sweep(window, enclosure->threshold))
        return false;
    add_bounds(enclosure, window->bounds, window->kinds.count, false);
    double excess = wide_ratio(wide(window->lost), window->bounds.low) /
                    enclosure->problem->settings->precision;
    enclosure->threshold /=
        fmax(SLIDING_THRESHOLD_STEP, fmin(10 * excess, 1 / sqrt(enclosure->threshold)));
    narrowing->goes_on = window->lost > 0 && enclosure->threshold > SLIDING_LEAST_THRESHOLD;
    return true;
}

bool enclosure_may_narrow(const Enclosure *enclosure) {
    return enclosure->is_narrowing
               ? !is_close(enclosure) && (enclosure->ways[0].goes_on || enclosure->ways[1].goes_on)
               : deadline_passed(enclosure->problem->deadline);
}

/* The way that has spent less takes the next step. Fails on a fault, and if there are no bounds. */
static bool narrow(Enclosure *enclosure) {
    Narrowing *ways = enclosure->ways;
    Effort *effort = &enclosure->effort;
    effort_affords(effort, INFINITY); /* the reason, if it takes no step */
    for (double left = enclosure->problem->solving_work;
         left > 0 && enclosure_may_narrow(enclosure);) {
        Narrowing *way =
            &ways[!ways[0].goes_on || (ways[1].goes_on && ways[1].spent < ways[0].spent)];
        double allowed = effort->left.work = fmin(way->allowed, left);
        effort->is_full = false;
        bool stepped = way == ways ? double_core(enclosure, way) : widen_window(enclosure, way);
        if (!stepped && !effort_was_refused(effort))
            return false;
        if (!stepped && deadline_passed(enclosure->problem->deadline))
            break;
        double spent = allowed - (stepped ? effort->left.work : 0);
        way->spent += spent;
        left -= spent;
        way->goes_on &= stepped || !(effort->is_full || allowed >= SOLVER_ATTEMPT_WORK);
        way->allowed = fmin(SOLVER_ATTEMPT_WORK, fmax(way->allowed, BOUNDS_GROWTH * way->spent));
        if (!ways[0].goes_on)
            ctmc_draft_free(&enclosure->core);
    }
    return enclosure->has_bounds;
}

/* Of bounds that are far apart, the lower is usually nearer the true value. */
static bool answer(const Enclosure *enclosure, Result *result) {
    const Problem *problem = enclosure->problem;
    result_set_bounds(result, enclosure->bounds);
    result->markings = enclosure->markings;
    result->lumped_parts = enclosure->lumped_parts;
    result->exact = enclosure->is_whole && is_close(enclosure);
    if (is_close(enclosure))
        return true;
    result->estimate = enclosure->bounds.low;
    if (!wide_is_finite(result->bounds.high))
        return error_refuse(
            enclosure->effort.error, NOWHERE,
            "'bounds' found no way to the goal among %llu markings, so the mean time has no "
            "upper bound; raise --memory, or use --method auto",
            (unsigned long long)result->markings);
    if (deadline_passed(problem->deadline))
        stopping_warn_early(problem->settings, result);
    else
        result_warn(result, WARNING_BOUNDS_APART,
                    "the bounds hold, but are wider than asked, since no more than %llu markings "
                    "could be solved; raise --memory, or use --method auto",
                    (unsigned long long)result->markings);
    return true;
}

/* Returns whether the whole chain has answered. If it is to be truncated, `is_narrowing` is set. */
static bool try_whole_chain(Enclosure *enclosure, Result *result) {
    const Net *net = enclosure->problem->net;
    const Measure *measure = enclosure->problem->measure;
    Effort effort = enclosure->effort;
    if (exact_solve(&enclosure->chains, net, measure, NULL, NULL, &effort, result))
        return true;
    if (!effort_was_refused(&effort))
        return false;
    if (measure_has(measure, TRAIT_MEAN_TIME) && expr_holds(net->goal, net->initial)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    enclosure->is_narrowing =
        measure_has(measure, TRAIT_HORIZON) ||
        drift_bound_prove(net, effort.left.deadline, &enclosure->drift, effort.error);
    if (enclosure->is_narrowing) {
        exact_chains_free(&enclosure->chains);
        return false;
    }
    Error ignored;
    effort.error = &ignored;
    effort.left.work = EXACT_PATIENT_WORK;
    return exact_solve(&enclosure->chains, net, measure, NULL, NULL, &effort, result);
}

bool enclosure_advance(Enclosure *enclosure, Result *result, Error *error) {
    const Problem *problem = enclosure->problem;
    enclosure->effort = (Effort){{EXACT_QUICK_WORK, problem->settings->memory, problem->deadline},
                                 error,
                                 EXACT_TOLERANCE,
                                 .threads = problem->settings->threads};
    return (!enclosure->is_narrowing && try_whole_chain(enclosure, result)) ||
           (enclosure->is_narrowing && narrow(enclosure) && answer(enclosure, result));
}

Enclosure *enclosure_new(const Problem *problem, bool only_truncates) {
    bool slides = measure_has(problem->measure, TRAIT_HORIZON) &&
                  !measure_has(problem->measure, TRAIT_TABOO | TRAIT_DOWNTIME);
    Enclosure *enclosure = memory_allocate(1, sizeof *enclosure);
    *enclosure = (Enclosure){problem, .is_narrowing = only_truncates,
                             .ways = {{true, 0, slides ? EXACT_QUICK_WORK : SOLVER_ATTEMPT_WORK},
                                      {slides, 0, EXACT_QUICK_WORK}},
                             .most = 1, .threshold = SLIDING_FIRST_THRESHOLD};
    /* The first core has room for the start and all its successors. */
    while (enclosure->most <= problem->net->transition_count)
        enclosure->most *= 2;
    if (slides)
        enclosure->window = sliding_window_new(problem, &enclosure->effort);
    return enclosure;
}

void enclosure_free(Enclosure *enclosure) {
    if (!enclosure)
        return;
    exact_chains_free(&enclosure->chains);
    ctmc_draft_free(&enclosure->core);
    sliding_window_free(&enclosure->window);
    memory_free(enclosure);
}
