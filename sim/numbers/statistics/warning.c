#include "sim/numbers/statistics/warning.h"

#include <string.h>

const WarningForm WARNING_FORMS[WARNING_CODES] = {
    [WARNING_AMBIGUOUS] = {"ambiguous", WARNS_OF_MODEL, false},
    [WARNING_BOUNDS_APART] = {"bounds-apart", WARNS_OF_PRECISION, false},
    [WARNING_CONTRADICTED] = {"contradicted", WARNS_OF_DOUBT, false},
    [WARNING_CYCLES] = {"cycles", WARNS_OF_DOUBT, false},
    [WARNING_DOMINANT_RUN] = {"dominant-run", WARNS_OF_DOUBT, false},
    [WARNING_FEW_HITS] = {"few-hits", WARNS_OF_DOUBT, true},
    [WARNING_HEAVY_TAIL] = {"heavy-tail", WARNS_OF_DOUBT, false},
    [WARNING_INTERRUPTED] = {"interrupted", WARNS_OF_PRECISION, true},
    [WARNING_IRREVERSIBLE] = {"irreversible", WARNS_OF_DOUBT, false},
    [WARNING_LONG_CYCLES] = {"long-cycles", WARNS_OF_DOUBT, false},
    [WARNING_LONG_RUN] = {"long-run", WARNS_OF_DOUBT, false},
    [WARNING_MAY_BE_INFINITE] = {"may-be-infinite", WARNS_OF_DOUBT, false},
    [WARNING_MAY_NEVER_FAIL] = {"may-never-fail", WARNS_OF_MODEL, false},
    [WARNING_MISSES_BOUNDS] = {"misses-bounds", WARNS_OF_DOUBT, false},
    [WARNING_NO_HITS] = {"no-hits", WARNS_OF_DOUBT, true},
    [WARNING_NO_VARIANCE] = {"no-variance", WARNS_OF_DOUBT, false},
    [WARNING_OUT_OF_REACH] = {"out-of-reach", WARNS_OF_MODEL, false},
    [WARNING_PRECISION_LIMIT] = {"precision-limit", WARNS_OF_PRECISION, false},
    [WARNING_STARTS_IN_GOAL] = {"starts-in-goal", WARNS_OF_MODEL, false},
    [WARNING_TIME_LIMIT] = {"time-limit", WARNS_OF_PRECISION, true},
    [WARNING_UNCONFIRMED] = {"unconfirmed", WARNS_OF_DOUBT, false},
    [WARNING_UNFINISHED_RUNS] = {"unfinished-runs", WARNS_OF_DOUBT, false},
    [WARNING_UNREACHED] = {"unreached", WARNS_OF_DOUBT, false},
    [WARNING_VANISHING_TABOO] = {"vanishing-taboo", WARNS_OF_MODEL, false},
};

WarningCode warning_named(const char *name) {
    WarningCode code = 0;
    while (code < WARNING_CODES && strcmp(WARNING_FORMS[code].name, name) != 0)
        code++;
    return code;
}
