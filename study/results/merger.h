/* Pools saved results of the same questions from different seeds. */
#ifndef STUDY_RESULTS_MERGER_H
#define STUDY_RESULTS_MERGER_H

#include "study/results/saved.h"

/* It owns all that it holds, but for the name of the first file. Zeroed, it is empty. */
typedef struct {
    Saved pool; /* the first file, with the others pooled into its answers */
    ARRAY(uint64_t) seeds;
} Merger;

/* Fails if the file is no result, is of other questions, or has a seed that was added before. The
 * merger can then only be freed. */
bool merger_add(Merger *merger, const NetFile *file, Error *error);

void merger_free(Merger *merger);

/* For a merger that is not empty. */
void merger_write_text(const Merger *merger, FILE *out);

#endif
