/* How a measure is made of runs. There is one estimator for each way:
 * - direct: the mean of runs from the start, until an end or up to a horizon;
 * - mission: up to a horizon, by the excursions from a regeneration state;
 * - cycles: the long run, as a ratio over regeneration cycles;
 * - windows: the long run or a far horizon, from true runs that have warmed up.
 * A reward is the time in the goal of a derived net, and needs none of its own. A Layout borrows
 * all that it points to, and must stay where it is. */
#ifndef SIM_SAMPLE_ESTIMATE_LAYOUT_H
#define SIM_SAMPLE_ESTIMATE_LAYOUT_H

#include "sim/sample/estimate/guide.h"
#include "sim/sample/survey/regeneration_state.h"
#include "sim/sample/survey/survey.h"
#include "sim/sample/survey/trap_check.h"

typedef struct Worker Worker;

/* How the runs of one quantity are made. */
typedef struct {
    const Layout *layout;
    /* Makes one sample, and adds it to the tallies unless its outcome is final. */
    RunOutcome (*draw)(Worker *worker, Tally *tallies);
    const Tokens *from;
    Course course;
} SamplePlan;

typedef struct {
    /* For a layout that has its guides. It fails on a fault of the net, and when it is out of work.
     */
    bool (*design)(Layout *layout, Experiment *experiment, Error *error);
    /* Adds what it has to say of a result. May be NULL. */
    void (*warn)(const Layout *layout, Result *result);
} Estimator;

extern const Estimator ESTIMATE_DIRECTLY, ESTIMATE_MISSION, ESTIMATE_BY_CYCLES, ESTIMATE_BY_WINDOWS;

/* Runs that begin on the way to a horizon, and stand for this much probability together. */
typedef struct {
    const Tokens *(*draw)(const void *context, Random *random, double *time);
    const void *context;
    double probability;
} Starts;

struct Layout {
    const GuideKind *kind;
    RunSurvey *survey;
    const Estimator *estimator; /* NULL if the value is certain */
    /* Of the guided runs. Its graph is NULL unless they may store markings. */
    Problem problem;
    Course course;
    bool is_plain; /* the goal is not rare, so plain runs do */

    Starts starts; /* zeroed, unless runs do not begin at the problem's start */
    Curve *curve;  /* NULL, unless each run is also read at its points */
    RegenerationState regeneration;
    TrapCheck traps;
    double far_window;     /* of a mission: the time whose cycles stand for all, or 0 */
    const WarmUp *warm_up; /* NULL if none was needed */
    /* Of windows: their length; and roughly, or 0, the rate of failures and how much later than it
     * is counted each comes. */
    double window, rate, delay;

    Guide *guides;
    size_t guide_count;
    SamplePlan plans[MAX_QUANTITIES];
};

/* In warm-ups, on average. */
#define WINDOW_START 1.25

/* Chooses the estimator. The problem is the question itself. A value that is certain, and any
 * warning, go to `result`. `may_regenerate` is false once runs have shown that the net does not. */
bool layout_choose(Layout *layout, const GuideKind *kind, RunSurvey *survey, const Problem *problem,
                   bool may_regenerate, Result *result, Error *error);

/* Whether the guided runs are excursions from true runs. */
static inline bool layout_has_excursions(const Layout *layout) {
    return layout->estimator == &ESTIMATE_BY_WINDOWS && isinf(layout->course.horizon);
}

/* Makes the runs, or goes on from `progress`, and fills in the result. */
bool layout_estimate(Layout *layout, Checkpoint *progress, Result *result, Error *error);

/* Whether the zone graph proves the goal out of reach of the initial marking; if so, the result is
 * 0, with a warning. */
bool layout_goal_is_out_of_reach(const Problem *problem, Result *result);

/* Makes a mean time infinite, with a warning that ends in `how`. Returns true. */
bool layout_never_fails(Result *result, const char *how);

#endif
