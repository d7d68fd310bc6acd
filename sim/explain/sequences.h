/* The likeliest failure sequences of a fault tree, by a beam search over its net. A sequence has
 * failures and what they cause at once, with no repair or inspection between them. The caller owns
 * the list, which borrows nothing. */
#ifndef SIM_EXPLAIN_SEQUENCES_H
#define SIM_EXPLAIN_SEQUENCES_H

#include "model/base/deadline.h"
#include "model/base/memory.h"
#include "model/base/wide.h"
#include "model/net/net.h"

typedef struct {
    const uint32_t *transitions; /* those that fail or wear an event, in the likeliest order */
    uint32_t count;
    Wide probability; /* over the orders found that end in the same marking */
} FailureSequence;

typedef struct {
    Arena arena;
    ARRAY(FailureSequence) items; /* the likeliest first; none has all the firings of another */
} FailureSequences;

/* At most `most`. The net has a tree. A finite `horizon` competes with each step, at the rate 1
 * over it. */
FailureSequences failure_sequences(const Net *net, double horizon, size_t most, Deadline deadline);
void failure_sequences_free(FailureSequences *sequences);

#endif
