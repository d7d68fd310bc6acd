/* A guess at the value of each marking. A sampler that takes each edge in proportion to its
 * probability times the guess at its end has no variance if the guess is right, and no bias if it
 * is wrong. */
#ifndef SIM_GUESS_GUESS_H
#define SIM_GUESS_GUESS_H

#include "sim/guess/tilt.h"
#include "sim/modules.h"
#include "sim/numeric/core.h"

/* How to guess: what the threads share. It borrows the problem and the core. */
typedef struct {
    const Problem *problem;
    Modules modules;
    double power;     /* to which the routes' probability is raised */
    Ladder ladder;    /* if it has rungs, it stands in for the routes */
    Tilt tilt;        /* if it has slopes, it stands in for the ladder's values */
    const Core *core; /* if not NULL, its nodes have `core_values` instead */
    Wide *core_values;
    bool has_cycles;   /* of high probability, which the routes must allow for */
    double urgency;    /* 1 / T, if routes must also race a horizon; there is then no window */
    double usual_rate; /* of leaving the goal, if routes to slower ends count for more; or 0 */
    double trial_time, trial_rate; /* of a hit, and at its end, as the trial saw them */
    bool rough;                    /* it may be far off in places, and a core would help it */
    bool cycles_remain; /* some runs circle or drift for longer than the routes allow for */
} Guide;

/* Guesses for one thread. */
typedef struct Guesser Guesser;

/* Borrows the guide. Its `power` and `core` may change between calls, but not its ladder. */
Guesser *guesser_new(const Guide *guide);
void guesser_free(Guesser *guesser);

/* The guess is 0 only where the goal is out of reach. These fail on a fault of the net. */
bool guess_at(Guesser *guesser, const Tokens *marking, Wide *guess, Error *error);

/* Sets `chances` for the edges of an expanded node, adding up to 1, and `value` to the mean guess
 * one step on. If that is 0, so are the chances. */
bool guess_edges(Guesser *guesser, const Chain *chain, Node node, double *chances, Wide *value,
                 Error *error);

#endif
