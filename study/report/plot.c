#include "study/report/plot.h"

#include "study/report/html.h"

static const double WIDTH = 760, HEIGHT = 340, LEFT = 92, RIGHT = 24, TOP = 14, BOTTOM = 48;

typedef struct {
    double low, high;
} Span;

typedef struct {
    Span x, y;
    bool log_x, log_y;
} Frame;

PlotSeries *plot_series(Plot *plot, const char *name) {
    for (size_t i = 0; i < plot->series.count; i++)
        if (strcmp(plot->series.items[i].name, name) == 0)
            return &plot->series.items[i];
    PlotSeries series = {0};
    snprintf(series.name, sizeof series.name, "%s", name);
    ARRAY_PUSH(plot->series, series);
    return &plot->series.items[plot->series.count - 1];
}

static Span padded(Span span) {
    double margin = span.high > span.low ? 0.04 * (span.high - span.low) : 0.5;
    return span.high >= span.low ? (Span){span.low - margin, span.high + margin} : (Span){0, 1};
}

static bool has_negative_height(const Plot *plot) {
    for (size_t s = 0; s < plot->series.count; s++)
        for (size_t i = 0; i < plot->series.items[s].points.count; i++)
            if (plot->series.items[s].points.items[i].y.mantissa < 0)
                return true;
    return plot->centre.mantissa < 0;
}

static double level_of(const Frame *frame, Wide height) {
    return frame->log_y ? wide_log10(wide_max(height, WIDE_ZERO)) : wide_double(height);
}

/* A band that has no end runs to the edge. */
static Span including(Span span, double at) {
    return isfinite(at) ? (Span){fmin(span.low, at), fmax(span.high, at)} : span;
}

static Frame frame_of(const Plot *plot) {
    Frame frame = {.log_x = plot->log_x, .log_y = !has_negative_height(plot)};
    Span x = {INFINITY, -INFINITY}, y = x;
    for (size_t s = 0; s < plot->series.count; s++)
        for (size_t i = 0; i < plot->series.items[s].points.count; i++) {
            PlotPoint point = plot->series.items[s].points.items[i];
            double at = plot->log_x ? log10(point.x) : point.x, level = level_of(&frame, point.y);
            if (!isfinite(level) || !isfinite(at))
                continue;
            x = including(x, at);
            y = including(including(including(y, level), level_of(&frame, point.low)),
                          level_of(&frame, point.high));
        }
    double half = level_of(&frame, wide_times(plot->centre, 0.5)),
           twice = level_of(&frame, wide_times(plot->centre, 2));
    frame.x = padded(x);
    frame.y =
        isfinite(half) && half != twice ? (Span){fmin(half, twice), fmax(half, twice)} : padded(y);
    return frame;
}

static double across(const Frame *frame, double at) {
    return LEFT + (WIDTH - LEFT - RIGHT) * (at - frame->x.low) / (frame->x.high - frame->x.low);
}

static double x_of(const Frame *frame, PlotPoint point) {
    return across(frame, frame->log_x ? log10(point.x) : point.x);
}

/* What lies beyond the frame is drawn at its edge. */
static double down(const Frame *frame, double level) {
    double share = fmax(0, fmin(1, (level - frame->y.low) / (frame->y.high - frame->y.low)));
    return HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * share;
}

static double y_of(const Frame *frame, Wide height) {
    return down(frame, level_of(frame, height));
}

/* 1, 2 or 5 times a power of ten, for at most eight ticks. */
static double tick_step(double width) {
    double step = pow(10, floor(log10(width / 8)));
    return width / step <= 8    ? step
           : width / step <= 16 ? 2 * step
           : width / step <= 40 ? 5 * step
                                : 10 * step;
}

static void draw_tick(FILE *out, const Frame *frame, bool vertical, double at, const char *label) {
    if (vertical)
        fprintf(out,
                "<path d='M%.0f %.1fH%.0f' stroke='#e1e5ea'/><text x='%.0f' y='%.1f' "
                "text-anchor='end'>%s</text>",
                LEFT, down(frame, at), WIDTH - RIGHT, LEFT - 6, down(frame, at) + 4, label);
    else
        fprintf(out,
                "<path d='M%.1f %.0fV%.0f' stroke='#e1e5ea'/><text x='%.1f' y='%.0f' "
                "text-anchor='middle'>%s</text>",
                across(frame, at), TOP, HEIGHT - BOTTOM, across(frame, at), HEIGHT - BOTTOM + 18,
                label);
}

