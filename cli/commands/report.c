/* `report`: one HTML page that needs nothing else. */
#include "study/report/report.h"

#include "cli/jobs/shown_job.h"

Status command_report(const Sweep *sweep, const Options *options, FILE *out) {
    ShownJob shown;
    shown_job_begin(&shown, sweep, options, false);
    job_run(&shown.job, NULL, NULL);
    shown_job_warn(&shown, 0);
    if (shown.job.answers.count)
        report_write(&shown.job, options->words, out);
    return shown_job_end(&shown);
}
