/* Inequalities that differ in their thresholds only. */
#ifndef MODEL_ANALYSIS_NESTING_H
#define MODEL_ANALYSIS_NESTING_H

#include "model/net/rewrite.h"

/* Leaves out each condition that implies one that stays, and is at most one firing beyond it. The
 * `or` of the conditions is unchanged. It looks at linear inequalities in whole numbers only. */
void nesting_drop_near(const Net *net, Exprs *conditions);

#endif
