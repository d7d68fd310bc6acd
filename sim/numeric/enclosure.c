#include "sim/numeric/enclosure.h"

#include "model/base/tuning.h"
#include "sim/numeric/drift_bound.h"
#include "sim/numeric/exact.h"
#include "sim/numeric/steady_state.h"
#include "sim/numeric/transient.h"
#include "sim/runner/stopping.h"

static Interval widened(Wide low, Wide high, double error_bound) {
    error_bound += EXACT_LEAST_ERROR;
    return (Interval){wide_times(low, 1 - error_bound), wide_times(high, 1 + error_bound)};
}

/* A run that leaves the core is up for ever in the lower bound, and down for ever in the upper. */
static bool bound_transient(Ctmc *core, const Measure *measure, Effort *effort, Interval *bounds) {
    SolvedValue low, high;
    double lost = 0;
    if (!transient_solve(core, measure, effort, &low, &lost))
        return false;
    core->down[SINK_OUTSIDE] = core->reached[SINK_OUTSIDE];
    if (!transient_solve(core, measure, effort, &high, &lost))
        return false;
    *bounds = widened(low.value, wide_add(high.value, wide(lost)),
                      fmax(low.error_bound, high.error_bound));
    return true;
}

/* The most firings that it takes to reach a marking of the core. They come breadth first. */
static double core_depth(const Ctmc *core) {
    double depth = 0;
    for (uint32_t i = SINKS, last = SINKS, farthest = SINKS; i + 1 < core->size; i++) {
        MatrixRow row = core->rates.rows.items[i];
        for (size_t e = row.first; e < row.end; e++)
            if (core->rates.entries.items[e].column > farthest)
                farthest = core->rates.entries.items[e].column;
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

/* Of bounds that are far apart, the lower is usually nearer the true value. Returns whether they
 * are close. */
static bool answer(Interval bounds, const Ctmc *core, const Measure *measure, double precision,
                   Result *result) {
    if (!measure_has(measure, TRAIT_MEAN_TIME))
        bounds.high = wide_min(bounds.high, WIDE_ONE);
    bool close = wide_is_zero(bounds.high) ||
                 (wide_is_finite(bounds.high) &&
                  wide_ratio(wide_subtract(bounds.high, bounds.low), bounds.low) <=
                      2 * fmax(precision, 2 * EXACT_LEAST_ERROR));
    result_set_bounds(result, bounds);
    if (!close)
        result->estimate = bounds.low;
    result->exact = close && !core->reached[SINK_OUTSIDE];
    result->markings = core->size - SINKS;
    result->lumped_parts = core->lumped_parts;
    return close;
}

/* `drift` is NULL for a measure with a horizon. */
static bool grow(const Net *net, const Measure *measure, const DriftBound *drift,
                 const Settings *settings, Effort effort, Result *result) {
    Target target = {.goal = net->goal, .taboo = net->taboo};
    bool answered = false, going = true;
    for (uint32_t most = ENCLOSURE_FIRST_MARKINGS; going; most *= 2) {
        Ctmc core;
        Interval bounds;
        effort.left.work = ENCLOSURE_WORK;
        bool solved = ctmc_build(&core, net, target, measure, most, &effort) &&
                      (drift ? bound_steady_state(&core, drift, measure, &effort, &bounds)
                             : bound_transient(&core, measure, &effort, &bounds));
        bool close = solved && answer(bounds, &core, measure, settings->precision, result);
        answered = answered || solved;
        going = solved && core.reached[SINK_OUTSIDE] && most < ALL_MARKINGS / 4;
        ctmc_free(&core);
        if (close)
            return true;
        if (!solved && (!effort_was_refused(&effort) || !answered))
            return false;
    }
    if (!wide_is_finite(result->bounds.high))
        return error_refuse(
            effort.error, NOWHERE,
            "'bounds' found no way to the goal among %llu markings, so the mean time has no "
            "upper bound; raise --memory, or use --method auto",
            (unsigned long long)result->markings);
    if (deadline_passed(effort.left.deadline))
        stopping_warn_early(settings, result);
    else
        result_warn(result, "bounds-apart",
                    "the bounds hold, but are wider than asked, since no more than %llu markings "
                    "could be solved; raise --memory, or use --method auto",
                    (unsigned long long)result->markings);
    return true;
}

bool enclosure_run(const Net *net, const Measure *measure, const Settings *settings,
                   Deadline deadline, Result *result, Error *error) {
    Allowance allowance = {EXACT_QUICK_WORK, settings->memory, deadline};
    ExactOutcome outcome = exact_solve(net, measure, allowance, result, error);
    if (outcome != EXACT_TOO_LARGE)
        return outcome == EXACT_SOLVED;
    Effort effort = {allowance, error};
    if (measure_has(measure, TRAIT_HORIZON))
        return grow(net, measure, NULL, settings, effort, result);
    if (measure_has(measure, TRAIT_MEAN_TIME) && expr_holds(net->goal, net->initial)) {
        result_set_certain(result, WIDE_ZERO);
        return true;
    }
    DriftBound drift;
    if (drift_bound_prove(net, deadline, &drift, error))
        return grow(net, measure, &drift, settings, effort, result);
    Error ignored;
    allowance.work = EXACT_PATIENT_WORK;
    return exact_solve(net, measure, allowance, result, &ignored) == EXACT_SOLVED;
}
