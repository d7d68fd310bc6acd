#include "sim/methods/questions.h"

#include "model/reduce/window.h"
#include "sim/methods/rewards.h"

/* A window that is open from the start needs no derived net. */
static bool answer_within(const Method *method, Study *study, const Measure *measure,
                          Result *result, Error *error) {
    Measure asked = {isinf(measure->horizon) ? MEASURE_REACH : MEASURE_REACH_BY,
                     isinf(measure->horizon) ? 0 : measure->horizon, .where = measure->where};
    Study derived = {.settings = study->settings};
    derived.net = measure->opening > 0
                      ? net_with_window(study->net, measure->opening, &derived.arena)
                      : study->net;
    derived.settings.curve = NULL;
    bool answered = method_solve(method, &derived, &asked, result, error);
    if (study->net->ambiguity_count)
        result_warn(result, "ambiguous", "%s; see 'spnrare check'",
                    study->net->ambiguities->message);
    study_release(&derived);
    return answered;
}

bool question_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                     Error *error) {
    bool answered = method_fits(method, study, measure, error) &&
                    (measure_has(measure, TRAIT_REWARD) ? rewards_answer
                     : measure_has(measure, TRAIT_WINDOW)
                         ? answer_within
                         : method_solve)(method, study, measure, result, error);
    result->measure = *measure;
    cluster_regroup(study->settings.cluster);
    return answered;
}

static Measure point_of(const Measure *measure, uint32_t point, uint32_t count) {
    Measure earlier = *measure;
    if (point + 1 < count) {
        earlier.horizon =
            measure->opening + (measure->horizon - measure->opening) * ((point + 1.0) / count);
        earlier.threshold.relation = EXPR_NUMBER;
    }
    return earlier;
}

/* All is as for the last point but the value, and the time is shared evenly. */
static void adopt(Result *point, const Result *last, uint32_t count) {
    Result own = *point;
    *point = *last;
    point->estimate = own.estimate;
    point->std_error = own.std_error;
    point->interval = point->bounds = own.interval;
    point->prepare_seconds /= count;
}

bool question_trace_curve(const Method *method, Study *study, const Measure *measure, Curve *curve,
                          uint32_t *first, Error *error) {
    Result *last = memory_allocate(1, sizeof *last);
    study->settings.curve = curve;
    bool answered = question_answer(method, study, measure, last, error),
         is_solved = answered && curve->is_filled && !last->runs;
    study->settings.curve = NULL;
    for (*first = curve->count;
         answered && *first > 0 && (*first == curve->count || !interrupt_requested());
         *first -= answered) {
        Measure earlier = point_of(measure, *first - 1, curve->count);
        Result *point = &curve->points[*first - 1];
        if (is_solved)
            adopt(point, last, curve->count);
        else if (*first == curve->count)
            *point = *last;
        else
            answered = question_answer(method, study, &earlier, point, error);
        point->measure = earlier;
    }
    free(last);
    return answered;
}
