/* `aggregate`: importance sampling by the solved values of a small chain, in which the parts that
 * play alike roles are only counted. Runs go from the start if the measure ends soon enough; else
 * they are excursions from true runs. */
#ifndef SIM_MEASURES_AGGREGATION_H
#define SIM_MEASURES_AGGREGATION_H

#include "sim/aggregation/guided_samples.h"
#include "sim/long_run/warm_up.h"

/* Zeroed, it is not prepared. It owns all that it points to, and must stay where it is. */
typedef struct {
    Arena arena;
    Problem problem; /* for which it was prepared */
    Aggregates aggregates;
    WarmUp warm_up;
    Values values;
    GuidedPlan plan;
    bool prepared;
    bool is_plain; /* the goal is not rare in the long run, so plain runs do */
} Aggregation;

/* The problem has no taboo set unless its measure does. It is prepared at the first call that has
 * the work for that; later ones, for the same question, only make runs. */
bool aggregation_answer(Aggregation *aggregation, const Problem *problem, Result *result,
                        Error *error);

/* For another method's result, where the runs of this one have told nothing. A way to the goal may
 * take more steps than any run can make, and then only the chain shows it. If that has a far higher
 * value, this warns and returns it; else it returns 0. */
Wide aggregation_check(const Aggregation *aggregation, Result *result);

void aggregation_free(Aggregation *aggregation);

#endif
