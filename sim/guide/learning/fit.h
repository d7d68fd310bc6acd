/* The step of the cross-entropy method (Rubinstein 1997; Daigle, Roh, Gillespie and Petzold 2011):
 * the factors under which a weighted sample of runs is likeliest. With N the firings and A the
 * integrated true rate of each cell and slot, it maximises the sum of N log f - A f.
 *
 * The logarithm of a factor is linear in the firing's effect, so that two transitions that undo
 * each other get reciprocal factors, with a term of its own where the runs call for one. All cells
 * are fitted together first, then their halves, and so on. Each refinement is shrunk by how little
 * it gains over noise (James and Stein 1961), so the detail grows with the sample. */
#ifndef SIM_GUIDE_LEARNING_FIT_H
#define SIM_GUIDE_LEARNING_FIT_H

#include "sim/guide/learning/tilted_stratum.h"

/* Weighted sums over runs. It owns its arrays. */
typedef struct {
    double *firings, *exposures; /* as the factors of a Tilting */
    double *chances;             /* likewise: the steps in which a slot is enabled */
    double *visits;              /* the runs that came to each cell */
    double *squares;             /* and the squares of their weights */
    double *falls;               /* in level, over the firings of each slot */
    double runs;
    size_t length; /* of all the arrays, which lie end to end */
} PathStatistics;

PathStatistics path_statistics_new(const Tilting *tilting);
void path_statistics_add(PathStatistics *sum, const PathStatistics *other, double times);

/* A cell that heavy runs came to holds less evidence than their weights say. This scales it down to
 * the effective number of its runs. */
void path_statistics_discount(PathStatistics *statistics, const Tilting *tilting);
void path_statistics_free(PathStatistics *statistics);

/* Replaces the stratum's factors. A weight of 1 must be worth one independent run. Returns the
 * work. */
double fit_factors(TiltedStratum *stratum, const PathStatistics *statistics);

/* Raises factors until a run makes about `firings` firings in all of the slots that it would else
 * hardly ever fire, within the bands up to `last_band`. No way to the goal is then left untried. */
void fit_raise_rare_slots(TiltedStratum *stratum, const PathStatistics *statistics,
                          uint32_t last_band, double firings);

/* Multiplies the factors of the slots that lead away from the goal, within those bands. */
void fit_slow_retreats(TiltedStratum *stratum, const PathStatistics *statistics, uint32_t last_band,
                       double by);

#endif
