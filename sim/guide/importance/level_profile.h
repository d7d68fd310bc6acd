/* A level profile: the probability of the goal from each distance, as the level pilot measured it.
 * A LevelProfile owns its arrays. */
#ifndef SIM_GUIDE_IMPORTANCE_LEVEL_PROFILE_H
#define SIM_GUIDE_IMPORTANCE_LEVEL_PROFILE_H

#include "sim/guide/importance/goal_distance.h"

typedef struct {
    int64_t distance;
    double log_value; /* of the probability of the goal, on first coming this near */
} ProfilePoint;

/* The points go from the start towards the goal. There are none if the pilot did not get there. */
typedef struct {
    GoalDistance importance;
    ARRAY(ProfilePoint) points;
    ARRAY(Tokens) samples; /* markings that the pilot came to, from the start on */
    ARRAY(int64_t) sample_distances;
    double log_start;       /* of the probability of the goal from the start */
    bool starts_on_a_point; /* false if the start is in the taboo set */
} LevelProfile;

void level_profile_free(LevelProfile *profile);

/* Interpolates and extrapolates the points linearly. */
double level_profile_log_value(const LevelProfile *profile, int64_t distance);

#endif
