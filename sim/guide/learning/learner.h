/* The multilevel cross-entropy method (Rubinstein 1997) for one stratum. Until the goal is hit,
 * each round aims at the level that a tenth of its runs reach. Where no run gets further, the
 * firings that are rare there are made common. No run of a round is part of the estimate. */
#ifndef SIM_GUIDE_LEARNING_LEARNER_H
#define SIM_GUIDE_LEARNING_LEARNER_H

#include "sim/guide/learning/batch.h"

/* What the last round that reached the goal saw, under the factors that it then improved. */
typedef struct {
    double log_mean;
    double effective_hits; /* 0 before the first such round */
    double second_moment;  /* of a run's value over the mean */
    double work, steps;    /* of a run */
    double duration;       /* of a hit, weighted by its value */

} Outlook;

/* Borrows the stratum, whose factors it changes, and the launches. */
typedef struct {
    TiltedStratum *stratum;
    const Launches *launches; /* NULL if runs begin at the start */
    uint64_t series;
    size_t batch_size, elite;
    uint64_t most_steps; /* of a run */
    double threshold;    /* the score that the factors aim at; NaN at first */
    unsigned rounds, goal_rounds, stalls;
    bool window_tried;
    bool steady;  /* its last two rounds at the goal agree */
    bool gave_up; /* it finds no way to the goal, or needs none */
    Outlook outlook;
    double run_work;         /* of a run in the last round */
    PathStatistics evidence; /* of the rounds at the goal whose weights needed no flattening */
    PathStatistics plain; /* of unbiased runs, if the goal may come at any time up to a horizon */
    double work;          /* all so far */
} Learner;

/* `number` tells the stratum's random streams from those of the others. `steps` are those of a true
 * run until the horizon, or 0. */
Learner learner_new(TiltedStratum *stratum, const Launches *launches, size_t number, double steps);

void learner_free(Learner *learner);

/* It gives the stratum a weight window, if the weights spread widely and one then does better.
 * Fails as batch_pass() does. After running out of work, it can be called again with more. */
bool learner_round(Learner *learner, double work, Error *error);

/* Whether its outlook can be trusted, or will not get any better. */
bool learner_is_mature(const Learner *learner);

#endif
