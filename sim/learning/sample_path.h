/* One run of a stratum under its change of measure, from the start or as an excursion, and what it
 * is worth for the measure. For one thread.
 *
 * If the stratum has a weight window, a run that comes to a band for the first time is split if its
 * weight times its value is high, and undergoes Russian roulette if that is low. It is worth the
 * sum of its copies. */
#ifndef SIM_LEARNING_SAMPLE_PATH_H
#define SIM_LEARNING_SAMPLE_PATH_H

#include "sim/learning/fit.h"
#include "sim/learning/outage.h"
#include "sim/learning/stratum.h"
#include "sim/learning/tilted_step.h"
#include "sim/sample/experiment/outcome.h"

enum { LINEAGE_MOST_SPLITS = 63 };

/* The way through a run's tree to one of its copies: which copy it follows at each split. Each has
 * a random stream of its own, so that it can be made again without the others. */
typedef struct {
    uint8_t splits;
    uint8_t copies[LINEAGE_MOST_SPLITS];
} Lineage;

/* Copies of a run that wait their turn. */
typedef struct {
    double ratio, log_ratio;
    uint64_t seed;
    uint32_t band;
    uint8_t count, splits;
} WaitingCopies;

/* It borrows the stratum and the error, and must stay where it is until path_sampler_end(). */
typedef struct {
    const Stratum *stratum;
    Stepper stepper;
    TiltedStepper tilted;
    NetState *state; /* the caller sets it before each run */

    OutageSampler outages;
    ARRAY(WaitingCopies) waiting;
    SavedStates waiting_states;
    double *damped; /* factors, for a run that has waited long */
    bool *visited;  /* the cells of a run that is recorded */

} PathSampler;

/* What learning asks of a run. Such a run goes on past the goal's other alternatives. */
typedef struct {
    double
        threshold; /* it counts as a hit, worth 1, at a score this low; 0 for the measure itself */
    bool goes_on;  /* but it does not end there, and is recorded only from there on */
    uint64_t most_steps;
    PathStatistics *statistics; /* may be NULL */
    double weight;              /* with which it is recorded */
    const Lineage *lineage;     /* of the one copy that is recorded */
    /* If not NULL: for each inner band, gets the logarithm of the likelihood ratio and the tokens
     * in each class of places when the run first enters it. */
    float *entries;
} Lesson;

typedef struct {
    /* How near it came: its lowest level, or its level at the horizon if that is what counts. Where
     * downtime is needed, it falls from 1 to 0 as that comes. */
    double score;
    double log_value; /* of its worth times its likelihood ratio */
    double duration;  /* until the change of measure ended */
    Lineage lineage;  /* of one copy, drawn in proportion to their values */
} PathResult;

void path_sampler_begin(PathSampler *sampler, const Stratum *stratum, Error *error);
void path_sampler_end(PathSampler *sampler);

/* `lesson` is NULL for a run that counts. */
RunOutcome path_sample(PathSampler *sampler, const Lesson *lesson, PathResult *result);

#endif
