/* A net as a Markov chain in continuous time. Its states are three sinks, and then the markings in
 * which time passes, breadth first. Vanishing markings are replaced by where they lead. */
#ifndef SIM_NUMERIC_PROCESS_H
#define SIM_NUMERIC_PROCESS_H

#include "sim/chain.h"
#include "sim/numeric/effort.h"

enum { SINK_GOAL, SINK_TABOO, SINK_OUTSIDE, SINKS };

/* It owns its arrays. */
typedef struct {
    Matrix rates;  /* the entries are rates, and nothing leaks */
    double *start; /* the distribution at time 0 */
    bool *down;    /* the states that count as the goal; never a sink that is not reached */
    uint32_t size;
    bool reached[SINKS];
    size_t bytes; /* that it takes, and solving it will */
} Process;

#define ALL_MARKINGS UINT32_MAX

/* The goal and the taboo set become sinks if the measure ends there, and so do the markings after
 * the first `most`. Call process_free() either way. */
bool process_build(Process *process, const Net *net, Target target, MeasureKind kind, uint32_t most,
                   Effort *effort);
void process_free(Process *process);

bool process_equals(const Process *a, const Process *b);

/* Gives `label` to `from`, and to each state without one (0) that the matrix leads to from there.
 */
void label_reachable(const Matrix *matrix, uint32_t from, uint32_t *labels, uint32_t label);

/* Whether some marking can reach neither the goal's sink nor the outside. */
bool process_may_never_fail(const Process *process);

#endif
