/* A measure at even times after `start`, the last of which is `end`. One solution, or one set of
 * plain runs, can fill in all the points. A Curve owns them. */
#ifndef SIM_NUMBERS_STATISTICS_CURVE_H
#define SIM_NUMBERS_STATISTICS_CURVE_H

#include "sim/numbers/statistics/result.h"

typedef struct {
    double start, end;
    uint32_t count;
    Result *points;
    bool is_filled;
} Curve;

Curve curve_new(uint32_t count, double start, double end);
void curve_free(Curve *curve);

double curve_time(const Curve *curve, uint32_t point);

/* Whether it was filled by what gave this result, and not by another try. */
bool curve_ends_in(const Curve *curve, const Result *result);

#endif
