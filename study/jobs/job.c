#include "study/jobs/job.h"

#include "model/analysis/likeness.h"
#include "model/net/fingerprint.h"
#include "sim/plan/questions.h"

/* So many points keep their zone graphs for the others. */
enum { MOST_LENDERS = 256 };

void job_begin(Job *job, const Sweep *sweep, const Request *request) {
    *job = (Job){sweep, *request, .studies = memory_allocate(sweep->point_count, sizeof(Study))};
}

void job_end(Job *job) {
    for (size_t point = 0; point < job->sweep->point_count; point++)
        study_release(&job->studies[point]);
    memory_free(job->studies);
    memory_free(job->answers.items);
}

void job_notify(const Job *job, NoticeKind kind, const Error *notice) {
    if (job->request.notify)
        job->request.notify(job->request.notify_owner, kind, notice);
}

void job_prefix_error(Error *error, const char *word, const char *name) {
    Error whole;
    error_set(&whole, NOWHERE, "%s %s: %s", word, name, error->message);
    memcpy(error->message, whole.message, sizeof whole.message);
}

void job_refuse(Job *job, size_t point, Error *error) {
    if (job->sweep->point_count > 1)
        job_prefix_error(error, "at", sweep_point_name(job->sweep, point).text);
    job_notify(job, NOTICE_REFUSAL, error);
    job->last_refusal = *error;
    job->has_refused = true;
}

/* NULL, after a refusal, if the point's sensitivities cannot be had. */
static Study *enter_point(Job *job, size_t point) {
    Study *study = &job->studies[point];
    *study = (Study){.net = job->sweep->nets[point], .settings = job->request.settings};
    for (size_t i = 0; i < point && i < MOST_LENDERS && !study->lender; i++)
        if (job->studies[i].net && net_differs_only_in_rates(job->studies[i].net, study->net))
            study->lender = &job->studies[i];
    Error error;
    if (!job->request.sensitivity ||
        variations_make(&study->variations, study->net, job->request.sensitivity, &error))
        return study;
    job_refuse(job, point, &error);
    study_release(study);
    return NULL;
}

/* Frees the point's zone graphs, unless later points may have use for them. */
static void leave_point(Job *job, size_t point) {
    job->graphs_built += study_graphs_built(&job->studies[point]);
    if (point >= MOST_LENDERS || job->studies[point].lender)
        study_release(&job->studies[point]);
}

bool job_add_answer(Job *job, size_t point, const Method *method, uint32_t number, Error *error) {
    Answer *made = ARRAY_RESERVE(job->answers, job->answers.count + 1) + job->answers.count;
    const Net *net = job->sweep->nets[point];
    *made = (Answer){net, net_fingerprint(net), point, .measure_number = number};
    bool answered =
        question_answer(method, &job->studies[point], &net->measures[number], &made->result, error);
    job->answers.count += answered;
    return answered;
}

static void trace_curve(Job *job, size_t point, const Method *method, uint32_t number) {
    const Net *net = job->sweep->nets[point];
    const Measure *measure = &net->measures[number];
    Curve curve = curve_new(job->request.curve_points, measure->opening, measure->horizon);
    uint64_t fingerprint = net_fingerprint(net);
    uint32_t first = 0;
    Error error;
    bool answered =
        question_trace_curve(method, &job->studies[point], measure, &curve, &first, &error);
    for (uint32_t p = first; p < curve.count; p++)
        ARRAY_PUSH(job->answers, (Answer){net, fingerprint, point, curve.points[p], true,
                                          .measure_number = number});
    if (!answered)
        job_refuse(job, point, &error);
    curve_free(&curve);
}

static void answer_measure(Job *job, size_t point, const Method *method, uint32_t number) {
    const Measure *measure = &job->sweep->nets[point]->measures[number];
    Error error;
    job->studies[point].settings = job->request.settings;
    if (job->request.curve_points && isfinite(measure_horizon(measure))) {
        trace_curve(job, point, method, number);
        return;
    }
    if (job->request.curve_points && point == 0) {
        error_set(&error, NOWHERE, "%s has no horizon, so it has no curve",
                  measure_name(measure).text);
        job_notify(job, NOTICE_NOTE, &error);
    }
    if (!job_add_answer(job, point, method, number, &error))
        job_refuse(job, point, &error);
}

static void take_point(Job *job, size_t point, AnswerListener listener, void *owner) {
    const Study *study = enter_point(job, point);
    for (uint32_t m = 0; study && m < study->net->measure_count && !interrupt_requested(); m++) {
        size_t first = job->answers.count;
        if (job->request.compares)
            job_compare(job, point, m);
        else
            answer_measure(job, point, job->request.method ? job->request.method : METHOD_AUTO, m);
        if (listener && job->answers.count > first)
            listener(owner, study, first);
    }
    leave_point(job, point);
}

void job_run(Job *job, AnswerListener listener, void *owner) {
    for (size_t point = 0; point < job->sweep->point_count && !interrupt_requested(); point++)
        if (job_owns(job, point))
            take_point(job, point, listener, owner);
    job_gather(job);
}
