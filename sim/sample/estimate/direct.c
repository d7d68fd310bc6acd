/* The mean of runs from the start, each of which gives the measure by itself. */
#include "sim/sample/estimate/worker.h"

static bool design(Layout *layout, Experiment *experiment, Error *error) {
    (void)error;
    const Problem *problem = &layout->problem;
    Curve *curve = problem->settings->curve;
    bool traces = curve && curve->end == layout->course.horizon && layout->guides->is_plain &&
                  !layout->starts.draw && !observers_width(problem);
    layout->curve = traces ? curve : NULL;
    *experiment = experiment_of(problem, worker_guided_sampler(layout, 0));
    experiment->curve = layout->curve;
    /* A mean time may well be the same in every run. */
    experiment->quantities[0].sampler.may_agree |= measure_has(problem->measure, TRAIT_LONG_RUN);
    return true;
}

const Estimator ESTIMATE_DIRECTLY = {design, NULL};
