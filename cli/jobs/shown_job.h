/* A job as the options ask for it, with its progress, errors and notes on standard error. */
#ifndef CLI_JOBS_SHOWN_JOB_H
#define CLI_JOBS_SHOWN_JOB_H

#include "cli/arguments/command.h"
#include "cli/jobs/progress.h"
#include "study/jobs/job.h"

/* It borrows the sweep and the options, and must stay where it is until shown_job_end(). */
typedef struct {
    Job job;
    const Options *options;
    Progress progress;
    bool has_warned;
} ShownJob;

void shown_job_begin(ShownJob *shown, const Sweep *sweep, const Options *options, bool compares);

/* Prints the warnings of the answers from number `first` on. */
void shown_job_warn(ShownJob *shown, size_t first);

Status shown_job_end(ShownJob *shown);

#endif
