/* Which terms of a reward a short plain run often earns. All pointers are borrowed. */
#ifndef SIM_SAMPLE_SURVEY_EARNING_H
#define SIM_SAMPLE_SURVEY_EARNING_H

#include "model/analysis/rewarded.h"
#include "sim/problem/problem.h"

/* A flag for each term, which the caller frees. They are the same for every seed. */
bool *earning_is_common(const Problem *problem, const RewardTerms *terms);

#endif
