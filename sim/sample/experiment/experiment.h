/* Runs samplers on every thread and rank until the one stopping rule is met. An Experiment borrows
 * all that it points to.
 *
 * Runs come in numbered blocks, whose sizes and random streams follow from their numbers alone.
 * Blocks are added up in order, the rule is tried after each, and those made past the last one
 * needed are dropped. The digits therefore do not depend on the number of threads. */
#ifndef SIM_SAMPLE_EXPERIMENT_EXPERIMENT_H
#define SIM_SAMPLE_EXPERIMENT_EXPERIMENT_H

#include "sim/numbers/statistics/random.h"
#include "sim/problem/journal.h"

typedef enum { BLOCK_DONE, BLOCK_OUT_OF_TIME, BLOCK_FAILED } BlockOutcome;

/* A source of independent runs. Each thread opens a worker of its own from the shared plan. What a
 * worker has done before must not change what a block gives. */
typedef struct {
    const void *plan; /* borrowed */
    void *(*open)(const void *plan);
    BlockOutcome (*run)(void *worker, Random *random, uint64_t runs, Tally *tally, Error *error);
    void (*close)(void *worker);
    /* The runs of the quantity before give this one too, in the next tally. */
    bool follows;
    bool is_minor;       /* a small correction, which has an error but raises no doubt */
    bool averages;       /* each run is itself a mean over many excursions or a long time */
    bool binomial;       /* every run gives 0 or 1 */
    bool may_agree;      /* runs that all give the same value are no cause for doubt */
    uint64_t least_runs; /* with fewer, its sample variance is not trusted */

} Sampler;

/* A quantity: what is known of it, plus the mean of a sampler's runs if it has one. */
typedef struct {
    Wide known;
    Sampler sampler; /* zeroed for none */
    Wide least;      /* a proved lower bound, against which the runs are checked */
} Quantity;

/* Each block makes the same number of runs for every quantity, from separate streams. */
typedef struct Experiment {
    const Problem *problem;
    Quantity quantities[MAX_QUANTITIES];
    unsigned quantity_count;
    /* The answer, as a smooth function of the quantities; NULL if it is the only quantity. */
    Wide (*combine)(const void *context, const Wide *values);
    const void *context;
    /* May be NULL. It adds to a result what the derivatives in the tallies say. */
    void (*report)(const struct Experiment *experiment, const Tally *tallies, Result *result);
    Interval range;       /* in which the answer is sure to lie */
    double error_bound;   /* a bound on the relative error that is not statistical */
    uint64_t series;      /* tells its streams from those of other experiments */
    uint64_t step_budget; /* stop at this many steps though the precision is not met; 0: never */
    /* May be NULL. The one sampler then fills a further tally for each point but the last. They
     * have no say in when it stops, and are not saved for --resume. */
    Curve *curve;
    /* May be NULL. The runs go on from these totals, unless the journal has more, and leave theirs
     * here. Zeroed, it is at the beginning. */
    Checkpoint *progress;
} Experiment;

typedef enum {
    GO_ON,
    STOP_SATISFIED,
    STOP_OUT_OF_STEPS,
    STOP_OUT_OF_TIME,
    STOP_ENDLESS_RUNS,
    STOP_STUCK,
    STOP_FAILED, /* by a fault of the net, or since no block was done in time; see the error */
} StopReason;

/* For a probability that is the mean of one sampler. */
Experiment experiment_of(const Problem *problem, Sampler sampler);

/* Fills in the estimate, its interval, the counts and the warnings. */
StopReason experiment_run(const Experiment *experiment, Result *result, Error *error);

#endif
