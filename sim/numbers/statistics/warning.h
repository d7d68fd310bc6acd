/* The warnings that a result can carry. Their names are in the JSON output, where programs rely on
 * them. */
#ifndef SIM_NUMBERS_STATISTICS_WARNING_H
#define SIM_NUMBERS_STATISTICS_WARNING_H

#include <stdbool.h>

typedef enum {
    WARNING_AMBIGUOUS,
    WARNING_BOUNDS_APART,
    WARNING_CONTRADICTED,
    WARNING_CYCLES,
    WARNING_DOMINANT_RUN,
    WARNING_FEW_HITS,
    WARNING_HEAVY_TAIL,
    WARNING_INTERRUPTED,
    WARNING_IRREVERSIBLE,
    WARNING_LONG_CYCLES,
    WARNING_LONG_RUN,
    WARNING_MAY_BE_INFINITE,
    WARNING_MAY_NEVER_FAIL,
    WARNING_MISSES_BOUNDS,
    WARNING_NO_HITS,
    WARNING_NO_VARIANCE,
    WARNING_OUT_OF_REACH,
    WARNING_PRECISION_LIMIT,
    WARNING_STARTS_IN_GOAL,
    WARNING_TIME_LIMIT,
    WARNING_UNCONFIRMED,
    WARNING_UNFINISHED_RUNS,
    WARNING_UNREACHED,
    WARNING_VANISHING_TABOO,
    WARNING_CODES
} WarningCode;

typedef enum {
    WARNS_OF_MODEL,     /* a remark on the net; the value is right for the net as it was read */
    WARNS_OF_PRECISION, /* the interval holds, but is wider than was asked */
    WARNS_OF_DOUBT,     /* the value may lie outside the interval */
} WarningKind;

typedef struct {
    const char *name;
    WarningKind kind;
    bool of_few_runs; /* more runs may end it, so it is decided anew when results are pooled */
} WarningForm;

extern const WarningForm WARNING_FORMS[WARNING_CODES];

typedef struct {
    WarningCode code;
    char message[512];
} Warning;

/* WARNING_CODES if there is none of this name. */
WarningCode warning_named(const char *name);

#endif
