/* A compiled net with a stepper, whose state is at the start. Its one observer is the goal. */
#ifndef TESTS_SUPPORT_STEPPING_H
#define TESTS_SUPPORT_STEPPING_H

#include "sim/state/dataflow/stepper.h"

typedef struct {
    Problem problem;
    Program program;
    Stepper stepper;
    NetState *state;
    Error error;
} Stepping;

/* Borrows the net. A fault of the net fails the test. */
Stepping *stepping_new(const Net *net, uint64_t seed);
void stepping_free(Stepping *stepping);

#endif
