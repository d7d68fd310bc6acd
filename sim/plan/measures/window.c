/* The goal within a window of time. */
#include "model/reduce/window.h"
#include "sim/plan/questions.h"

/* A window that is open from the start needs no derived net. */
bool window_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                   Error *error) {
    Measure asked = {isinf(measure->horizon) ? MEASURE_REACH : MEASURE_REACH_BY,
                     isinf(measure->horizon) ? 0 : measure->horizon, .where = measure->where};
    Study derived = {.settings = study->settings};
    derived.net = measure->opening > 0
                      ? net_with_window(study->net, measure->opening, &derived.arena)
                      : study->net;

    bool answered = method_solve(method, &derived, &asked, result, error);
    method_warn_of_ambiguities(study->net, result);
    study_release(&derived);
    return answered;
}
