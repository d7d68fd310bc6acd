/* One thread's runs for an estimator: for each guide, a Run that it steers, and one for true runs
 * on the same program. A Worker owns them, and borrows its plan. */
#ifndef SIM_SAMPLE_ESTIMATE_WORKER_H
#define SIM_SAMPLE_ESTIMATE_WORKER_H

#include "sim/sample/estimate/layout.h"

struct Worker {
    const SamplePlan *plan;
    Run *runs; /* two for each guide; opened when they are first needed */
    Random random;
    Error error;
};

/* For the plan's samples. The plan is borrowed. */
Sampler worker_sampler(const SamplePlan *plan);

/* For the runs of a layout's guides by themselves, from the start. It takes plan number `quantity`.
 */
Sampler worker_guided_sampler(Layout *layout, unsigned quantity);

Worker *worker_new(const SamplePlan *plan);
void worker_free(Worker *worker);

/* These give the run a new random stream. The caller sets the steering of a true one. */
Run *worker_guided_run(Worker *worker, size_t guide);
Run *worker_true_run(Worker *worker, size_t guide);

/* Makes a sample by a guide's run: from a marking, at `time`; or, if that is NULL, from its state.
 */
RunOutcome worker_make(const Guide *guide, Run *run, const Tokens *marking, double time,
                       Course course);

/* Adds `factor` times the run's gains, and what its observers have read. */
void worker_tally(Tally *tally, const Run *run, double factor);

/* What the gains of a run to this horizon are multiplied by. */
double worker_scale(const Measure *measure, double horizon);

#endif
