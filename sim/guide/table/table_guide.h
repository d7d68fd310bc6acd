/* The guides that go by a table of markings: no guide at all, a bias, and `path`. */
#ifndef SIM_GUIDE_TABLE_TABLE_GUIDE_H
#define SIM_GUIDE_TABLE_TABLE_GUIDE_H

#include "sim/guide/table/hybrid.h"
#include "sim/guide/table/plan.h"
#include "sim/sample/estimate/layout.h"

extern const GuideKind GUIDE_PLAIN, GUIDE_PATH;

/* The state of such a kind. */
typedef struct {
    Hybrid hybrid; /* for `path` */
    Plan plan;
    Program program;
    Guide guide;
} TableGuide;

bool table_guide_prepare(void *self, Layout *layout, Error *error);
void table_guide_release(void *self);

/* The initialiser of the GuideKind of a Bias. `admits` may be NULL. */
#define GUIDE_BY_BIAS(bias, admits)                                                                \
    {                                                                                              \
        GUIDE_BIASES | GUIDE_BY_ORDERS, sizeof(TableGuide), bias, admits, table_guide_prepare,     \
            .release = table_guide_release                                                         \
    }

/* NULL unless the kind is that of a bias. */
const Bias *table_guide_bias(const GuideKind *kind);

#endif
