#include "sim/numeric/whole.h"

#include "sim/modules.h"
#include "sim/numeric/integral.h"
#include "sim/numeric/longrun.h"
#include "sim/numeric/timed.h"

/* A module is compared with this many before it, so that equal ones are solved once. */
enum { LOOK_BACK = 16 };

typedef struct {
    ARRAY(Part) parts;
    uint64_t markings;
} System;

static bool add_part(System *system, const Net *net, Target target, MeasureKind kind,
                     Effort *effort) {
    Process process;
    if (!process_build(&process, net, target, kind, ALL_MARKINGS, effort)) {
        process_free(&process);
        return false;
    }
    system->markings += process.size - SINKS;
    for (size_t back = 1; back <= LOOK_BACK && back <= system->parts.count; back++) {
        Part *part = &system->parts.items[system->parts.count - back];
        if (process_equals(&part->process, &process)) {
            part->copies++;
            process_free(&process);
            return true;
        }
    }
    effort->left.bytes -= process.bytes < effort->left.bytes ? process.bytes : effort->left.bytes;
    ARRAY_PUSH(system->parts, (Part){process, 1});
    return true;
}

static void system_free(System *system) {
    for (size_t p = 0; p < system->parts.count; p++)
        process_free(&system->parts.items[p].process);
    free(system->parts.items);
}

/* The chance that any part is down, as a + (1 - a) x: the difference matters only while it is near
 * 1, where it is accurate. */
static bool unite(const System *system, const Measure *measure, Effort *effort, Figure *figure) {
    double all_lost = 0;
    *figure = (Figure){0};
    for (size_t p = 0; p < system->parts.count; p++) {
        const Part *part = &system->parts.items[p];
        Figure own;
        double lost = 0;
        if (!(measure->kind == MEASURE_UNAVAILABILITY
                  ? longrun_unavailability(&part->process, effort, &own)
                  : timed_solve(&part->process, measure, effort, &own, &lost)))
            return false;
        for (uint32_t copy = 0; copy < part->copies; copy++)
            figure->value = wide_add(
                figure->value, wide_multiply(wide_subtract(WIDE_ONE, figure->value), own.value));
        figure->slack = fmax(figure->slack, own.slack);
        all_lost += part->copies * lost;
    }
    return timed_is_in_range(figure->value, all_lost, effort);
}

static bool can_be_down(const Process *process) {
    for (uint32_t i = 0; i < process->size; i++)
        if (process->down[i])
            return true;
    return false;
}

static bool solve_system(const System *system, const Measure *measure, Effort *effort,
                         Figure *figure) {
    const Part *parts = system->parts.items;
    bool mttf = measure->kind == MEASURE_MTTF, integrable = false;
    bool averaged = measure->kind == MEASURE_INTERVAL_UNAVAILABILITY && measure->horizon > 0;
    if (system->parts.count == 1 && parts->copies == 1)
        return mttf ? longrun_mttf(&parts->process, effort, figure)
                    : unite(system, measure, effort, figure);
    if (!mttf && !averaged)
        return unite(system, measure, effort, figure);
    for (size_t p = 0; p < system->parts.count; p++)
        integrable = integrable || (mttf ? !process_may_never_fail(&parts[p].process)
                                         : can_be_down(&parts[p].process));
    *figure = (Figure){mttf ? WIDE_INFINITY : WIDE_ZERO, 0};
    return !integrable || integral_solve(parts, system->parts.count, measure, effort, figure);
}

static void answer(const Measure *measure, Figure figure, uint64_t markings, Result *result) {
    double slack = WHOLE_LEAST_SLACK + figure.slack;
    Wide most = measure->kind == MEASURE_MTTF ? wide_times(figure.value, 2) : WIDE_ONE;
    if (wide_is_zero(figure.value) || !wide_is_finite(figure.value)) {
        result_set_certain(result, figure.value);
    } else {
        result_set_bounds(result, (Interval){wide_times(figure.value, 1 - slack),
                                             wide_min(wide_times(figure.value, 1 + slack), most)});
        result->estimate = wide_min(figure.value, most);
    }
    result->exact = true;
    result->markings = markings;
}

/* `built` tells whether the chains fitted. */
static bool solve_modules(const Modules *modules, const Measure *measure, Effort *effort,
                          Result *result, bool *built) {
    System system = {0};
    Figure figure;
    size_t bytes = effort->left.bytes;
    *built = true;
    for (uint32_t m = 0; *built && m < modules->count; m++)
        *built = add_part(&system, &modules->items[m].net, modules->items[m].target, measure->kind,
                          effort);
    bool solved = *built && solve_system(&system, measure, effort, &figure);
    if (solved)
        answer(measure, figure, system.markings, result);
    system_free(&system);
    effort->left.bytes = bytes;
    return solved;
}

static bool solve_net(const Net *net, const Measure *measure, bool divided, Effort *effort,
                      Result *result, bool *worth_joining) {
    Target target = {.goal = net->goal, .taboo = net->taboo};
    Modules modules = modules_find(net, target, divided ? net->initial : NULL);
    bool built = false, solved = solve_modules(&modules, measure, effort, result, &built);
    /* A module alone can meet a fault that the net does not, since another has ended it by then. */
    *worth_joining =
        modules.count > 1 &&
        (!effort->refused || (built && (measure->kind == MEASURE_MTTF ||
                                        measure->kind == MEASURE_INTERVAL_UNAVAILABILITY)));
    modules_free(&modules);
    return solved;
}

WholeOutcome whole_solve(const Net *net, const Measure *measure, Allowance allowance,
                         Result *result, Error *error) {
    Effort effort = {allowance, error, false};
    bool divided = measure->kind != MEASURE_REACH_BY && measure->kind != MEASURE_DOWNTIME_OVER;
    bool worth_joining = false;
    if (solve_net(net, measure, divided, &effort, result, &worth_joining))
        return WHOLE_SOLVED;
    if (worth_joining) {
        effort.refused = false;
        if (solve_net(net, measure, false, &effort, result, &worth_joining))
            return WHOLE_SOLVED;
    }
    return effort.refused ? WHOLE_TOO_LARGE : WHOLE_FAILED;
}
