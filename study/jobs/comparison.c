/* Several methods on one measure, each with the same budget. */
#include "study/jobs/job.h"
#include "study/writing/figures.h"

/* What each method of a comparison may spend, unless --runs is given. A bias weighs every firing of
 * each new marking, so on a net of many parts its step counts once for each place and transition.
 */
enum { COMPARED_STEPS = 50000000 };

static void mark_misses(Answer *answers, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; answers[i].result.has_bounds && j < count; j++) {
            Interval bounds = answers[i].result.bounds, interval = answers[j].result.interval;
            if (wide_less(interval.high, bounds.low) || wide_less(bounds.high, interval.low))
                result_warn(&answers[j].result, WARNING_MISSES_BOUNDS,
                            "the interval misses the guaranteed bounds %s",
                            figure_interval(bounds).text);
        }
}

typedef ARRAY(const Method *) Methods;

static void leave_out(const Job *job, size_t point, const Method *method, const char *why) {
    Error notice;
    error_set(&notice, NOWHERE, "%s is left out: %s", method->name, why);
    if (point == 0)
        job_notify(job, NOTICE_DETAIL, &notice);
}

/* A method that does not fit is left out, unless the user asked for it by name. */
static Methods methods_to_compare(const Job *job, size_t point, const Measure *measure,
                                  bool is_large) {
    unsigned wanted = COMPARED | (is_large ? COMPARED_IF_LARGE : COMPARED_IF_SMALL);
    Methods methods = {0};
    Error error;
    for (size_t i = 0; i < job->request.compared_count; i++)
        ARRAY_PUSH(methods, job->request.compared[i]);
    for (const Method *method = METHODS;
         !job->request.compared_count && method < METHODS + METHOD_COUNT; method++) {
        if (is_large && method->traits & COMPARED_IF_SMALL && method_serves(method, measure))
            leave_out(job, point, method, "it takes long to prepare on a net of so many parts");
        if (!(method->traits & wanted) || !method_serves(method, measure))
            continue;
        if (method_fits(method, &job->studies[point], measure, &error))
            ARRAY_PUSH(methods, method);
        else
            leave_out(job, point, method, error.message);
    }
    if (!methods.count)
        ARRAY_PUSH(methods, METHOD_AUTO);
    return methods;
}

/* Where the usual methods refuse, as on a net that does not regenerate, those for large nets are
 * tried too. */
static void add_stand_ins(Methods *methods, const Study *study, const Measure *measure) {
    Error ignored;
    for (const Method *method = METHODS; method < METHODS + METHOD_COUNT; method++)
        if (method->traits & COMPARED_IF_LARGE && method_fits(method, study, measure, &ignored))
            ARRAY_PUSH(*methods, method);
}

void job_compare(Job *job, size_t point, uint32_t number) {
    Study *study = &job->studies[point];
    const Measure *measure = &study->net->measures[number];
    Settings *settings = &study->settings;
    *settings = job->request.settings;
    bool is_large = method_net_has_many_parts(study, measure);
    Methods methods = methods_to_compare(job, point, measure, is_large);
    settings->time_limit /= (double)methods.count;
    size_t first = job->answers.count;
    Error error;
    bool may_add = !is_large && !job->request.compared_count && *methods.items != METHOD_AUTO;
    for (size_t i = 0; i < methods.count && !interrupt_requested(); i++) {
        const GuideKind *guide = methods.items[i]->guide;
        settings->step_budget =
            COMPARED_STEPS / (is_large && guide && guide->traits & GUIDE_BY_ORDERS
                                  ? study->net->place_count + study->net->transition_count
                                  : 1);
        if (job_add_answer(job, point, methods.items[i], number, &error))
            continue;
        if (error.kind != ERROR_FAULT)
            job_prefix_error(&error, "by", methods.items[i]->name);
        job_refuse(job, point, &error);
        /* Every method would meet a fault of the net. */
        if (error.kind == ERROR_FAULT)
            break;
        if (may_add)
            add_stand_ins(&methods, study, measure);
        may_add = false;
    }
    if (job->answers.count > first)
        mark_misses(job->answers.items + first, job->answers.count - first);
    memory_free(methods.items);
}
