#include "study/results/results.h"
#include "study/writing/figures.h"
#include "study/writing/table.h"

#include <inttypes.h>

void results_write_net_size(const Net *net, FILE *out) {
    fprintf(out, "net %s: %u place%s, %u transition%s\n", net->name, net->place_count,
            figure_plural(net->place_count), net->transition_count,
            figure_plural(net->transition_count));
}

void results_write_graph_sizes(const Study *study, size_t first_graph, FILE *out) {
    for (size_t i = first_graph; i < study->graphs.count; i++) {
        const StudiedGraph *studied = &study->graphs.items[i];
        if (studied->side)
            continue;
        ZoneSummary summary = zone_graph_summary(studied->graph);
        fprintf(out, "zone graph: %zu zone%s (%zu live), ", summary.zones,
                figure_plural(summary.zones), summary.live_zones);
        if (summary.order == INFINITE_DISTANCE)
            fputs("goal out of reach", out);
        else
            fprintf(out, "order %s%" PRId64, summary.order_exact ? "" : "about ", summary.order);
        fprintf(out, ", built in %s\n", figure_seconds(studied->seconds).text);
    }
}

static double seconds_of(const Result *result) {
    return result->prepare_seconds + result->simulate_seconds;
}

/* With no hit there is no estimate to speak of, only an interval. */
static bool saw_nothing(const Result *result) {
    return result->runs && (wide_is_zero(result->estimate) || isnan(result->estimate.mantissa));
}

static Figure nines_of(const Result *result) {
    Figure nines = {""};
    if (measure_has(&result->measure, TRAIT_AVAILABILITY) && !wide_is_zero(result->estimate))
        snprintf(nines.text, sizeof nines.text, "  (%.2f nines)",
                 fabs(wide_log10(result->estimate)));
    return nines;
}

static void write_sensitivities(const Result *result, FILE *out) {
    Table table = {0};
    const char *headings[] = {"by", "derivative", "interval", "elasticity"};
    for (size_t i = 0; i < LENGTH(headings); i++)
        table_add(&table, headings[i]);
    table_end_row(&table);
    for (const Sensitivity *s = result->sensitivities;
         s < result->sensitivities + result->sensitivity_count; s++) {
        char elasticity[64];
        snprintf(elasticity, sizeof elasticity, "%.3g +- %.1g", s->elasticity, s->elasticity_error);
        table_add(&table, s->parameter);
        table_add(&table, wide_text(s->estimate, 4, ROUND_NEAREST).text);
        table_add(&table, figure_interval(s->interval).text);
        table_add(&table, elasticity);
        table_end_row(&table);
    }
    fprintf(out, "  sensitivities of %s, the greatest first:\n", result->method);
    table_finish(&table, "    ", out);
}

static void write_headline(const Result *result, FILE *out) {
    fprintf(out, "%s ", measure_title(&result->measure).text);
    if (!result->runs && result_precision(result) > 0.5)
        fprintf(out, "lies in %s\n", figure_interval(result->interval).text);
    else if (!saw_nothing(result))
        fprintf(out, "= %s%s\n", figure_estimate(result).text, nines_of(result).text);
    else if (wide_less(result->interval.high, WIDE_ONE))
        fprintf(out, "< %s\n", wide_text(result->interval.high, 3, ROUND_UP).text);
    else
        fputs("is unknown\n", out);
}

/* What made the chain smaller, or a chain at all. */
static void write_reductions(const Result *result, FILE *out) {
    static const char *const CLOCKS[CLOCK_METHODS] = {[CLOCKS_REGENERATIVE] =
                                                          "as a Markov regenerative process",
                                                      [CLOCKS_CALENDAR] = "from tick to tick"};
    const char *lead = ", with";
    const struct {
        uint32_t count;
        const char *noun, *done;
    } reductions[] = {{result->lumped_parts, "alike part", "lumped"},
                      {result->phased_delays, "Erlang delay", "as phases"},
                      {result->dropped_transitions, "transition", "left out"}};
    if (result->independent_parts)
        fprintf(out, " in %s independent parts", figure_count(result->independent_parts).text);
    if (result->clocks)
        fprintf(out, ", %s", CLOCKS[result->clocks]);
    for (size_t i = 0; i < LENGTH(reductions); i++)
        if (reductions[i].count) {
            fprintf(out, "%s %s %s%s %s", lead, figure_count(reductions[i].count).text,
                    reductions[i].noun, figure_plural(reductions[i].count), reductions[i].done);
            lead = " and";
        }
}

