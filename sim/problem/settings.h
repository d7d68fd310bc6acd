/* What the user asks of every method, and the ways in which a method reports back. All pointers
 * are borrowed. */
#ifndef SIM_PROBLEM_SETTINGS_H
#define SIM_PROBLEM_SETTINGS_H

#include "sim/numbers/statistics/curve.h"
#include "sim/problem/cluster.h"

typedef struct Journal Journal;

typedef struct {
    double precision, confidence, time_limit;
    uint64_t runs;        /* 0: as many as the precision takes */
    uint64_t step_budget; /* stop at this many steps though the precision is not met; 0: never */
    uint64_t seed;
    unsigned threads;
    size_t memory; /* bytes for stored markings, over all threads */
    double zone_budget;
    uint64_t factor;   /* of splitting at every level; 0: by expected success */
    uint64_t effort;   /* runs, or successes, at each level; 0: the default */
    bool weighted;     /* the effort is multiplied by the level's factor */
    bool samples_only; /* `auto` leaves out the numerical solvers */
    double bias;       /* the probability given to failures in failure biasing */
    /* Called now and then with the result so far, on the calling thread; may be NULL. */
    void (*progress)(void *owner, const Result *so_far);
    void *progress_owner;
    /* The same, with a phrase for what is being prepared. */
    void (*activity)(void *owner, const char *phrase);
    void *activity_owner;
    void (*trace)(const char *line); /* for --verbose; may be NULL */
    bool is_chosen;                  /* the planner has chosen the method, not the user */
    double asked_precision; /* by the user, where `precision` is that of a part of the question;
                               else 0 */
    bool pilot;             /* its result serves only to choose or to check another */
    Curve *curve;     /* to fill, if the question itself is solved or has plain runs; may be NULL */
    Cluster *cluster; /* NULL for one process */
    Journal *journal; /* NULL if no state is kept */
} Settings;

/* For a pilot on one thread, which stops at `precision`. */
Settings settings_for_pilot(const Settings *settings, double precision);

/* For a refusal: "--method auto", unless that has chosen the method itself. */
const char *settings_other_method(const Settings *settings);

/* The end of a warning: what to try instead of this result's method. */
const char *settings_remedy(const Settings *settings, const Result *result);

/* Tells what was tried, what it cost, or why it was chosen. The progress line shows it too. Not for
 * use on other threads. */
void settings_trace(const Settings *settings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
