/* Importance splitting (Kahn and Harris 1951): true runs, copied as they come nearer the goal. A
 * first run with all its copies is one sample. A Splitting owns its function, thresholds and change
 * of measure. */
#ifndef SIM_GUIDE_SPLITTING_SPLITTING_H
#define SIM_GUIDE_SPLITTING_SPLITTING_H

#include "sim/guide/splitting/thresholds.h"
#include "sim/sample/estimate/layout.h"

/* The state of a guide that splits. */
typedef struct {
    ChangeOfMeasure change_of_measure;
    ImportanceFunction function;
    Thresholds thresholds;
    Guide guide;
} Splitting;

/* Chooses the importance function and finds the levels. The kind's variant is a Guide that lacks
 * only its program and its plan, which is the Splitting. */
bool splitting_prepare(void *self, Layout *layout, Error *error);
void splitting_report(const void *self, Result *result);
void splitting_release(void *self);

/* The initialiser of such a GuideKind. */
#define GUIDE_BY_SPLITTING(guide)                                                                  \
    {                                                                                              \
        GUIDE_SPLITS, sizeof(Splitting), guide,                                                    \
            .prepare = splitting_prepare, .report = splitting_report, .release = splitting_release \
    }

#endif