/* Powers of ten where the axis spans several, and else round values. */
static void draw_axis(FILE *out, const Frame *frame, bool vertical) {
    Span span = vertical ? frame->y : frame->x;
    bool logarithmic = vertical ? frame->log_y : frame->log_x,
         narrow = logarithmic && span.high - span.low < 1.5;
    double decade = narrow ? floor(span.low) : 0;
    if (narrow)
        span = (Span){pow(10, span.low - decade), pow(10, span.high - decade)};
    double step = tick_step(span.high - span.low);
    step = logarithmic && !narrow ? fmax(1, step) : step;
    for (int i = 0; i < 12 && (ceil(span.low / step) + i) * step <= span.high; i++) {
        double value = (ceil(span.low / step) + i) * step + 0.0;
        char label[64];
        if (narrow)
            snprintf(label, sizeof label, "%s",
                     wide_text(wide_times(wide_exp(decade * M_LN10), value),
                               (int)fmax(1, floor(log10(value)) - floor(log10(step)) + 1),
                               ROUND_NEAREST)
                         .text);
        else
            snprintf(label, sizeof label, logarithmic ? "1e%g" : "%g", value);
        draw_tick(out, frame, vertical, narrow ? decade + log10(value) : value, label);
    }
}

static bool is_drawn(const Frame *frame, PlotPoint point) {
    return isfinite(level_of(frame, point.y)) && isfinite(x_of(frame, point));
}

static void draw_series(FILE *out, const Frame *frame, const PlotSeries *series,
                        const char *colour) {
    const PlotPoint *points = series->points.items;
    size_t count = series->points.count;
    fprintf(out, "<polygon fill='%s' opacity='.16' points='", colour);
    for (size_t i = 0; i < 2 * count; i++) {
        PlotPoint point = points[i < count ? i : 2 * count - 1 - i];
        if (is_drawn(frame, point))
            fprintf(out, "%.1f,%.1f ", x_of(frame, point),
                    y_of(frame, i < count ? point.high : point.low));
    }
    fprintf(out, "'/><polyline fill='none' stroke='%s' stroke-width='2' points='", colour);
    for (size_t i = 0; i < count; i++)
        if (is_drawn(frame, points[i]))
            fprintf(out, "%.1f,%.1f ", x_of(frame, points[i]), y_of(frame, points[i].y));
    fputs("'/>", out);
    for (size_t i = count > 24 ? count - 1 : 0; i < count; i++)
        if (is_drawn(frame, points[i]))
            fprintf(out, "<circle cx='%.1f' cy='%.1f' r='%d' fill='%s'/>", x_of(frame, points[i]),
                    y_of(frame, points[i].y), i + 1 == count ? 4 : 2, colour);
}

void plot_finish(Plot *plot, FILE *out) {
    Frame frame = frame_of(plot);
    fprintf(
        out,
        "<div class=picture><svg class=plot width='%.0f' height='%.0f' viewBox='0 0 %.0f %.0f'>",
        WIDTH, HEIGHT, WIDTH, HEIGHT);
    draw_axis(out, &frame, true);
    draw_axis(out, &frame, false);
    fprintf(out, "<text x='%.0f' y='%.0f' text-anchor='middle'>", (LEFT + WIDTH - RIGHT) / 2,
            HEIGHT - 8);
    html_text(out, plot->x_label);
    fprintf(out, "</text><text transform='translate(14 %.0f) rotate(-90)' text-anchor='middle'>",
            (TOP + HEIGHT - BOTTOM) / 2);
    html_text(out, plot->y_label);
    fputs("</text>", out);
    for (size_t s = 0; s < plot->series.count; s++)
        draw_series(out, &frame, &plot->series.items[s], html_colour(s));
    fputs("</svg></div><p>", out);
    for (size_t s = 0; s < plot->series.count; s++) {
        if (*plot->series.items[s].name) {
            fprintf(out, "<span class=swatch style='background:%s'></span>", html_colour(s));
            html_text(out, plot->series.items[s].name);
            fputs("&emsp;", out);
        }
        memory_free(plot->series.items[s].points.items);
    }
    fputs("</p>\n", out);
    memory_free(plot->series.items);
}
