/* The warnings of results, on standard error. All pointers are borrowed. */
#ifndef CLI_OUTPUT_WARNINGS_H
#define CLI_OUTPUT_WARNINGS_H

#include "study/results/answer.h"
#include "study/sweep/sweep.h"

/* A line for each warning. `sweep` names the points, and may be NULL. Returns whether there is any.
 */
bool warnings_print(const Answer *answers, size_t count, const Sweep *sweep);

/* The same for a comparison, with one line for a method. */
bool warnings_print_advice(const Answer *answers, size_t count, const Sweep *sweep);

#endif
