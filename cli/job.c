#include "cli/job.h"

#include "cli/figures.h"
#include "cli/messages.h"
#include "model/likeness.h"

/* What each method of a comparison may spend, unless --runs is given. */
enum { COMPARED_STEPS = 50000000 };

/* So many points keep their zone graphs for the others. */
enum { MOST_LENDERS = 256 };

void job_begin(Job *job, const Sweep *sweep, const Options *options) {
    *job = (Job){sweep, options, options->settings,
                 .studies = allocate(sweep->point_count, sizeof(Study))};
    if (!options->quiet)
        progress_attach(&job->progress, &job->settings);
}

Status job_end(Job *job) {
    for (size_t point = 0; point < job->sweep->point_count; point++)
        study_release(&job->studies[point]);
    free(job->studies);
    free(job->answers.items);
    return job->status;
}

static void refuse(Job *job, size_t point, Error *error) {
    if (job->sweep->point_count > 1) {
        Error whole;
        fail(&whole, NOWHERE, "at %s: %s", sweep_point_name(job->sweep, point).text,
             error->message);
        memcpy(error->message, whole.message, sizeof whole.message);
    }
    print_error(error);
    job->status = status_worse(job->status, STATUS_BAD_INPUT);
}

Study *job_study(Job *job, size_t point) {
    Study *study = &job->studies[point];
    if (study->net)
        return study;
    *study = (Study){.net = job->sweep->nets[point], .settings = job->settings};
    for (size_t i = 0; i < point && i < MOST_LENDERS && !study->lender; i++)
        if (job->studies[i].net && nets_differ_only_in_rates(job->studies[i].net, study->net))
            study->lender = &job->studies[i];
    Error error;
    if (!job->options->sensitivity ||
        variations_make(&study->variations, study->net, job->options->sensitivity, &error))
        return study;
    refuse(job, point, &error);
    study_release(study);
    return NULL;
}

void job_leave(Job *job, size_t point) {
    if (point >= MOST_LENDERS || job->studies[point].lender)
        study_release(&job->studies[point]);
}

static bool answer(Job *job, size_t point, const Method *method, const Measure *measure,
                   Error *error) {
    Answer *made = ARRAY_RESERVE(job->answers, job->answers.count + 1) + job->answers.count;
    made->net = job->sweep->nets[point];
    made->point = point;
    bool answered = method_answer(method, &job->studies[point], measure, &made->result, error);
    progress_erase(&job->progress);
    job->answers.count += answered;
    if (!answered)
        refuse(job, point, error);
    return answered;
}

void job_answer(Job *job, size_t point, const Method *method, const Measure *measure) {
    Error error;
    job->studies[point].settings = job->settings;
    answer(job, point, method, measure, &error);
}

static void mark_misses(Answer *answers, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; answers[i].result.has_bounds && j < count; j++) {
            Interval bounds = answers[i].result.bounds, interval = answers[j].result.interval;
            if (wide_less(interval.high, bounds.low) || wide_less(bounds.high, interval.low))
                result_warn(&answers[j].result, "misses-bounds",
                            "the interval misses the guaranteed bounds %s",
                            figure_interval(bounds).text);
        }
}

typedef ARRAY(const Method *) Methods;

/* A method that does not fit is left out, unless the user asked for it by name. */
static Methods methods_to_compare(const Job *job, size_t point, const Measure *measure) {
    Methods methods = {0};
    Error error;
    for (size_t i = 0; i < job->options->methods.count; i++)
        ARRAY_PUSH(methods, job->options->methods.items[i]);
    for (const Method *method = METHODS;
         !job->options->methods.count && method < METHODS + METHOD_COUNT; method++) {
        if (!(method->traits & COMPARED) || !(method->measures >> measure->kind & 1))
            continue;
        if (method_fits(method, &job->studies[point], measure, &error))
            ARRAY_PUSH(methods, method);
        else if (point == 0 && !job->options->quiet)
            print_note("%s is left out: %s", method->name, error.message);
    }
    if (!methods.count)
        ARRAY_PUSH(methods, METHOD_AUTO);
    return methods;
}

void job_compare(Job *job, size_t point, const Measure *measure) {
    Methods methods = methods_to_compare(job, point, measure);
    Settings *settings = &job->studies[point].settings;
    *settings = job->settings;
    settings->step_budget = COMPARED_STEPS;
    settings->time_limit /= (double)methods.count;
    size_t first = job->answers.count;
    Error error;
    /* An error with a place is a fault of the net, which every method would meet. */
    for (size_t i = 0; i < methods.count && !interrupt_requested(); i++)
        if (!answer(job, point, methods.items[i], measure, &error) && error.file[0] &&
            method_fits(methods.items[i], &job->studies[point], measure, &error))
            break;
    if (job->answers.count > first)
        mark_misses(job->answers.items + first, job->answers.count - first);
    free(methods.items);
}

void job_warn(Job *job, size_t first) {
    for (size_t i = first; i < job->answers.count; i++) {
        const Result *result = &job->answers.items[i].result;
        for (unsigned w = 0; w < result->warning_count; w++) {
            Error warning;
            fail(&warning, NOWHERE, "%s by %s%s%s: %s", measure_name(&result->measure).text,
                 result->method, job->sweep->point_count > 1 ? " at " : "",
                 sweep_point_name(job->sweep, job->answers.items[i].point).text,
                 result->warnings[w].message);
            print_warning(&warning);
            job->status = status_worse(job->status, STATUS_WARNED);
        }
    }
}
