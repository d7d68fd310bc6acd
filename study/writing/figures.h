/* Numbers as a person would write them. */
#ifndef STUDY_WRITING_FIGURES_H
#define STUDY_WRITING_FIGURES_H

#include "sim/numbers/statistics/result.h"

typedef struct {
    char text[104];
} Figure;

Figure figure_count(uint64_t count);   /* 1,234,567 */
Figure figure_percent(double share);   /* 0.42%, or - if it is not finite */
Figure figure_seconds(double seconds); /* 3.1 ms */
Figure figure_ratio(double ratio);     /* 2,300 or 1.2e9, or - */

/* With the digits that its error warrants. */
Figure figure_estimate(const Result *result);

/* With as many digits as its width needs, rounded outwards. */
/* ">= 0.5 is true", for a measure with a threshold. */
Figure figure_verdict(const Result *result);

Figure figure_interval(Interval interval);

/* "s" unless `count` is 1. */
const char *figure_plural(uint64_t count);

#endif
