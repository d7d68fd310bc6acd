/* Puts methods to the measures of a sweep's nets, and keeps the answers. `run`, `compare` and
 * `report` differ in what they ask of a job, and in how they show it. */
#ifndef CLI_JOBS_JOB_H
#define CLI_JOBS_JOB_H

#include "cli/arguments/command.h"
#include "cli/jobs/progress.h"
#include "cli/results/results.h"
#include "sim/plan/questions.h"

/* It borrows the sweep and the options, and must stay where it is until job_end(). */
typedef struct {
    const Sweep *sweep;
    const Options *options;
    Settings settings;
    Study *studies; /* one for each point, begun when it is first needed */
    Progress progress;
    ARRAY(Answer) answers;
    size_t graphs_built;
    Status status;
    Error last_error;
    Cluster *sharing; /* if the ranks share out the points */
} Job;

void job_begin(Job *job, const Sweep *sweep, const Options *options);
Status job_end(Job *job);

/* NULL, after an error message, if the point's sensitivities cannot be had. */
Study *job_study(Job *job, size_t point);

/* Frees the point's zone graphs, unless later points may have use for them. */
void job_leave(Job *job, size_t point);

/* These add answers to the measure of this number, or print why there are none. The second takes
 * the methods that the options name, or else those that are compared by default, on equal budgets.
 */
void job_answer(Job *job, size_t point, const Method *method, uint32_t number);
void job_compare(Job *job, size_t point, uint32_t number);

/* Prints the warnings of the answers from number `first` on. */
void job_warn(Job *job, size_t first);

/* Under MPI, makes each rank take only the points that it owns, if there are enough. job_gather()
 * then gives every rank all answers, in order. */
void job_share_points(Job *job);
bool job_owns(const Job *job, size_t point);
void job_gather(Job *job);

#endif
