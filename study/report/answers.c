/* The sections that show numbers. */
#include "study/report/html.h"
#include "study/report/plot.h"
#include "study/report/sections.h"
#include "study/writing/figures.h"

void report_warnings(FILE *out, const Sweep *sweep, const Answer *answers, size_t count) {
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        const Result *result = &answer->result;
        if (!answer_warning_count(answer))
            continue;
        fputs("<div class=warning><b>Warning</b> for ", out);
        html_text(out, measure_name(&result->measure).text);
        fprintf(out, " by %s", result->method);
        if (sweep && sweep->point_count > 1) {
            fputs(" at ", out);
            html_text(out, sweep_point_name(sweep, answer->point).text);
        }
        fputs(":<ul>", out);
        for (size_t w = 0; w < answer_warning_count(answer); w++)
            html_element(out, "li", answer_warning(answer, w).message);
        fputs("</ul></div>\n", out);
    }
}

static void write_row(FILE *out, const Result *result) {
    html_element(out, "td", measure_title(&result->measure).text);
    html_element(out, "td class=value",
                 result->runs && !result->hits ? "no hit" : figure_estimate(result).text);
    html_element(out, "td", figure_interval(result->interval).text);
    if (result->runs || wide_less(result->interval.high, result->bounds.high))
        fprintf(out, "<td>%g%% confidence</td>", 100 * result->confidence);
    else
        html_element(out, "td", result->exact ? "exact" : "guaranteed");
    html_element(out, "td", result->method);
    html_element(out, "td", figure_count(result->runs).text);
    html_element(out, "td",
                 figure_seconds(result->prepare_seconds + result->simulate_seconds).text);
    if (result->earlier_runs)
        fprintf(out,
                "</tr><tr class=note><td colspan=9>&emsp;%s of the runs were saved by an earlier "
                "version, and are pooled as an independent batch</td>",
                figure_count(result->earlier_runs).text);
    for (const Sensitivity *s = result->sensitivities;
         s < result->sensitivities + result->sensitivity_count; s++) {
        fputs("</tr><tr class=note><td colspan=9>&emsp;derivative by ", out);
        html_text(out, s->parameter);
        fprintf(out, ": %s, in %s; elasticity %.3g</td>",
                wide_text(s->estimate, 4, ROUND_NEAREST).text, figure_interval(s->interval).text,
                s->elasticity);
    }
}

void report_answers(FILE *out, const Sweep *sweep, const Answer *answers, size_t count) {
    size_t axes = sweep ? sweep->axes.count : 0;
    fputs("<div class=answers><table><tr>", out);
    for (size_t axis = 0; axis < axes; axis++)
        if (sweep->axes.items[axis].values.count > 1)
            html_element(out, "th", sweep->axes.items[axis].name);
    fputs("<th>measure<th>estimate<th colspan=2>interval<th>method<th>runs<th>time</tr>\n", out);
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        fputs("<tr>", out);
        for (size_t axis = 0; axis < axes; axis++)
            if (sweep->axes.items[axis].values.count > 1)
                html_element(out, "td", sweep_value(sweep, answer->point, axis));
        write_row(out, &answer->result);
        fputs("</tr>\n", out);
    }
    fputs("</table></div>\n", out);
}

static PlotPoint point_of(double x, const Result *result) {
    return (PlotPoint){x, result->estimate, result->interval.low, result->interval.high};
}

/* Keeps points that are apart on a logarithmic axis. */
static void note_progress(void *plot, const Result *so_far) {
    PlotSeries *series = plot_series(plot, so_far->method);
    if (series->points.count &&
        so_far->simulate_seconds < 1.15 * series->points.items[series->points.count - 1].x)
        return;
    ARRAY_PUSH(series->points, point_of(so_far->simulate_seconds, so_far));
}

void report_methods(FILE *out, Job *job, uint32_t number, Wide best) {
    MeasureName name = measure_name(&job->sweep->nets[0]->measures[number]);
    Plot plot = {"seconds of sampling", name.text, .log_x = true, .centre = best};
    Settings settings = job->request.settings;
    size_t first = job->answers.count;
    job->request.settings.progress = note_progress;
    job->request.settings.progress_owner = &plot;
    job->request.settings.time_limit = fmin(settings.time_limit, 10);
    job_compare(job, 0, number);
    job->request.settings = settings;
    for (size_t i = first; i < job->answers.count; i++) {
        const Result *result = &job->answers.items[i].result;
        if (!result->runs)
            continue;
        PlotSeries *series = plot_series(&plot, result->method);
        ARRAY_PUSH(series->points, point_of(result->simulate_seconds, result));
        if (!result->hits)
            snprintf(series->name, sizeof series->name, "%s (no hit)", result->method);
    }
    html_element(out, "h3", name.text);
    plot_finish(&plot, out);
    report_answers(out, NULL, job->answers.items + first, job->answers.count - first);
    report_warnings(out, NULL, job->answers.items + first, job->answers.count - first);
    job->answers.count = first;
}

