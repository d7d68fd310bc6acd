/* Runs a program's code on a state. It is the inner loop of every step. */
#ifndef SIM_STATE_DATAFLOW_EVALUATE_H
#define SIM_STATE_DATAFLOW_EVALUATE_H

#include "sim/state/dataflow/stepper.h"

/* For code that moves no tokens. */
void evaluate_code(Stepper *stepper, NetState *state, const Section *code);

#endif
