/* The result of a method: an estimate, its interval, counts and warnings. A Result holds no
 * pointer, since its measure is detached, so it can outlive the net and be sent to another process.
 */
#ifndef SIM_NUMBERS_STATISTICS_RESULT_H
#define SIM_NUMBERS_STATISTICS_RESULT_H

#include "model/base/wide.h"
#include "model/net/measure.h"
#include "sim/numbers/statistics/warning.h"

#include <stdio.h>

#define SET_TEXT(field, text) snprintf(field, sizeof(field), "%s", text)

typedef struct {
    Wide low, high;
} Interval;

/* The point of the interval that is nearest to `value`. */
static inline Wide interval_clamp(Interval interval, Wide value) {
    return wide_min(wide_max(value, interval.low), interval.high);
}

/* The derivative of a result by a parameter. */
typedef struct {
    char parameter[128];
    Wide estimate, std_error;
    Interval interval;
    double elasticity, elasticity_error; /* the same for the logarithms of both */
} Sensitivity;

typedef struct {
    int64_t threshold;
    double factor;
} ShownLevel;

/* How a numerical solution followed the delays. */
typedef enum { CLOCKS_NONE, CLOCKS_REGENERATIVE, CLOCKS_CALENDAR, CLOCK_METHODS } ClockMethod;

extern const char *const CLOCK_METHOD_NAMES[CLOCK_METHODS];

enum { MAX_SHOWN_LEVELS = 256, MAX_WARNINGS = 8, MAX_SENSITIVITIES = 32 };

typedef struct {
    Measure measure;
    char method[24];
    Wide estimate, std_error;
    Interval interval;
    double confidence;
    bool has_bounds, exact;
    bool is_plain;     /* its runs are true ones */
    bool is_compound;  /* it is made of several means, as over cycles, and is not the mean of its
                             runs */
    Interval bounds;   /* guaranteed */
    uint64_t markings; /* that were solved numerically */
    uint32_t lumped_parts;      /* of which those markings tell only how many are in each state */
    uint32_t independent_parts; /* that were solved one by one */
    uint32_t dropped_transitions, phased_delays;
    ClockMethod clocks;
    uint64_t runs, hits, steps, seed;
    uint64_t earlier_runs; /* of `runs`, those that an earlier version made and saved */
    double work;           /* of the runs, if the deadline counts work */
    double prepare_seconds, simulate_seconds;
    double audit_seconds; /* the part of the preparation spent on the audit */
    Warning warnings[MAX_WARNINGS];
    unsigned warning_count;
    Sensitivity sensitivities[MAX_SENSITIVITIES]; /* the greatest elasticity first */
    unsigned sensitivity_count;
    char importance[64]; /* empty unless it split */
    ShownLevel levels[MAX_SHOWN_LEVELS];
    unsigned level_count; /* may be more than are shown */
    char rival[24];       /* the method that `auto` tried as well, if any */
} Result;

/* Adds a warning, unless the result has one with this code. */
void result_warn(Result *result, WarningCode code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool result_has_warning(const Result *result, WarningCode code);

void result_forget_warnings(Result *result, WarningKind kind);

/* Whether it is precise enough to serve as a check of another result. */
bool result_can_tell(const Result *result);

bool result_has_warning_of(const Result *result, WarningKind kind);

/* Whether it has a warning about its runs or its method. It may then be wrong. */
static inline bool result_has_doubts(const Result *result) {
    return result_has_warning_of(result, WARNS_OF_DOUBT);
}

/* Whether it shows far fewer failures than `other`, by their errors and their bounds. */
bool result_falls_short(const Result *result, const Result *other);

/* Widens the interval until it holds that of `other`. */
void result_cover(Result *result, const Result *other);

/* Narrows it to what is proved. An interval that lies wholly outside is wrong, and the bounds
 * replace it. */
void result_keep_within(Result *result, Interval bounds);

/* Makes `value` the estimate, with no error. */
void result_set_certain(Result *result, Wide value);

/* For a result without runs: its interval is the bounds, and its estimate their middle. */
void result_set_bounds(Result *result, Interval bounds);

typedef enum { VERDICT_FALSE, VERDICT_TRUE, VERDICT_OPEN } Verdict;

/* For a measure with a threshold: whether the whole interval passes it, or none of it. */
Verdict result_verdict(const Result *result);

/* The standard error over the estimate; NaN if the estimate is an uncertain 0. */
double result_relative_error(const Result *result);

/* Half the interval's width over the estimate; infinite where the estimate is an uncertain 0. */
double result_precision(const Result *result);

#endif
