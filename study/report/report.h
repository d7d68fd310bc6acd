/* One HTML page of results and pictures, which needs nothing else. All pointers are borrowed. */
#ifndef STUDY_REPORT_REPORT_H
#define STUDY_REPORT_REPORT_H

#include "study/jobs/job.h"

/* For a job that has run, and has answers. It compares the methods too, which takes more runs.
 * `words` are the arguments that would make the page again, ended by NULL. */
void report_write(Job *job, char *const *words, FILE *out);

#endif
