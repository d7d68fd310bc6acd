#include "study/results/advice.h"

#include "study/writing/figures.h"

/* A proof that the result is wrong says more than a sign that it may be. */
static unsigned gravity(WarningCode code) {
    WarningKind kind = WARNING_FORMS[code].kind;
    return code == WARNING_MISSES_BOUNDS  ? 4
           : code == WARNING_CONTRADICTED ? 3
           : kind == WARNS_OF_DOUBT       ? 2
                                          : kind == WARNS_OF_PRECISION;
}

static const Warning *gravest(const Result *result) {
    const Warning *found = result->warnings;
    for (unsigned i = 1; i < result->warning_count; i++)
        if (gravity(result->warnings[i].code) > gravity(found->code))
            found = &result->warnings[i];
    return found;
}

/* The most precise result for the same question that is not in doubt, or NULL. */
static const Result *most_credible(const Answer *answer, const Answer *answers, size_t count) {
    const Result *best = NULL;
    for (const Answer *other = answers; other < answers + count; other++)
        if (other->point == answer->point && other->measure_number == answer->measure_number &&
            !result_has_doubts(&other->result) && result_can_tell(&other->result) &&
            (!best || result_precision(&other->result) < result_precision(best)))
            best = &other->result;
    return best;
}

/* A message ends in what to try, after a semicolon. That is needless beside a better result. */
static int length_without_remedy(const char *message) {
    const char *end = strrchr(message, ';');
    return (int)(end ? (size_t)(end - message) : strlen(message));
}

Advice advice_for(const Answer *answer, const Answer *answers, size_t count) {
    const Result *best = most_credible(answer, answers, count);
    const char *reason = gravest(&answer->result)->message;
    Advice advice;
    if (!result_has_doubts(&answer->result))
        snprintf(advice.text, sizeof advice.text, "%s. Believe its interval", reason);
    else if (best)
        snprintf(advice.text, sizeof advice.text, "%.*s. Believe %s instead, which gives %s",
                 length_without_remedy(reason), reason, best->method, figure_estimate(best).text);
    else
        snprintf(advice.text, sizeof advice.text,
                 "%s. Do not rely on it; no other method here has a precise result to believe",
                 reason);
    return advice;
}
