#include "sim/solve/numeric/enclosure.h"

#include "sim/sample/experiment/stopping.h"
#include "sim/solve/markov/explore.h"
#include "sim/solve/markov/steady_state.h"
#include "sim/solve/markov/transient.h"
#include "sim/solve/numeric/drift_bound.h"
#include "sim/solve/numeric/exact.h"
#include "sim/solve/numeric/sliding_window.h"
#include "sim/tuning/solvers.h"

static Interval widened(Wide low, Wide high, double error_bound) {
    error_bound += EXACT_LEAST_ERROR;
    return (Interval){wide_times(low, 1 - error_bound), wide_times(high, 1 + error_bound)};
}

/* A run that leaves the core is up for ever in the lower bound, and down for ever in the upper. */
static bool bound_transient(Ctmc *core, const Measure *measure, Effort *effort, Interval *bounds) {
    SolvedValue low, high;
    double lost = 0;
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

typedef struct {
    const Problem *problem;
    const DriftBound *drift; /* NULL for a measure with a horizon */
    Effort effort;
    Result *result;
    bool is_close;
    uint32_t most; /* markings in the next core */
    SlidingWindow window;
    double threshold;
} Enclosure;

/* Of bounds that are far apart, the lower is usually nearer the true value. */
static void answer(Enclosure *enclosure, Interval bounds, uint64_t markings) {
    Result *result = enclosure->result;
    if (!measure_has(enclosure->problem->measure, TRAIT_MEAN_TIME))
        bounds.high = wide_min(bounds.high, WIDE_ONE);
    if (result->has_bounds)
        bounds = (Interval){wide_max(bounds.low, result->bounds.low),
                            wide_min(bounds.high, result->bounds.high)};
    enclosure->is_close =
        wide_is_zero(bounds.high) ||
        (wide_is_finite(bounds.high) &&
         wide_ratio(wide_subtract(bounds.high, bounds.low), bounds.low) <=
             2 * fmax(enclosure->problem->settings->precision, 2 * EXACT_LEAST_ERROR));
    result_set_bounds(result, bounds);
    result->estimate = enclosure->is_close ? result->estimate : bounds.low;
    result->markings = markings > result->markings ? markings : result->markings;
    result->exact = false;
}

static bool double_core(Enclosure *enclosure, Narrowing *narrowing) {
    const Net *net = enclosure->problem->net;
    const Measure *measure = enclosure->problem->measure;
    CtmcRequest request = {net,
                           net->goal,
                           measure_has(measure, TRAIT_FIRST_PASSAGE),
                           measure_has(measure, TRAIT_TABOO) ? net->taboo : NULL,
                           .is_for_steps = !enclosure->drift,
                           .most = enclosure->most};
    Effort *effort = &enclosure->effort;
    Ctmc core;
    Interval bounds;
    bool solved =
        ctmc_build(&core, &request, effort) &&
        (enclosure->drift ? bound_steady_state(&core, enclosure->drift, measure, effort, &bounds)
                          : bound_transient(&core, measure, effort, &bounds));
    if (solved) {
        answer(enclosure, bounds, core.size - SINKS);
        enclosure->result->exact = enclosure->is_close && !core.reached[SINK_OUTSIDE];
        enclosure->result->lumped_parts = core.lumped_parts;
        narrowing->goes_on = core.reached[SINK_OUTSIDE] && enclosure->most < INT32_MAX / 2;
        enclosure->most *= 2;
    }
    ctmc_free(&core);
    return solved;
}

static bool widen_window(Enclosure *enclosure, Narrowing *narrowing) {
    SlidingWindow *window = &enclosure->window;
    if (!sliding_window_sweep(window, enclosure->threshold))
        return false;
    answer(enclosure, window->bounds, window->kinds.count);
    double excess = wide_ratio(wide(window->lost), window->bounds.low) /
                    enclosure->problem->settings->precision;
    enclosure->threshold /=
        fmax(SLIDING_THRESHOLD_STEP, fmin(10 * excess, 1 / sqrt(enclosure->threshold)));
    narrowing->goes_on = window->lost > 0 && enclosure->threshold > SLIDING_LEAST_THRESHOLD;
    return true;
}

/* The way that has spent less takes the next step. Fails on a fault, and if there are no bounds. */
static bool narrow(Enclosure *enclosure, bool slides) {
    Narrowing ways[] = {{true, 0, slides ? EXACT_QUICK_WORK : ENCLOSURE_WORK},
                        {slides, 0, EXACT_QUICK_WORK}};
    Effort *effort = &enclosure->effort;
    double left = enclosure->problem->solving_work;
    while (!enclosure->is_close && (ways[0].goes_on || ways[1].goes_on) && left > 0) {
        Narrowing *way =
            &ways[!ways[0].goes_on || (ways[1].goes_on && ways[1].spent < ways[0].spent)];
        effort->left.work = way->allowed = fmin(way->allowed, left);
        effort->is_full = false;
        bool stepped = way == ways ? double_core(enclosure, way) : widen_window(enclosure, way);
        if (!stepped && !effort_was_refused(effort))
            return false;
        double spent = way->allowed - (stepped ? effort->left.work : 0);
        way->spent += spent;
        left -= spent;
        way->goes_on &= stepped || !(effort->is_full || way->allowed >= ENCLOSURE_WORK ||
                                     deadline_passed(effort->left.deadline));
        way->allowed = fmin(ENCLOSURE_WORK, fmax(way->allowed, 3 * way->spent));
    }
    return enclosure->result->has_bounds;
}

static bool enclose(const Problem *problem, const DriftBound *drift, Effort effort,
                    Result *result) {

    Enclosure enclosure = {problem,
                           drift,
                           effort,
                           result,
                           .most = ENCLOSURE_FIRST_MARKINGS,
                           .threshold = SLIDING_FIRST_THRESHOLD};
    enclosure.window = sliding_window_new(problem, &enclosure.effort);
    bool answered =
        narrow(&enclosure, !drift && !measure_has(problem->measure, TRAIT_TABOO | TRAIT_DOWNTIME));
    sliding_window_free(&enclosure.window);
    if (!answered || enclosure.is_close)
        return answered;
    if (!wide_is_finite(result->bounds.high))
        return error_refuse(
            effort.error, NOWHERE,
            "'bounds' found no way to the goal among %llu markings, so the mean time has no "
            "upper bound; raise --memory, or use --method auto",
            (unsigned long long)result->markings);
    if (deadline_passed(effort.left.deadline))
        stopping_warn_early(problem->settings, result);
    else
        result_warn(result, WARNING_BOUNDS_APART,
                    "the bounds hold, but are wider than asked, since no more than %llu markings "
                    "could be solved; raise --memory, or use --method auto",
                    (unsigned long long)result->markings);
    return true;
}

static Effort quick_effort(const Problem *problem, Error *error) {
    return (Effort){{EXACT_QUICK_WORK, problem->settings->memory, problem->deadline},
                    error,
                    EXACT_TOLERANCE,
                    .threads = problem->settings->threads};
}

bool enclosure_truncate(const Problem *problem, Result *result, Error *error) {
    return enclose(problem, NULL, quick_effort(problem, error), result);
}

bool enclosure_run(const Problem *problem, Result *result, Error *error) {
    const Net *net = problem->net;
    const Measure *measure = problem->measure;
    Effort effort = quick_effort(problem, error);
    if (exact_solve(net, measure, NULL, NULL, &effort, result))
        return true;
    if (!effort_was_refused(&effort))
        return false;
    if (measure_has(measure, TRAIT_HORIZON))
        return enclose(problem, NULL, effort, result);
    if (measure_has(measure, TRAIT_MEAN_TIME) && expr_holds(net->goal, net->initial)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    DriftBound drift;
    if (drift_bound_prove(net, problem->deadline, &drift, error))
        return enclose(problem, &drift, effort, result);
    Error ignored;
    effort.error = &ignored;
    effort.left.work = EXACT_PATIENT_WORK;
    return exact_solve(net, measure, NULL, NULL, &effort, result);
}