/* The value of an axis as a number: its parameter's, or failing that its place in the list. */
static double position(const Sweep *sweep, const Answer *answer, size_t axis) {
    const Axis *along = &sweep->axes.items[axis];
    for (uint32_t i = 0; i < answer->net->parameter_count; i++)
        if (strcmp(answer->net->parameters[i].name, along->name) == 0)
            return answer->net->parameters[i].value->value;
    size_t place = 0;
    while (along->values.items[place] != sweep_value(sweep, answer->point, axis))
        place++;
    return (double)place + 1;
}

static int by_x(const void *a, const void *b) {
    return (((const PlotPoint *)a)->x > ((const PlotPoint *)b)->x) -
           (((const PlotPoint *)a)->x < ((const PlotPoint *)b)->x);
}

static void plot_measure(FILE *out, const Sweep *sweep, const Answer *answers, size_t count,
                         size_t along, uint32_t measure) {
    Plot plot = {.x_label = sweep->axes.items[along].name};
    MeasureName label = measure_title(&answers->net->measures[measure]);
    double least = INFINITY, greatest = -INFINITY;
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        if (answer->measure_number != measure || !answer_is_final(answer))
            continue;
        char name[320] = "";
        for (size_t axis = 0, used = 0; axis < sweep->axes.count && used < sizeof name; axis++)
            if (axis != along && sweep->axes.items[axis].values.count > 1)
                used += (size_t)snprintf(name + used, sizeof name - used, "%s%s = %s",
                                         used ? ", " : "", sweep->axes.items[axis].name,
                                         sweep_value(sweep, answer->point, axis));
        double x = position(sweep, answer, along);
        PlotSeries *series = plot_series(&plot, name);
        ARRAY_PUSH(series->points, point_of(x, &answer->result));
        least = fmin(least, x);
        greatest = fmax(greatest, x);
    }
    for (size_t s = 0; s < plot.series.count; s++)
        qsort(plot.series.items[s].points.items, plot.series.items[s].points.count,
              sizeof(PlotPoint), by_x);
    plot.log_x = least > 0 && greatest >= 50 * least;
    plot.y_label = label.text;
    plot_finish(&plot, out);
}

/* Past the last answer to the same property as the answer `first`. */
static size_t end_of_property(const Sweep *sweep, const Answer *answers, size_t count,
                              size_t first) {
    size_t property = answers[first].point / sweep->setting_count, end = first;
    while (end < count && answers[end].point / sweep->setting_count == property)
        end++;
    return end;
}

void report_sweep(FILE *out, const Sweep *sweep, const Answer *answers, size_t count) {
    size_t longest = 0;
    for (size_t axis = 0; axis < sweep->axes.count; axis++)
        if (sweep->axes.items[axis].values.count >= sweep->axes.items[longest].values.count)
            longest = axis;
    fputs("<h2>Sweep</h2>\n", out);
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = end_of_property(sweep, answers, count, first);
        for (uint32_t m = 0; m < answers[first].net->measure_count; m++)
            plot_measure(out, sweep, answers + first, end - first, longest, m);
    }
}

/* One line for each point of the sweep. */
static void plot_curve(FILE *out, const Sweep *sweep, const Answer *answers, size_t count,
                       uint32_t measure) {
    const Measure *asked = &answers->net->measures[measure];
    char label[sizeof(MeasureName)];
    snprintf(label, sizeof label, "%s%s%s", MEASURE_FORMS[asked->kind].name,
             *asked->reward_text.text ? " of " : "", asked->reward_text.text);
    Plot plot = {.x_label = "time", .y_label = label};
    for (const Answer *answer = answers; answer < answers + count; answer++)
        if (answer->is_on_curve && answer->measure_number == measure) {
            PlotSeries *series = plot_series(&plot, sweep_point_name(sweep, answer->point).text);
            ARRAY_PUSH(series->points, point_of(answer->result.measure.horizon, &answer->result));
        }
    if (!plot.series.count)
        return;
    fputs("<h2>Over time: ", out);
    html_text(out, measure_title(asked).text);
    fputs("</h2>\n", out);
    plot_finish(&plot, out);
}

void report_curves(FILE *out, const Sweep *sweep, const Answer *answers, size_t count) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = end_of_property(sweep, answers, count, first);
        for (uint32_t m = 0; m < answers[first].net->measure_count; m++)
            plot_curve(out, sweep, answers + first, end - first, m);
    }
}