static void write_method(const Result *result, FILE *out) {
    fprintf(out, "  method    %s%s", result->method, result->markings || result->runs ? ": " : "");
    if (result->markings)
        fprintf(out, "%s marking%s solved", figure_count(result->markings).text,
                figure_plural(result->markings));
    if (result->markings)
        write_reductions(result, out);
    if (result->markings && result->runs)
        fputs("; ", out);
    if (result->runs)
        fprintf(out, "%s run%s, %s hit%s, %s step%s, seed %" PRIu64,
                figure_count(result->runs).text, figure_plural(result->runs),
                figure_count(result->hits).text, figure_plural(result->hits),
                figure_count(result->steps).text, figure_plural(result->steps), result->seed);
    fputc('\n', out);
}

static void write_earlier_runs(const char *lead, uint64_t runs, FILE *out) {
    if (runs)
        fprintf(out, "%s%s run%s that an earlier version saved, pooled as an independent batch\n",
                lead, figure_count(runs).text, figure_plural(runs));
}

/* Below a table. */
static void write_all_earlier_runs(const Answer *answers, size_t count, FILE *out) {
    uint64_t runs = 0;
    for (size_t i = 0; i < count; i++)
        runs += answers[i].result.earlier_runs;
    write_earlier_runs("  resumed with ", runs, out);
}

/* The first few and the last few. */
static void write_levels(const Result *result, FILE *out) {
    enum { AT_EACH_END = 4 };
    unsigned shown = result->level_count < MAX_SHOWN_LEVELS ? result->level_count : AT_EACH_END;
    fprintf(out, "  levels    %u, by %s%s", result->level_count, result->importance,
            shown ? "; at" : "");
    for (unsigned i = 0; i < shown; i++)
        if (i < AT_EACH_END || i + AT_EACH_END >= shown)
            fprintf(out, "%s %" PRId64 " (x%.0f)", i ? "," : "", result->levels[i].threshold,
                    result->levels[i].factor);
        else if (i == AT_EACH_END)
            fputs(", ...", out);
    fputs(shown < result->level_count ? ", ...\n" : "\n", out);
}

void results_write_text(const Result *result, FILE *out) {
    write_headline(result, out);
    bool only_bounds = !result->runs && !wide_less(result->interval.high, result->bounds.high);
    if (!only_bounds) {
        fprintf(out, "  interval  %s at %g%% confidence", figure_interval(result->interval).text,
                100 * result->confidence);
        if (isfinite(result_precision(result)))
            fprintf(out, ", +-%s", figure_percent(result_precision(result)).text);
        fputc('\n', out);
    }
    if (result->has_bounds && wide_less(result->bounds.low, result->bounds.high))
        fprintf(out, "  %s  %s, %s\n", only_bounds ? "interval" : "bounds  ",
                figure_interval(result->bounds).text,
                result->exact ? "exact but for rounding" : "guaranteed");
    if (result->measure.threshold.relation != EXPR_NUMBER)
        fprintf(out, "  verdict   %s\n", figure_verdict(result).text);
    write_method(result, out);
    write_earlier_runs("  resumed   ", result->earlier_runs, out);
    if (*result->rival)
        fprintf(out, "  choice    pilot runs favoured it over %s\n", result->rival);
    if (*result->importance)
        write_levels(result, out);
    fprintf(out, "  time      %s\n", figure_seconds(seconds_of(result)).text);
    if (result->sensitivity_count)
        write_sensitivities(result, out);
}

/* The time that a relative error of 1 would take: lower is better. */
static double work_of(const Result *result) {
    double error = result_relative_error(result);
    return error * error * (seconds_of(result) - result->audit_seconds);
}

static void add_figures(Table *table, const Result *result) {
    table_add(table, result->method);
    table_add(table, saw_nothing(result) ? "no hit" : figure_estimate(result).text);
    table_add(table, figure_interval(result->interval).text);
    table_add(table, result->exact ? "exact" : figure_percent(result_relative_error(result)).text);
    table_add(table, figure_count(result->runs).text);
    table_add(table, figure_seconds(seconds_of(result)).text);
}

static void add_headings(Table *table, const Result *result) {
    char interval[48];
    snprintf(interval, sizeof interval, "%g%% interval", 100 * result->confidence);
    const char *headings[] = {"method", "estimate", interval, "rel. error", "runs", "time"};
    for (size_t i = 0; i < LENGTH(headings); i++)
        table_add(table, headings[i]);
}

