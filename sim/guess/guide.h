/* Chooses how to guess, by short trials. They draw from streams of their own, so the choice follows
 * from the seed and cannot bias the runs that come after. */
#ifndef SIM_GUESS_GUIDE_H
#define SIM_GUESS_GUIDE_H

#include "sim/guess/guess.h"

/* From this many firings on, the routes may be a small part of all the likely paths. */
enum { LONG_WAY = 16 };

/* Fails on a fault of the net. Call guide_free() either way. */
bool guide_prepare(Guide *guide, const Problem *problem, Error *error);

/* The same with no regard to the routes: a ladder, and perhaps a tilt. */
bool guide_by_ladder(Guide *guide, const Problem *problem, Error *error);

/* Takes over a ladder that was measured on true runs, for its only guess. */
void guide_take_ladder(Guide *guide, Ladder ladder);

void guide_free(Guide *guide);

/* Takes the values of a solved core, with the guesser's for its exits, as the guess within it. */
bool guide_refine(Guide *guide, Core *core, Guesser *guesser, Error *error);

/* These two adapt the guess to a measure, before any guesser for it is made. They leave a zeroed
 * guide as it is. */
void guide_mind_horizon(Guide *guide, double horizon);
void guide_weigh_downtime(Guide *guide);

/* Before the core changes. */
void guide_forget_core(Guide *guide);

#endif
