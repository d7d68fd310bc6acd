/* The runs that earlier versions saved for an experiment's subject. They were made in another way,
 * but have the same means, so they count as an independent batch beside the new runs. All pointers
 * are borrowed. */
#ifndef SIM_SAMPLE_EXPERIMENT_EARLIER_H
#define SIM_SAMPLE_EXPERIMENT_EARLIER_H

#include "sim/sample/experiment/experiment.h"

typedef struct {
    const Experiment *experiment;
    Checkpoint batch; /* without runs if there are none that fit */
    unsigned formats; /* a bit for each that it is from */
    bool has_warm_up; /* then the new runs decide whether it counts */
} EarlierRuns;

EarlierRuns earlier_runs_find(const Experiment *experiment, const Subject *subject);

/* The totals that count, given those of the new runs: `own` itself, or else `*pooled`. */
const Checkpoint *earlier_runs_pool(const EarlierRuns *earlier, const Checkpoint *own,
                                    Checkpoint *pooled);

/* For the result of those totals. Tells the result and the journal what was pooled, and warns if
 * the two batches disagree. */
void earlier_runs_report(const EarlierRuns *earlier, const Subject *subject, const Checkpoint *own,
                         Result *result);

#endif
