/* Each measure as an experiment, under any bias or under the guide of `path`. */
#ifndef SIM_MEASURES_SAMPLED_H
#define SIM_MEASURES_SAMPLED_H

#include "sim/hybrid.h"
#include "sim/sampling/episode.h"
#include "sim/splitting/splitting.h"

/* How the rare part is sampled: by a bias, by splitting, or, with neither, as `path` does. */
typedef struct {
    const Bias *bias;
    const Splitter *splitter;
} Scheme;

/* `problem` has the net's own target, and no graph yet. */
typedef bool (*Sampling)(const Problem *problem, Scheme scheme, Result *result, Error *error);

bool sample_reach(const Problem *problem, Scheme scheme, Result *result, Error *error);
bool sample_mttf(const Problem *problem, Scheme scheme, Result *result, Error *error);
bool sample_unavailability(const Problem *problem, Scheme scheme, Result *result, Error *error);
bool sample_mission(const Problem *problem, Scheme scheme, Result *result, Error *error);

/* The rare part of a measure: how its runs are steered, and the sampler of their hits. It must stay
 * where it is until steering_free(). */
typedef struct {
    Hybrid hybrid;
    Splitting splitting; /* if it has a splitter, the rest is unused */
    Plan plan;
    EpisodePlan hits;
} Steering;

/* Fails on a fault of the net. Call steering_free() either way. */
bool steering_prepare(Steering *steering, const Problem *problem, Scheme scheme, Error *error);
void steering_free(Steering *steering);

/* For the probability of the goal before the taboo set. */
Sampler steering_hits(Steering *steering);

/* Adds warnings, and the levels of splitting. */
void steering_report(const Steering *steering, Result *result);

/* Whether the zone graph proves the goal out of reach of the initial marking; if so, with a
 * warning. */
bool goal_is_out_of_reach(const Problem *problem, Result *result);

#endif
