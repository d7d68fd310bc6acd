/* The distribution of the downtime of a CTMC without clocks. All pointers are borrowed. */
#ifndef SIM_SOLVE_MARKOV_DOWNTIME_H
#define SIM_SOLVE_MARKOV_DOWNTIME_H

#include "model/net/measure.h"
#include "sim/solve/markov/ctmc.h"

/* For downtime_over(T, D), with 0 < D < T. */
bool downtime_solve(const Ctmc *ctmc, const Measure *measure, Effort *effort,
                    SolvedValue *solution);

#endif
