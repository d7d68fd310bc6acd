#include "cli/jobs/shown_job.h"

#include "cli/output/messages.h"
#include "cli/output/warnings.h"

static void notify(void *owner, NoticeKind kind, const Error *notice) {
    ShownJob *shown = owner;
    progress_erase(&shown->progress);
    if (kind == NOTICE_REFUSAL)
        message_error(notice);
    else if (kind == NOTICE_NOTE || !shown->options->quiet)
        message_note("%s", notice->message);
}

void shown_job_begin(ShownJob *shown, const Sweep *sweep, const Options *options, bool compares) {
    *shown = (ShownJob){.options = options};
    Request request = {options->settings,
                       .compares = compares,
                       .method = options->method,
                       .compared = options->methods.items,
                       .compared_count = options->methods.count,
                       .sensitivity = options->sensitivity,
                       .curve_points = (uint32_t)options->curve,
                       .notify = notify,
                       .notify_owner = shown};
    if (options->verbose)
        progress_attach_trace(&request.settings);
    else if (!options->quiet)
        progress_attach(&shown->progress, &request.settings);
    job_begin(&shown->job, sweep, &request);
}

void shown_job_warn(ShownJob *shown, size_t first) {
    const Job *job = &shown->job;
    progress_erase(&shown->progress);
    if (first < job->answers.count)
        shown->has_warned |= (job->request.compares ? warnings_print_advice : warnings_print)(
            job->answers.items + first, job->answers.count - first, job->sweep);
}

Status shown_job_end(ShownJob *shown) {
    Status status = shown->job.has_refused ? STATUS_BAD_INPUT
                    : shown->has_warned    ? STATUS_WARNED
                                           : STATUS_OK;
    progress_erase(&shown->progress);
    job_end(&shown->job);
    return status;
}
