/* Hands a run of the table's simulator, at its first failure, to the sampler of outages. For one
 * thread. */
#ifndef SIM_SAMPLING_AFTERMATH_H
#define SIM_SAMPLING_AFTERMATH_H

#include "sim/learning/outage.h"
#include "sim/states/simulator.h"

typedef struct Aftermath Aftermath;

/* Borrows the simulator. */
Aftermath *aftermath_new(Simulator *simulator);
void aftermath_free(Aftermath *aftermath);

/* The particle stays as it is, and the simulator is charged with the steps. */
RunOutcome aftermath_follow(Aftermath *aftermath, Particle *particle, Outage *outage, Error *error);

#endif
