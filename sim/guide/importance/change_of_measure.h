/* Chooses the value approximation of `path`, by short trials. They draw from streams of their own,
 * so the choice follows from the seed and cannot bias the runs that come after. A ChangeOfMeasure
 * owns its modules, profile, tilt and core values, and borrows the problem and the core. */
#ifndef SIM_GUIDE_IMPORTANCE_CHANGE_OF_MEASURE_H
#define SIM_GUIDE_IMPORTANCE_CHANGE_OF_MEASURE_H

#include "sim/guide/importance/approximation.h"

/* Fails on a fault of the net. Call change_of_measure_free() either way. */
bool change_of_measure_prepare(ChangeOfMeasure *change_of_measure, const Problem *problem,
                               Error *error);

/* The same with no regard to the routes: a level profile, and perhaps a tilt. */
bool change_of_measure_by_profile(ChangeOfMeasure *change_of_measure, const Problem *problem,
                                  Error *error);

/* Takes over a level profile that was measured on unbiased runs, as its only approximation. */
void change_of_measure_take_profile(ChangeOfMeasure *change_of_measure, LevelProfile profile);

void change_of_measure_free(ChangeOfMeasure *change_of_measure);

/* Within a solved core, uses its values as the approximation. The approximator gives those of its
 * exits. */
bool change_of_measure_refine(ChangeOfMeasure *change_of_measure, Core *core,
                              Approximator *approximator, Error *error);

/* These two adapt the approximation to a measure, before any approximator for it is made. They
 * leave a zeroed change of measure as it is. */
void change_of_measure_set_horizon(ChangeOfMeasure *change_of_measure, double horizon);
void change_of_measure_weigh_downtime(ChangeOfMeasure *change_of_measure);

/* Before the core changes. */
void change_of_measure_forget_core(ChangeOfMeasure *change_of_measure);

#endif
