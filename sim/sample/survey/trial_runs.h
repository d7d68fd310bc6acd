/* Independent true runs that go on side by side, one stretch of time after another, and what each
 * saw in the last stretch. They show how long a net takes to forget its start. */
#ifndef SIM_SAMPLE_SURVEY_TRIAL_RUNS_H
#define SIM_SAMPLE_SURVEY_TRIAL_RUNS_H

#include "sim/sample/levels/aim.h"
#include "sim/sample/levels/classes.h"
#include "sim/sample/run/run.h"

typedef struct {
    double count, sum, squares;
} Moments;

typedef struct {
    const struct TrialRuns *trial;
    Run run;
    Error error;
    double most_work;
    double *tokens;   /* before the step: in each class of places */
    uint32_t *levels; /* likewise, for each aim */
    bool was_in_goal;
    bool ended;  /* in the goal, if the measure ends there */
    bool halted; /* nothing can fire any more */
    bool failed;
    /* Over the last stretch. */
    double *sums, *squares; /* integrals of the tokens in each class of places */
    double *level_times;    /* for each aim, AIM_LEVELS of them */
    double *firings;        /* by slot */
    Moments *intervals;     /* between the firings of each clock */
    double *last_firings;   /* of each clock */
    double goal_time;
    uint64_t steps;
} TrialRun;

/* It borrows the problem and the aims, owns the rest, and must stay where it is. */
typedef struct TrialRuns {
    const Problem *problem;
    const Aim *aims;
    size_t aim_count;
    Arena arena;
    NetClasses classes;

    Program program;
    TrialRun *runs; /* PILOT_RUNS of them */
    double time;    /* that all have come to */
} TrialRuns;

/* Call trial_runs_free() whatever comes of these. They fail on a fault of the net, at the deadline,
 * and if a run would need more than `work`. */
bool trial_runs_start(TrialRuns *trial, const Problem *problem, const Aim *aims, size_t aim_count,
                      Error *error);
bool trial_runs_advance(TrialRuns *trial, double until, double work, Error *error);
void trial_runs_free(TrialRuns *trial);

/* All so far. */
double trial_runs_work(const TrialRuns *trial);

static inline bool trial_run_is_live(const TrialRun *run) {
    return !run->ended && !run->halted;
}

static inline double trial_runs_tokens(const TrialRuns *trial, const NetState *state,
                                       uint32_t place_class) {
    return state_observe(&trial->program, state, READ_OWN + place_class);
}

static inline bool trial_runs_ends(const TrialRuns *trial, const NetState *state) {
    return measure_has(trial->problem->measure, TRAIT_FIRST_PASSAGE) &&
           state_observe(&trial->program, state, READ_GOAL) != 0;
}

#endif
