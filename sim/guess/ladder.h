/* How likely the goal is from each value of an importance, by a pilot that climbs them one by one.
 */
#ifndef SIM_GUESS_LADDER_H
#define SIM_GUESS_LADDER_H

#include "sim/importance.h"

typedef struct {
    int64_t distance;
    double log_value; /* of the probability of the goal, on first coming this near */
} Rung;

/* Rungs go from the start towards the goal. There are none if the pilot did not get there. */
typedef struct {
    Importance importance;
    ARRAY(Rung) rungs;
    ARRAY(Tokens) samples; /* markings that the pilot came to, from the start on */
    ARRAY(int64_t) sample_distances;
    double log_start; /* of the probability of the goal from the start */
} Ladder;

/* Fails on a fault of the net. Call ladder_free() either way. */
bool ladder_climb(Ladder *ladder, const Problem *problem, Importance importance, Error *error);
void ladder_free(Ladder *ladder);

/* Between and beyond the rungs, it follows a straight line. */
double ladder_log_value(const Ladder *ladder, int64_t distance);

#endif
