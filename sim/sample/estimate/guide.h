/* The interface between estimators and guides. An estimator lays out what runs are needed; a guide
 * prepares how to steer them. Any guide serves any estimator. */
#ifndef SIM_SAMPLE_ESTIMATE_GUIDE_H
#define SIM_SAMPLE_ESTIMATE_GUIDE_H

#include "sim/sample/run/run.h"

/* How many excursions a step of a true run launches, on average: `scale` times the sum of `even`
 * and of the guide's weight for the state over `usual`. If `scale` is 0, a pilot sets all three. */
typedef struct {
    double scale, even, usual;
    double inclusion; /* the probability that a sample has a true run for this guide */
} LaunchPlan;

/* A prepared guide, which the threads share. All of it is borrowed. */
typedef struct {
    const Program *program;
    const void *plan;
    /* These may be NULL. The first sets the run's steering, whose `self` the others get. */
    void (*open)(const void *plan, Run *run);
    void (*close)(void *self);
    /* In place of run_make(), for a sample of several runs. */
    RunOutcome (*make)(void *self, Run *run, Course course);
    /* For a guide with a base, in which its runs end: the weight of an excursion from this state,
     * or NaN outside the base. */
    double (*launches)(void *self, const Program *program, const NetState *state);
    LaunchPlan launch;
    double share; /* of the runs from the start, where there are several guides */
    /* If it has a `run`: the same runs, but quicker, for a hit with no horizon. */
    Sampler hits;
    uint64_t least_runs; /* these two are as in a Sampler */
    bool may_agree;
    uint64_t batch; /* about the runs in one of its samples; 0 stands for 1 */
    bool is_plain;  /* its runs are true ones */
} Guide;

typedef enum {
    GUIDE_BIASES = 1,    /* it changes the measure */
    GUIDE_SPLITS = 2,    /* it splits true runs */
    GUIDE_BY_ORDERS = 4, /* the end of a mission has to be among the orders */
    /* It stores no markings, and chooses its own base for excursions. Any other may be given a
       regeneration state. */
    GUIDE_HAS_BASE = 8,
} GuideTrait;

typedef struct {
    double work; /* that the precision asked would still take; infinite if unknown */
    bool trusted;
} Forecast;

typedef struct Layout Layout;

/* A way to steer runs. Its state is `bytes` long, zeroed at first, and stays where it is. All but
 * `prepare` may be NULL. */
typedef struct GuideKind {
    unsigned traits;
    size_t bytes;
    const void *variant; /* for kinds that share their functions */
    /* Fails if it cannot serve this net. */
    bool (*admits)(const Net *net, const Measure *measure, Error *error);
    /* Gives the layout its guides. It spends the work of the layout's problem. */
    bool (*prepare)(void *self, Layout *layout, Error *error);
    /* For a kind that learns. If it is out of work, `prepare` can be called again and goes on. It
     * then has a forecast without any run that counts. Before those, `polish` learns for as long as
     * that pays, and sets the guides. */
    Forecast (*forecast)(const void *self);
    bool (*polish)(void *self, Layout *layout, Error *error);
    /* Adds its warnings and details to a result of its runs. */
    void (*report)(const void *self, Result *result);
    /* Where its runs have told nothing: warns if its own model shows another method's result to be
     * too low, and then returns its value; else 0. */
    Wide (*inspect)(const void *self, Result *result);
    void (*release)(void *self);
} GuideKind;

#endif
