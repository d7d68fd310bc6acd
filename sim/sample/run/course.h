/* What a run is to do: when it ends, and what it is worth. An estimator sets the course, and a
 * guide does not change what it is worth on average. A Course is a plain value. */
#ifndef SIM_SAMPLE_RUN_COURSE_H
#define SIM_SAMPLE_RUN_COURSE_H

#include "sim/problem/problem.h"
#include "sim/state/dataflow/program.h"

/* The first observers of every program that runs follow. */
typedef enum { READ_GOAL, READ_TABOO, READ_WORTH, READ_OWN } Reading;

/* The caller's own readings begin at READ_OWN. */
Program course_program(const Problem *problem, const TransitionClasses *classes,
                       const Expr *const *own, size_t own_count);

/* The worth of unit time is the net's reward; without one, it is 1 in the goal. */
typedef enum {
    PAYS_NOTHING,
    PAYS_HIT,      /* 1 if the goal ends it */
    PAYS_RETURN,   /* 1 if the taboo set does */
    PAYS_AT_END,   /* the worth of its state at the horizon, or where it halts */
    PAYS_EARNINGS, /* the worth of all its time, and the impulses of its firings */
    PAYS_TIME,     /* its length */
    PAYS_DOWNTIME, /* 1 if its time in the goal comes to `downtime` */
} Payoff;

typedef struct {
    Payoff payoff;
    double horizon; /* may be infinite */
    bool goal_ends;
    bool taboo_ends; /* after a firing, and outside the goal */
    /* Whether stays are drawn. If not, one with no clock lasts its mean, which leaves sums over an
     * unbounded time unbiased (discrete-time conversion; Hordijk, Iglehart and Schassberger 1976).
     */
    bool timed;
    bool must_go_on; /* it is stuck if it halts */
    /* Its first firing comes at once, and its weight has the total rate for a factor: it is a
     * weight for each unit of time that is spent at the start. */
    bool departs;
    bool draws_gain; /* one of its gains is drawn, in proportion to their sizes */
    double opens;    /* what it gains before this time is summed apart */
    double downtime;
    unsigned goal; /* the reading that stands for the goal in `goal_ends` */
} Course;

/* That of a run from the start which gives the problem's measure by itself, but for the division by
 * T of a mean over [0, T]. */
Course course_of(const Problem *problem);

#endif
