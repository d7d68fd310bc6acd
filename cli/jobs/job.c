#include "cli/jobs/job.h"

#include "cli/output/figures.h"
#include "cli/output/messages.h"
#include "model/analysis/likeness.h"
#include "model/net/fingerprint.h"

/* What each method of a comparison may spend, unless --runs is given. A bias weighs every firing of
 * each new marking, so on a net of many parts its step counts once for each place and transition.
 */
enum { COMPARED_STEPS = 50000000 };

/* So many points keep their zone graphs for the others. */
enum { MOST_LENDERS = 256 };

void job_begin(Job *job, const Sweep *sweep, const Options *options) {
    *job = (Job){sweep, options, options->settings,
                 .studies = memory_allocate(sweep->point_count, sizeof(Study))};
    if (options->verbose)
        progress_attach_trace(&job->settings);
    else if (!options->quiet)
        progress_attach(&job->progress, &job->settings);
}

Status job_end(Job *job) {
    for (size_t point = 0; point < job->sweep->point_count; point++)
        study_release(&job->studies[point]);
    memory_free(job->studies);
    memory_free(job->answers.items);
    return job->status;
}

static void prefix_error(Error *error, const char *word, const char *name) {
    Error whole;
    error_set(&whole, NOWHERE, "%s %s: %s", word, name, error->message);
    memcpy(error->message, whole.message, sizeof whole.message);
}

static void refuse(Job *job, size_t point, Error *error) {
    if (job->sweep->point_count > 1)
        prefix_error(error, "at", sweep_point_name(job->sweep, point).text);
    message_error(error);
    job->last_error = *error;
    job->status = status_worse(job->status, STATUS_BAD_INPUT);
}

Study *job_study(Job *job, size_t point) {
    Study *study = &job->studies[point];
    if (study->net)
        return study;
    *study = (Study){.net = job->sweep->nets[point], .settings = job->settings};
    for (size_t i = 0; i < point && i < MOST_LENDERS && !study->lender; i++)
        if (job->studies[i].net && net_differs_only_in_rates(job->studies[i].net, study->net))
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
    job->graphs_built += study_graphs_built(&job->studies[point]);
    if (point >= MOST_LENDERS || job->studies[point].lender)
        study_release(&job->studies[point]);
}

static bool answer(Job *job, size_t point, const Method *method, uint32_t number, Error *error) {
    Answer *made = ARRAY_RESERVE(job->answers, job->answers.count + 1) + job->answers.count;
    made->net = job->sweep->nets[point];
    made->fingerprint = net_fingerprint(made->net);
    made->point = point;
    made->is_on_curve = false;
    made->measure_number = number;
    bool answered = question_answer(method, &job->studies[point], &made->net->measures[number],
                                    &made->result, error);
    progress_erase(&job->progress);
    job->answers.count += answered;
    return answered;
}

static void trace_curve(Job *job, size_t point, const Method *method, uint32_t number) {
    const Net *net = job->sweep->nets[point];
    const Measure *measure = &net->measures[number];
    Curve curve = curve_new((uint32_t)job->options->curve, measure->opening, measure->horizon);
    uint64_t fingerprint = net_fingerprint(net);
    uint32_t first = 0;
    Error error;
    bool answered =
        question_trace_curve(method, &job->studies[point], measure, &curve, &first, &error);
    progress_erase(&job->progress);
    for (uint32_t p = first; p < curve.count; p++)
        ARRAY_PUSH(job->answers, (Answer){net, fingerprint, point, curve.points[p], true, number});
    if (!answered)
        refuse(job, point, &error);
    curve_free(&curve);
}

void job_answer(Job *job, size_t point, const Method *method, uint32_t number) {
    const Measure *measure = &job->sweep->nets[point]->measures[number];
    Error error;
    job->studies[point].settings = job->settings;
    if (job->options->curve && isfinite(measure_horizon(measure))) {
        trace_curve(job, point, method, number);
        return;
    }
    if (job->options->curve && point == 0)
        message_note("%s has no horizon, so it has no curve", measure_name(measure).text);
    if (!answer(job, point, method, number, &error))
        refuse(job, point, &error);
}

static void mark_misses(Answer *answers, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; answers[i].result.has_bounds && j < count; j++) {
            Interval bounds = answers[i].result.bounds, interval = answers[j].result.interval;
            if (wide_less(interval.high, bounds.low) || wide_less(bounds.high, interval.low))
                result_warn(&answers[j].result, WARNING_MISSES_BOUNDS,
                            "the interval misses the guaranteed bounds %s",
                            figure_interval(bounds).text);
        }
}

typedef ARRAY(const Method *) Methods;

