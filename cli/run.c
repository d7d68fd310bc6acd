/* `run` and `compare`: the commands that put methods to a net's measures. */
#include "cli/command.h"
#include "cli/figures.h"
#include "cli/messages.h"
#include "cli/progress.h"
#include "cli/results.h"
#include "sim/methods.h"

/* What each method of a comparison may spend, unless --runs is given. */
enum { COMPARED_STEPS = 50000000 };

typedef struct {
    const Options *options;
    FILE *out;
    Study study;
    Progress progress;
    ARRAY(Result) results;
    size_t graphs_told; /* the zone graphs that the user has heard of */
    Status status;
} Job;

static void refuse(Job *job, const Error *error) {
    print_error(error);
    job->status = status_worse(job->status, STATUS_BAD_INPUT);
}

static bool job_begin(Job *job, const Net *net, const Options *options, FILE *out) {
    *job = (Job){options, out, .study = {.net = net, .settings = options->settings}};
    if (!options->quiet)
        progress_attach(&job->progress, &job->study.settings);
    Error error;
    if (options->sensitivity &&
        !variations_make(&job->study.variations, net, options->sensitivity, &error))
        refuse(job, &error);
    return job->status == STATUS_OK;
}

static Status job_end(Job *job) {
    const Net *net = job->study.net;
    if (job->results.count && job->options->format == FORMAT_JSON)
        write_results_json(net, job->results.items, job->results.count, job->out);
    if (job->results.count && job->options->format == FORMAT_CSV)
        write_results_csv(net, job->results.items, job->results.count, job->out);
    study_release(&job->study);
    free(job->results.items);
    return job->status;
}

static bool answer(Job *job, const Method *method, const Measure *measure, Error *error) {
    Result result;
    bool answered = method_answer(method, &job->study, measure, &result, error);
    progress_erase(&job->progress);
    if (answered)
        ARRAY_PUSH(job->results, result);
    return answered;
}

/* What stands before the results from number `first` on. */
static void introduce(Job *job, size_t first) {
    bool text = job->options->format == FORMAT_TEXT;
    if (text && first)
        fputc('\n', job->out);
    if (job->options->quiet)
        return;
    for (size_t i = job->graphs_told; i < job->study.graphs.count; i++) {
        ZoneSummary summary = zone_graph_summary(job->study.graphs.items[i].graph);
        if (!summary.complete && !job->study.graphs.items[i].side)
            print_note("some zones are open, since %s; the estimate stays unbiased",
                       summary.why_open);
    }
    if (text && (first == 0 || job->graphs_told < job->study.graphs.count)) {
        if (first == 0)
            write_net_text(job->study.net, job->out);
        write_graphs_text(&job->study, job->graphs_told, job->out);
        fputc('\n', job->out);
    }
    job->graphs_told = job->study.graphs.count;
}

static void tell_warnings(Job *job, size_t first) {
    fflush(job->out);
    for (size_t i = first; i < job->results.count; i++) {
        const Result *result = &job->results.items[i];
        for (unsigned w = 0; w < result->warning_count; w++) {
            Error warning;
            fail(&warning, NOWHERE, "%s by %s: %s", measure_name(&result->measure).text,
                 result->method, result->warnings[w].message);
            print_warning(&warning);
            job->status = status_worse(job->status, STATUS_WARNED);
        }
    }
}

Status command_run(const Net *net, const Options *options, FILE *out) {
    const Method *method = options->methods.count ? options->methods.items[0] : METHOD_AUTO;
    Job job;
    bool ready = job_begin(&job, net, options, out);
    for (uint32_t m = 0; ready && m < net->measure_count && !interrupt_requested(); m++) {
        size_t first = job.results.count;
        Error error;
        if (!answer(&job, method, &net->measures[m], &error)) {
            refuse(&job, &error);
            continue;
        }
        introduce(&job, first);
        if (options->format == FORMAT_TEXT)
            write_result_text(&job.results.items[first], out);
        tell_warnings(&job, first);
    }
    return job_end(&job);
}

typedef ARRAY(const Method *) Methods;

static Methods methods_to_compare(const Options *options) {
    Methods methods = {0};
    for (size_t i = 0; i < options->methods.count; i++)
        ARRAY_PUSH(methods, options->methods.items[i]);
    for (size_t i = 0; !options->methods.count && i < METHOD_COUNT; i++)
        if (METHODS[i].traits & COMPARED)
            ARRAY_PUSH(methods, &METHODS[i]);
    return methods;
}

static void mark_misses(Result *results, size_t count) {
    for (const Result *sure = results; sure < results + count; sure++)
        for (Result *result = results; sure->has_bounds && result < results + count; result++)
            if (wide_less(result->interval.high, sure->bounds.low) ||
                wide_less(sure->bounds.high, result->interval.low))
                result_warn(result, "misses-bounds", "the interval misses the guaranteed bounds %s",
                            figure_interval(sure->bounds).text);
}

/* A method that does not fit is left out with a note, unless the user asked for it by name. A fault
 * of the net is an error whichever method meets it. */
static void compare_on(Job *job, const Methods *methods, const Measure *measure) {
    size_t first = job->results.count;
    Error error;
    for (size_t i = 0; i < methods->count && !interrupt_requested(); i++) {
        const Method *method = methods->items[i];
        if (!job->options->methods.count &&
            method_fits(METHOD_AUTO, &job->study, measure, &error) &&
            !method_fits(method, &job->study, measure, &error)) {
            if (method->measures >> measure->kind & 1)
                print_note("%s is left out: %s", method->name, error.message);
        } else if (!answer(job, method, measure, &error)) {
            refuse(job, &error);
            if (error.file[0])
                break;
        }
    }
    if (job->results.count == first)
        return;
    mark_misses(job->results.items + first, job->results.count - first);
    introduce(job, first);
    if (job->options->format == FORMAT_TEXT)
        write_comparison_text(job->results.items + first, job->results.count - first, job->out);
    tell_warnings(job, first);
}

Status command_compare(const Net *net, const Options *options, FILE *out) {
    Methods methods = methods_to_compare(options);
    Job job;
    bool ready = job_begin(&job, net, options, out);
    job.study.settings.step_budget = COMPARED_STEPS;
    job.study.settings.time_limit /= (double)methods.count;
    for (uint32_t m = 0; ready && m < net->measure_count && !interrupt_requested(); m++)
        compare_on(&job, &methods, &net->measures[m]);
    free(methods.items);
    return job_end(&job);
}
