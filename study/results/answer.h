/* A result, with the point and the measure that it is for. The result borrows nothing; the rest of
 * an Answer borrows from the sweep, or from the file that it was read from. */
#ifndef STUDY_RESULTS_ANSWER_H
#define STUDY_RESULTS_ANSWER_H

#include "model/net/net.h"
#include "sim/numbers/statistics/result.h"

typedef struct {
    const char *code, *message;
} NamedWarning;

typedef struct {
    const Net *net;
    uint64_t fingerprint; /* of the net */
    size_t point;         /* of the sweep */
    Result result;
    bool is_on_curve;
    uint32_t measure_number; /* among the net's; a curve's results have earlier horizons */
    /* Those of a saved result that a Result cannot hold, as when another version wrote it. */
    const NamedWarning *further_warnings;
    size_t further_count;
} Answer;

static inline bool answer_is_final(const Answer *answer) {
    return !answer->is_on_curve ||
           answer->result.measure.horizon == answer->net->measures[answer->measure_number].horizon;
}

static inline size_t answer_warning_count(const Answer *answer) {
    return answer->result.warning_count + answer->further_count;
}

/* Those of the result come first. */
static inline NamedWarning answer_warning(const Answer *answer, size_t number) {
    const Result *result = &answer->result;
    if (number >= result->warning_count)
        return answer->further_warnings[number - result->warning_count];
    return (NamedWarning){WARNING_FORMS[result->warnings[number].code].name,
                          result->warnings[number].message};
}

#endif
