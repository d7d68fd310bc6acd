/* `run` and `compare`. Text appears measure by measure, but a sweep of values is one table. */
#include "cli/jobs/shown_job.h"
#include "cli/output/messages.h"
#include "study/results/results.h"

typedef struct {
    ShownJob shown;
    FILE *out;
    const Study *study; /* of the last answer */
    size_t told;        /* its zone graphs that the user has heard of */
} Running;

/* What stands before the answers from number `first` on. */
static void introduce(Running *run, const Study *study, size_t first) {
    const Options *options = run->shown.options;
    bool text = options->format == FORMAT_TEXT && run->shown.job.sweep->setting_count == 1,
         news = first == 0;
    size_t told = study == run->study ? run->told : 0;
    if (text && first)
        fputc('\n', run->out);
    for (size_t i = told; !options->quiet && i < study->graphs.count; i++) {
        const StudiedGraph *graph = &study->graphs.items[i];
        ZoneSummary summary = zone_graph_summary(graph->graph);
        news = news || !graph->side;
        if (!summary.complete && !graph->side)
            message_note("some zones are open, since %s; the estimate stays unbiased",
                         summary.why_open);
    }
    if (text && news && !options->quiet) {
        if (first == 0)
            results_write_net_size(study->net, run->out);
        results_write_graph_sizes(study, told, run->out);
        fputc('\n', run->out);
    }
    run->study = study;
    run->told = study->graphs.count;
}

static void show_measure(void *owner, const Study *study, size_t first) {
    Running *run = owner;
    const Job *job = &run->shown.job;
    const Answer *answers = job->answers.items + first;
    size_t count = job->answers.count - first;
    bool text = run->shown.options->format == FORMAT_TEXT;
    progress_erase(&run->shown.progress);
    introduce(run, study, first);
    if (job->sweep->setting_count > 1)
        return;
    if (text && job->request.compares)
        results_write_comparison(answers, count, run->out);
    else if (text && answers->is_on_curve)
        results_write_curve(answers, count, run->out);
    else if (text)
        results_write_text(&answers->result, run->out);
    fflush(run->out);
    shown_job_warn(&run->shown, first);
}

static Status do_sweep(const Sweep *sweep, const Options *options, bool compares, FILE *out) {
    Running run = {.out = out};
    Job *job = &run.shown.job;
    shown_job_begin(&run.shown, sweep, options, compares);
    if (sweep->setting_count > 1)
        job_share_points(job);
    job_run(job, show_measure, &run);
    size_t count = job->answers.count;
    if (count && options->format == FORMAT_JSON)
        results_write_json(job->answers.items, count, NULL, 0, out);
    else if (count && options->format == FORMAT_CSV)
        results_write_csv(job->answers.items, count, out);
    else if (count && sweep->setting_count > 1)
        results_write_sweep(sweep, job->answers.items, count,
                            options->quiet ? SIZE_MAX : job->graphs_built, out);
    fflush(out);
    if (sweep->setting_count > 1)
        shown_job_warn(&run.shown, 0);
    return shown_job_end(&run.shown);
}

Status command_run(const Sweep *sweep, const Options *options, FILE *out) {
    return do_sweep(sweep, options, false, out);
}

Status command_compare(const Sweep *sweep, const Options *options, FILE *out) {
    return do_sweep(sweep, options, true, out);
}
