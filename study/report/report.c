#include "study/report/report.h"

#include "study/report/html.h"
#include "study/report/sections.h"
#include "zones/build/contents.h"

#include <inttypes.h>

enum { MOST_COMPARED_MEASURES = 4 };

/* So that it can be pasted into a shell. */
static void write_word(FILE *out, const char *word) {
    if (*word &&
        !word[strspn(word,
                     "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:")]) {
        fputs(word, out);
        return;
    }
    fputc('\'', out);
    for (; *word; word++)
        fputs(*word == '\'' ? "'\\''" : (char[]){*word, '\0'}, out);
    fputc('\'', out);
}

static void write_origin(FILE *out, char *const *words, uint64_t seed) {
    TextBuffer command;
    text_buffer_open(&command);
    fputs("spnrare", command.stream);
    for (char *const *word = words; *word; word++) {
        fputc(' ', command.stream);
        write_word(command.stream, *word);
    }
    fputs("<h2>How this was made</h2>\n<p><code>", out);
    html_buffer(out, &command);
    fprintf(out, "</code><br>Seed %" PRIu64 ", spnrare " SPNRARE_VERSION ".</p>\n", seed);
}

static void write_structure(FILE *out, Job *job, size_t answers_of_point) {
    const Net *net = job->sweep->nets[0];
    Deadline deadline = deadline_after(job->request.settings.time_limit);
    ZoneOptions limits = {job->request.settings.zone_budget, .deadline = deadline};
    ZoneGraph *graph = zone_graph_build(net, zone_view_target(net), limits);
    Chart chart = chart_new(graph, limits);
    ZoneView view = zone_view_new(graph, &chart);
    const Result *reach = NULL;
    for (size_t i = 0; i < answers_of_point; i++)
        reach = measure_has(&job->answers.items[i].result.measure, TRAIT_UNTIMED)
                    ? &job->answers.items[i].result
                    : reach;
    if (job->sweep->point_count > 1) {
        fprintf(out, "<p class=note>%s follows is for ",
                job->sweep->setting_count > 1 ? "Up to the plot of the sweep, what" : "What");
        html_text(out, sweep_point_name(job->sweep, 0).text);
        fputs(".</p>\n", out);
    }
    if (net->tree)
        report_tree(out, net->tree);
    if (net->tree && net_needs_goal(net))
        report_failure_sequences(out, net, deadline_after(job->request.settings.time_limit));
    report_net(out, view);
    if (net_needs_goal(net)) {
        report_zone_graph(out, view);
        report_zone_map(out, view);
    }
    if (net_needs_goal(net) && !net->tree)
        report_routes(out, view, reach, deadline);
    zone_view_free(&view);
    chart_free(&chart);
    zone_graph_free(graph);
}

void report_write(Job *job, char *const *words, FILE *out) {
    size_t of_first_point = 0;
    while (of_first_point < job->answers.count && job->answers.items[of_first_point].point == 0)
        of_first_point++;
    html_begin(out, job->sweep->nets[0]->name);
    fputs("<h2>Results</h2>\n", out);
    if (job->has_refused || job->sweep->refusals.count)
        fputs("<p class=warning><b>Warning.</b> Some questions could not be answered; the "
              "program's messages say why.</p>\n",
              out);
    report_warnings(out, job->sweep, job->answers.items, job->answers.count);
    report_answers(out, job->sweep, job->answers.items, job->answers.count);
    report_curves(out, job->sweep, job->answers.items, job->answers.count);
    write_structure(out, job, of_first_point);
    fputs("<h2>The methods side by side</h2>\n<p>Each sampler's estimate and interval as its runs "
          "add up, within a factor of two "
          "of the result above; what lies further off is drawn at the edge. Warnings here are "
          "about these methods only.</p>\n",
          out);
    bool has_refused = job->has_refused;
    for (size_t i = 0, compared = 0;
         i < of_first_point && compared < MOST_COMPARED_MEASURES && !interrupt_requested(); i++) {
        if (!answer_is_final(&job->answers.items[i]))
            continue;
        report_methods(out, job, job->answers.items[i].measure_number,
                       job->answers.items[i].result.estimate);
        compared++;
    }
    job->has_refused = has_refused;
    if (job->sweep->setting_count > 1)
        report_sweep(out, job->sweep, job->answers.items, job->answers.count);
    write_origin(out, words, job->request.settings.seed);
    html_end(out);
}
