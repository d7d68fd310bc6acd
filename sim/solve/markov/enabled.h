/* The firings of one marking after another, among the timed transitions or among the immediate
 * ones. Only the transitions that read a place which has changed are worked out anew. An Enabled
 * owns its arrays, and borrows the net. */
#ifndef SIM_SOLVE_MARKOV_ENABLED_H
#define SIM_SOLVE_MARKOV_ENABLED_H

#include "model/base/memory.h"
#include "model/net/firing.h"

typedef struct {
    const Net *net;
    uint32_t *first_reader, *readers; /* the transitions that read each place */
    Tokens *marking;                  /* the last */
    double *rates;
    uint64_t *enabled, *stale; /* a bit for each transition */
    ARRAY(Firing) firings;
    double work; /* as in a Deadline, since its owner last took it */
} Enabled;

/* It leaves out the transitions of any other timing. */
Enabled enabled_new(const Net *net, Timing timing);
void enabled_free(Enabled *enabled);

/* Lists the firings of the highest priority in `firings`, in the net's order. Fails on a rate that
 * is negative or not finite. */
bool enabled_list(Enabled *enabled, const Tokens *marking, Error *error);

#endif
