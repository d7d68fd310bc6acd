/* What a solved core shows of the runs of a bias: variance that they have not drawn. All pointers
 * are borrowed. */
#ifndef SIM_GUIDE_TABLE_HIDDEN_VARIANCE_H
#define SIM_GUIDE_TABLE_HIDDEN_VARIANCE_H

#include "sim/guide/table/bias.h"
#include "sim/guide/table/hybrid.h"

/* Adds a warning to the result that the bias gave, if it needs one. The value is at most `highest`.
 */
void hidden_variance_warn(const Hybrid *hybrid, const Bias *bias, Wide highest,
                          const Settings *settings, Result *result);

#endif
