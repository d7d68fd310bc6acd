/* The sampler for runs that carry a time or scores, one replication at a time. An estimator joins
 * biased excursions and unbiased segments into one observation. A Replication owns its simulator
 * and particles, and borrows the plan. */
#ifndef SIM_SAMPLING_REPLICATION_H
#define SIM_SAMPLING_REPLICATION_H

#include "sim/sample/experiment/experiment.h"
#include "sim/sampling/aftermath.h"
#include "sim/sampling/excursion.h"

/* A value, and its derivative by the logarithm of each parameter: all in units of `unit`. */
typedef struct {
    Wide unit;
    double value;
    double derivatives[MAX_SENSITIVITIES];
} Observation;

typedef struct Replication Replication;
typedef RunOutcome (*Estimator)(Replication *replication, Observation *observation);

/* All of it is borrowed. */
typedef struct {
    Plan plan;
    Estimator estimator;
    const Tokens *from;
    bool draws_times;
    const void *details;  /* for the estimator */
    bool follows_outages; /* it calls replication_outage() */
} ReplicationPlan;

struct Replication {
    const ReplicationPlan *plan;
    Simulator simulator;
    Excursions *excursions;
    Aftermath *aftermath;       /* NULL where outages are left to plain runs */
    Particle *particle, *other; /* the first stands at `from` when the estimator begins */
    Error *error;
};

/* Borrows the plan. */
Sampler replication_sampler(const ReplicationPlan *plan);

/* A segment of a run under the original measure: when it ends, and what it observed. */
typedef struct {
    double horizon;
    bool ends_in_goal;  /* before any firing, too */
    bool ends_in_taboo; /* after a firing */
    double downtime;
    double down_at; /* a moment drawn uniformly from the downtime */
    double at_end;  /* of an outage: the probability that it is down when it ends */
    /* The derivatives of the sojourns that lasted their mean: of all, and of those in the goal. */
    double time_derivatives[MAX_SENSITIVITIES], downtime_derivatives[MAX_SENSITIVITIES];
} Segment;

/* Stuck if it comes to a deadlock with no horizon. */
RunOutcome replication_segment(Replication *replication, Particle *particle, Segment *segment);

/* A segment from the first failure on, which ends in the taboo set. Unless there are scores, or the
 * plan has no change of measure, it allows for rare, long outages, and leaves the particle as it
 * is. */
RunOutcome replication_outage(Replication *replication, Particle *particle, Segment *segment);

/* Sets the value, and adds its product with the particle's scores to the derivatives. */
void observation_set(Observation *observation, double value, const Replication *replication,
                     const Particle *particle);

#endif
