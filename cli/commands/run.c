/* `run` and `compare`. Text appears measure by measure, but a sweep of values is one table. */
#include "cli/jobs/job.h"
#include "cli/output/messages.h"

/* What stands before the answers from number `first` on. `*told` counts the zone graphs that the
 * user has heard of. */
static void introduce(const Job *job, const Study *study, size_t first, size_t *told, FILE *out) {
    bool text = job->options->format == FORMAT_TEXT && job->sweep->setting_count == 1,
         news = first == 0;
    if (text && first)
        fputc('\n', out);
    for (size_t i = *told; !job->options->quiet && i < study->graphs.count; i++) {
        const StudiedGraph *graph = &study->graphs.items[i];
        ZoneSummary summary = zone_graph_summary(graph->graph);
        news = news || !graph->side;
        if (!summary.complete && !graph->side)
            message_note("some zones are open, since %s; the estimate stays unbiased",
                         summary.why_open);
    }
    if (text && news && !job->options->quiet) {
        if (first == 0)
            results_write_net_size(study->net, out);
        results_write_graph_sizes(study, *told, out);
        fputc('\n', out);
    }
    *told = study->graphs.count;
}

static void do_point(Job *job, size_t point, bool comparing, FILE *out) {
    const Options *options = job->options;
    const Study *study = job_study(job, point);
    size_t told = 0;
    for (uint32_t m = 0; study && m < study->net->measure_count && !interrupt_requested(); m++) {
        size_t first = job->answers.count;
        if (comparing)
            job_compare(job, point, m);
        else
            job_answer(job, point, options->method ? options->method : METHOD_AUTO, m);
        if (job->answers.count == first)
            continue;
        introduce(job, study, first, &told, out);
        if (job->sweep->setting_count > 1)
            continue;
        if (options->format == FORMAT_TEXT && comparing)
            results_write_comparison(job->answers.items + first, job->answers.count - first, out);
        else if (options->format == FORMAT_TEXT && job->answers.items[first].is_on_curve)
            results_write_curve(job->answers.items + first, job->answers.count - first, out);
        else if (options->format == FORMAT_TEXT)
            results_write_text(&job->answers.items[first].result, out);
        fflush(out);
        job_warn(job, first);
    }
}

static Status do_sweep(const Sweep *sweep, const Options *options, bool comparing, FILE *out) {
    Job job;
    job_begin(&job, sweep, options);
    if (sweep->setting_count > 1)
        job_share_points(&job);
    for (size_t point = 0; point < sweep->point_count && !interrupt_requested(); point++) {
        if (!job_owns(&job, point))
            continue;
        do_point(&job, point, comparing, out);
        job_leave(&job, point);
    }
    job_gather(&job);
    if (job.answers.count && options->format == FORMAT_JSON)
        results_write_json(job.answers.items, job.answers.count, NULL, 0, out);
    else if (job.answers.count && options->format == FORMAT_CSV)
        results_write_csv(job.answers.items, job.answers.count, out);
    else if (job.answers.count && sweep->setting_count > 1)
        results_write_sweep(sweep, job.answers.items, job.answers.count,
                            options->quiet ? SIZE_MAX : job.graphs_built, out);
    fflush(out);
    if (sweep->setting_count > 1)
        job_warn(&job, 0);
    return job_end(&job);
}

Status command_run(const Sweep *sweep, const Options *options, FILE *out) {
    return do_sweep(sweep, options, false, out);
}

Status command_compare(const Sweep *sweep, const Options *options, FILE *out) {
    return do_sweep(sweep, options, true, out);
}
