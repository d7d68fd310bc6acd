/* The likely mistakes in a net, for `check`. Each is proved: a search that is cut short warns of
 * nothing. */
#ifndef STUDY_CHECK_DIAGNOSTICS_H
#define STUDY_CHECK_DIAGNOSTICS_H

#include "model/base/memory.h"
#include "model/net/net.h"

typedef struct {
    const char *code; /* static */
    Error warning;
} Diagnostic;

typedef struct {
    ARRAY(Diagnostic) found; /* owned: release the items with memory_free() */
    uint32_t markings;       /* how many are reachable; 0 if they were too many to count */
} Diagnostics;

/* Fails if a run would meet a bad rate or an overflow; `diagnostics` then owns nothing. */
bool diagnostics_find(const Net *net, double time_limit, Diagnostics *diagnostics, Error *error);

#endif
