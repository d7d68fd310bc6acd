/* Ways to grow a core. Each stops when the core is full or has no outside, and at
 * the deadline. */
#ifndef SIM_NUMERIC_GROWTH_H
#define SIM_NUMERIC_GROWTH_H

#include "sim/guess/guess.h"

/* Breadth first. */
bool core_fill(Core *core, Error *error);

/* Best first, until its growth has had `work`: by mass, which closes the bounds; with a guesser,
 * mostly by mass times guess, which is where the answer lies. */
bool core_grow(Core *core, double work, Guesser *guesser, Error *error);

/* Gives every exit its guess, unless the deadline passes. */
bool core_guess_exits(Core *core, Guesser *guesser, Error *error);

#endif