static void end_with_warnings(Table *table, const Answer *answer) {
    const Result *result = &answer->result;
    char codes[384] = "";
    if (result->measure.threshold.relation != EXPR_NUMBER)
        SET_TEXT(codes, figure_verdict(result).text);
    for (size_t i = 0, used = strlen(codes);
         i < answer_warning_count(answer) && used < sizeof codes; i++)
        used += (size_t)snprintf(codes + used, sizeof codes - used, "%s%s", used ? ", " : "",
                                 answer_warning(answer, i).code);
    table_add(table, codes);
    table_end_row(table);
}

static void end_headings(Table *table, const Answer *answers, size_t count) {
    bool warned = false;
    for (size_t i = 0; i < count; i++)
        warned = warned || answer_warning_count(&answers[i]);
    table_add(table, warned ? "warnings" : "");
    table_end_row(table);
}

void results_write_comparison(const Answer *answers, size_t count, FILE *out) {
    double bfb_work = NAN;
    for (size_t i = 0; i < count; i++)
        if (strcmp(answers[i].result.method, "bfb") == 0)
            bfb_work = work_of(&answers[i].result);
    fprintf(out, "%s, seed %" PRIu64 "\n", measure_title(&answers->result.measure).text,
            answers->result.seed);
    Table table = {0};
    add_headings(&table, &answers->result);
    table_add(&table, "efficiency (bfb=1)");
    end_headings(&table, answers, count);
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        add_figures(&table, &answer->result);
        table_add(
            &table,
            figure_ratio(answer->result.runs ? bfb_work / work_of(&answer->result) : NAN).text);
        end_with_warnings(&table, answer);
    }
    table_finish(&table, "  ", out);
    write_all_earlier_runs(answers, count, out);
    for (size_t i = 0; i < count; i++)
        if (answers[i].result.sensitivity_count)
            write_sensitivities(&answers[i].result, out);
}

void results_write_curve(const Answer *answers, size_t count, FILE *out) {
    const Result *last = &answers[count - 1].result;
    fprintf(out, "%s at %zu time%s", measure_title(&last->measure).text, count,
            figure_plural(count));
    fprintf(out, last->runs ? ", seed %" PRIu64 "\n" : "\n", last->seed);
    Table table = {0};
    table_add(&table, "T");
    add_headings(&table, last);
    end_headings(&table, answers, count);
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        char time[32];
        snprintf(time, sizeof time, "%.10g", answer->result.measure.horizon);
        table_add(&table, time);
        add_figures(&table, &answer->result);
        end_with_warnings(&table, answer);
    }
    table_finish(&table, "  ", out);
    write_all_earlier_runs(answers, count, out);
}

static void add_point(Table *table, const Sweep *sweep, const Answer *answer) {
    for (size_t axis = 0; axis < sweep->axes.count; axis++)
        if (sweep->axes.items[axis].values.count > 1)
            table_add(table, answer ? sweep_value(sweep, answer->point, axis)
                                    : sweep->axes.items[axis].name);
    table_add(table, answer ? measure_title(&answer->result.measure).text : "measure");
}

void results_write_sweep(const Sweep *sweep, const Answer *answers, size_t count,
                         size_t graphs_built, FILE *out) {
    if (graphs_built != SIZE_MAX)
        fprintf(out, "net %s: %zu points, %zu zone graph%s built, seed %" PRIu64 "\n\n",
                answers->net->name, sweep->setting_count, graphs_built, figure_plural(graphs_built),
                answers->result.seed);
    Table table = {0};
    add_point(&table, sweep, NULL);
    add_headings(&table, &answers->result);
    end_headings(&table, answers, count);
    for (const Answer *answer = answers; answer < answers + count; answer++) {
        add_point(&table, sweep, answer);
        add_figures(&table, &answer->result);
        end_with_warnings(&table, answer);
    }
    table_finish(&table, "", out);
    write_all_earlier_runs(answers, count, out);
    for (const Answer *answer = answers; answer < answers + count; answer++)
        if (answer->result.sensitivity_count) {
            fprintf(out, "\n%s at %s\n", measure_title(&answer->result.measure).text,
                    sweep_point_name(sweep, answer->point).text);
            write_sensitivities(&answer->result, out);
        }
}
