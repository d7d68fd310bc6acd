#include "sim/plan/questions.h"

#include "sim/tuning/samplers.h"

#define ANSWER(kind, answer, ...) [kind] = (answer),
static MeasureAnswer *const ANSWERS[MEASURE_KINDS] = {MEASURE_ROWS(ANSWER)};

bool question_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                     Error *error) {
    bool answered = method_fits(method, study, measure, error) &&
                    ANSWERS[measure->kind](method, study, measure, result, error);
    result->measure = measure_detached(measure);
    cluster_regroup(study->settings.cluster);
    return answered;
}

static Measure point_of(const Measure *measure, const Curve *curve, uint32_t point) {
    Measure earlier = *measure;
    earlier.horizon = curve_time(curve, point);
    if (point + 1 < curve->count)
        earlier.threshold.relation = EXPR_NUMBER;
    return earlier;
}

/* It takes all but its own figures from the last point, and the time is shared evenly. */
static void adopt(Result *point, const Result *last, uint32_t count) {
    Result own = *point;
    *point = *last;
    point->estimate = own.estimate;
    point->std_error = own.std_error;
    point->interval = point->bounds = own.interval;
    point->hits = own.hits;
    for (unsigned w = 0; w < own.warning_count; w++)
        result_warn(point, own.warnings[w].code, "%s", own.warnings[w].message);
    point->prepare_seconds /= count;
    point->simulate_seconds /= count;
}

/* Runs that suit the horizon may seldom fail much earlier. `auto` has other methods for that. */
static bool is_good_enough(const Method *method, const Study *study, const Result *point) {
    return method != METHOD_AUTO || !point->runs ||
           (!result_has_doubts(point) &&
            result_precision(point) <= CURVE_PRECISION_FACTOR * study->settings.precision);
}

bool question_trace_curve(const Method *method, Study *study, const Measure *measure, Curve *curve,
                          uint32_t *first, Error *error) {
    Result *last = memory_allocate(1, sizeof *last);
    study->settings.curve = curve;
    bool answered = question_answer(method, study, measure, last, error),
         is_shared = answered && curve_ends_in(curve, last);
    study->settings.curve = NULL;
    for (*first = curve->count;
         answered && *first > 0 && (*first == curve->count || is_shared || !interrupt_requested());
         *first -= answered) {
        Measure earlier = point_of(measure, curve, *first - 1);
        Result *point = &curve->points[*first - 1];
        if (is_shared && (*first == curve->count || interrupt_requested() ||
                          is_good_enough(method, study, point)))
            adopt(point, last, curve->count);
        else if (*first == curve->count)
            *point = *last;
        else
            answered = question_answer(method, study, &earlier, point, error);
        point->measure = measure_detached(&earlier);
    }
    memory_free(last);
    return answered;
}
