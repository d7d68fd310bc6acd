/* What to believe of each method in a comparison. All pointers are borrowed. */
#ifndef STUDY_RESULTS_ADVICE_H
#define STUDY_RESULTS_ADVICE_H

#include "study/results/answer.h"

typedef struct {
    char text[sizeof(Warning) + 200];
} Advice;

/* One line for an answer that has warnings: what to believe, and the gravest of them. `answers` are
 * all those of the comparison, which may be of several points and measures. */
Advice advice_for(const Answer *answer, const Answer *answers, size_t count);

#endif
