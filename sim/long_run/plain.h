/* Plain Monte Carlo for every measure, on the simulator that stores no markings. */
#ifndef SIM_LONG_RUN_PLAIN_H
#define SIM_LONG_RUN_PLAIN_H

#include "sim/long_run/window.h"
#include "sim/sample/experiment/outcome.h"
#include "sim/state/dataflow/stepper.h"

/* Runs that begin on the way to a horizon, and stand for this much probability together. */
typedef struct {
    const Tokens *(*draw)(const void *context, Random *random, double *time);
    const void *context;
    double probability;
} PlainStarts;

/* It borrows the problem, whose taboo set must be empty unless the measure has one. */
typedef struct {
    const Problem *problem;
    Program program;
    /* For unavailability: a run averages over a window after this time. If it is 0, the run goes on
     * until it halts. */
    double warm_up;
    PlainStarts starts; /* zeroed if runs begin at the start */
    Curve *curve;       /* borrowed; NULL unless each run is also read at earlier times */
} PlainRuns;

PlainRuns plain_runs_new(const Problem *problem);
void plain_runs_free(PlainRuns *plain);

Experiment plain_runs_experiment(const PlainRuns *plain);

/* With the warm-up of a PlainRuns. A run of mttf that halts outside the goal is stuck. */
StopReason plain_runs_answer(const Problem *problem, double warm_up, Result *result, Error *error);

/* Whether runs meet so many new markings that a table of them would cost more than it saves. It
 * counts them in a short run that is the same for every seed. */
bool plain_runs_seldom_recur(const PlainRuns *plain);

/* About the steps of a run until the horizon, by the first few. */
double plain_runs_length(const Problem *problem);

#endif
