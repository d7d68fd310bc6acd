/* Sweeps and requests for tests. An error in a net fails the test. */
#ifndef TESTS_SUPPORT_SWEEPS_H
#define TESTS_SUPPORT_SWEEPS_H

#include "study/jobs/job.h"

/* `definition` is as in -D, and `measure` as in --measure; either may be NULL. The caller frees the
 * sweep. */
Sweep sweep_from_file(const char *path, const char *definition, const char *measure);

/* With the command line's defaults, but for the seed 7, one thread and no time limit to speak of.
 */
Request request_for(const char *method, uint64_t runs);

#endif