/* A method that does not fit is left out, unless the user asked for it by name. */
static Methods methods_to_compare(const Job *job, size_t point, const Measure *measure,
                                  bool is_large) {
    unsigned wanted = COMPARED | (is_large ? COMPARED_IF_LARGE : COMPARED_IF_SMALL);
    Methods methods = {0};
    Error error;
    for (size_t i = 0; i < job->options->methods.count; i++)
        ARRAY_PUSH(methods, job->options->methods.items[i]);
    for (const Method *method = METHODS;
         !job->options->methods.count && method < METHODS + METHOD_COUNT; method++) {
        if (is_large && method->traits & COMPARED_IF_SMALL && method_serves(method, measure) &&
            point == 0 && !job->options->quiet)
            message_note("%s is left out: it takes long to prepare on a net of so many parts",
                         method->name);
        if (!(method->traits & wanted) || !method_serves(method, measure))
            continue;
        if (method_fits(method, &job->studies[point], measure, &error))
            ARRAY_PUSH(methods, method);
        else if (point == 0 && !job->options->quiet)
            message_note("%s is left out: %s", method->name, error.message);
    }
    if (!methods.count)
        ARRAY_PUSH(methods, METHOD_AUTO);
    return methods;
}

/* Where the usual methods refuse, as on a net that does not regenerate, those for large nets are
 * tried too. */
static void add_stand_ins(Methods *methods, const Study *study, const Measure *measure) {
    Error ignored;
    for (const Method *method = METHODS; method < METHODS + METHOD_COUNT; method++)
        if (method->traits & COMPARED_IF_LARGE && method_fits(method, study, measure, &ignored))
            ARRAY_PUSH(*methods, method);
}

void job_compare(Job *job, size_t point, uint32_t number) {
    Study *study = &job->studies[point];
    const Measure *measure = &study->net->measures[number];
    Settings *settings = &study->settings;
    *settings = job->settings;
    bool is_large = method_net_has_many_parts(study, measure);
    Methods methods = methods_to_compare(job, point, measure, is_large);
    settings->time_limit /= (double)methods.count;
    size_t first = job->answers.count;
    Error error;
    bool may_add = !is_large && !job->options->methods.count && *methods.items != METHOD_AUTO;
    for (size_t i = 0; i < methods.count && !interrupt_requested(); i++) {
        const Bias *bias = methods.items[i]->scheme.bias;
        settings->step_budget =
            COMPARED_STEPS / (is_large && bias && bias->weigh
                                  ? study->net->place_count + study->net->transition_count
                                  : 1);
        if (answer(job, point, methods.items[i], number, &error))
            continue;
        if (error.kind != ERROR_FAULT)
            prefix_error(&error, "by", methods.items[i]->name);
        refuse(job, point, &error);
        /* Every method would meet a fault of the net. */
        if (error.kind == ERROR_FAULT)
            break;
        if (may_add)
            add_stand_ins(&methods, study, measure);
        may_add = false;
    }
    if (job->answers.count > first)
        mark_misses(job->answers.items + first, job->answers.count - first);
    memory_free(methods.items);
}

void job_warn(Job *job, size_t first) {
    for (size_t i = first; i < job->answers.count; i++)
        if (results_print_warnings(&job->answers.items[i].result,
                                   sweep_point_name(job->sweep, job->answers.items[i].point).text))
            job->status = status_worse(job->status, STATUS_WARNED);
}

/* With fewer points than ranks, they share each point's runs instead. */
void job_share_points(Job *job) {
    Cluster *cluster = job->settings.cluster;
    if (!cluster || job->sweep->point_count < cluster->size)
        return;
    job->sharing = cluster;
    job->settings.cluster = NULL;
}

bool job_owns(const Job *job, size_t point) {
    return !job->sharing || point % job->sharing->size == job->sharing->rank;
}

typedef struct {
    size_t answers, graphs;
    Status status;
    Error last_error;
} Account;

void job_gather(Job *job) {
    const Cluster *cluster = job->sharing;
    if (!cluster || cluster->size < 2)
        return;
    Account own = {job->answers.count, job->graphs_built, job->status, job->last_error};
    Account *accounts = memory_allocate(cluster->size, sizeof *accounts);
    cluster->exchange(&own, sizeof own, accounts);
    size_t most = 0, *taken = memory_allocate(cluster->size, sizeof *taken);
    for (unsigned rank = 0; rank < cluster->size; rank++) {
        most = accounts[rank].answers > most ? accounts[rank].answers : most;
        job->status = status_worse(job->status, accounts[rank].status);
        job->graphs_built += rank ? accounts[rank].graphs : 0;
        if (rank && accounts[rank].status == STATUS_BAD_INPUT)
            message_error(&accounts[rank].last_error);
    }
    Answer *all = memory_allocate(most * cluster->size, sizeof *all);
    cluster->exchange(ARRAY_RESERVE(job->answers, most), most * sizeof *all, all);
    job->answers.count = 0;
    for (size_t point = 0; point < job->sweep->point_count; point++)
        for (size_t rank = point % cluster->size;
             taken[rank] < accounts[rank].answers && all[rank * most + taken[rank]].point == point;
             taken[rank]++) {
            Answer *answer = &all[rank * most + taken[rank]];
            answer->net = job->sweep->nets[point];
            answer->result.measure.where = NOWHERE;
            answer->result.measure.reward = NULL;
            ARRAY_PUSH(job->answers, *answer);
        }
    memory_free(all);
    memory_free(taken);
    memory_free(accounts);
}
