/* An excursion: a biased run to the first failure, for measures that need to know when and where it
 * came. Before a horizon, each sojourn is forced to end in the time that is left (forcing; Lewis
 * and Boehm 1984). An Excursions serves one thread and owns its caches. */
#ifndef SIM_SAMPLING_EXCURSION_H
#define SIM_SAMPLING_EXCURSION_H

#include "sim/numbers/statistics/tally.h"
#include "sim/sample/experiment/outcome.h"
#include "sim/sampling/plan.h"
#include "sim/states/simulator.h"

typedef struct Excursions Excursions;

/* Borrows the plan, the simulator, and the two particles that its caller has in use. */
Excursions *excursions_new(const Plan *plan, Simulator *simulator, Particle *first,
                           Particle *second);
void excursions_free(Excursions *excursions);

/* If the simulator is full, it forgets all nodes but those of the particles, which it renumbers. */
bool excursions_make_room(Excursions *excursions, Error *error);

/* Runs `particle` to the goal, and sets `weight` to the likelihood ratio, which is 0 after a miss.
 * Of several copies that hit, one drawn by weight stands for all. If `departs`, the first firing
 * comes at once, and the weight has its rate for a factor: it is then a weight for each unit of
 * time spent at the start. */
RunOutcome excursions_run(Excursions *excursions, Particle *particle, double horizon, bool departs,
                          Wide *weight, Error *error);

/* Whether a run that began at step `first` must stop, by its length or at the deadline. */
RunOutcome run_outcome_check(const Simulator *simulator, uint64_t first);

#endif
