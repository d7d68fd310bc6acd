/* Puts methods to the measures of a sweep's nets, and keeps the answers. */
#ifndef STUDY_JOBS_JOB_H
#define STUDY_JOBS_JOB_H

#include "sim/plan/methods.h"
#include "study/results/answer.h"
#include "study/sweep/sweep.h"

typedef enum {
    NOTICE_REFUSAL, /* a question has no answer */
    NOTICE_NOTE,    /* it is not answered quite as it was asked */
    NOTICE_DETAIL,
} NoticeKind;

/* All its pointers are borrowed, and may be NULL. */
typedef struct {
    Settings settings;
    bool compares;
    const Method *method;          /* unless it compares; NULL: auto */
    const Method *const *compared; /* none: those that are compared by default */
    size_t compared_count;
    const char *sensitivity; /* the list of parameters */
    uint32_t curve_points;   /* 0: no curves */
    void (*notify)(void *owner, NoticeKind kind, const Error *notice);
    void *notify_owner;
} Request;

/* It borrows the sweep, and owns its studies and answers. */
typedef struct {
    const Sweep *sweep;
    Request request;
    Study *studies; /* one for each point, begun when it is first needed */
    ARRAY(Answer) answers;
    size_t graphs_built;
    bool has_refused;
    Error last_refusal;
    Cluster *sharing; /* if the ranks share out the points */
} Job;

void job_begin(Job *job, const Sweep *sweep, const Request *request);
void job_end(Job *job);

/* Told that one measure has its answers, from number `first` on. The study is that of their point.
 */
typedef void (*AnswerListener)(void *owner, const Study *study, size_t first);

/* Takes every measure of every point, until an interrupt. `listener` may be NULL. */
void job_run(Job *job, AnswerListener listener, void *owner);

/* The rest is for the parts of a job, at a point that job_run() is at or has kept: the first is. */

/* Adds the method's answer to the measure of this number. */
bool job_add_answer(Job *job, size_t point, const Method *method, uint32_t number, Error *error);

/* Names the point in the error, and notifies of it. */
void job_refuse(Job *job, size_t point, Error *error);

/* Makes its message "word name: message". */
void job_prefix_error(Error *error, const char *word, const char *name);

void job_notify(const Job *job, NoticeKind kind, const Error *notice);

/* comparison.c: adds the answers of the methods that are compared, on equal budgets. */
void job_compare(Job *job, size_t point, uint32_t number);

/* sharing.c: under MPI, and before job_run(), this makes each rank take only the points that it
 * owns, if there are enough. job_run() ends with job_gather(), which gives every rank all answers,
 * in order. */
void job_share_points(Job *job);
bool job_owns(const Job *job, size_t point);
void job_gather(Job *job);

#endif
