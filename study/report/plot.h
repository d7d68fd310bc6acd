/* Line plots in SVG, with a band around each line. The vertical axis is logarithmic, unless a
 * height is negative. */
#ifndef STUDY_REPORT_PLOT_H
#define STUDY_REPORT_PLOT_H

#include "model/base/memory.h"
#include "model/base/wide.h"

#include <stdbool.h>
#include <stdio.h>

/* A point that the axes cannot show is left out. */
typedef struct {
    double x;
    Wide y, low, high;
} PlotPoint;

typedef struct {
    char name[320];
    ARRAY(PlotPoint) points;
} PlotSeries;

typedef struct {
    const char *x_label, *y_label; /* borrowed */
    bool log_x;
    Wide centre; /* unless 0, the heights shown are within a factor of two of it */
    ARRAY(PlotSeries) series;
} Plot;

/* The series of this name, which is added if it is new. */
PlotSeries *plot_series(Plot *plot, const char *name);

/* Draws the plot with its legend, and frees it. */
void plot_finish(Plot *plot, FILE *out);

#endif
