/* Follows the distribution of a chain through time, from one tick of its clocks to the next. They
 * must be deterministic, and begin only at ticks; a chain without clocks has none. A Calendar owns
 * its arrays, borrows the chain and the effort, and must stay where it is. */
#ifndef SIM_SOLVE_DELAYS_CALENDAR_H
#define SIM_SOLVE_DELAYS_CALENDAR_H

#include "model/net/measure.h"
#include "sim/solve/markov/bins.h"
#include "sim/solve/markov/propagator.h"

/* The probability whose clocks are due together. That of states without clocks may be in any. */
typedef struct {
    long double due, slack; /* it fires so much sooner, for rounding */
    double *mass;
} Cohort;

typedef struct {
    const Ctmc *ctmc;
    Sparse rates; /* with the firings that stop all clocks; empty without clocks */
    Propagator propagator;
    ARRAY(Cohort) cohorts;
    long double now, slack; /* the second is that of the last tick */
    double lost;            /* the most probability that has fallen below the range of a double */
    double earned;          /* by the expiries so far, if they have worths */
    bool *was_held;         /* room */
} Calendar;

/* Refuses a chain whose clocks keep to no calendar. */
bool calendar_fits(const Ctmc *ctmc, Effort *effort);

/* For one that fits. `unit` and `keeps_times` are as for a Propagator. */
void calendar_begin(Calendar *calendar, const Ctmc *ctmc, double unit, bool keeps_times,
                    Effort *effort);
void calendar_free(Calendar *calendar);

/* The time until the next tick, which may be infinite. */
double calendar_wait(const Calendar *calendar);

/* Moves on by at most that, and leaves the tick still to come. It adds to `times`, unless NULL. */
bool calendar_flow(Calendar *calendar, double span, double *times);

/* Fires all clocks that are due. */
bool calendar_tick(Calendar *calendar);

/* Both, again and again. */
bool calendar_advance(Calendar *calendar, double span, double *times);

/* Sets the probability of each bin. */
void calendar_sum(const Calendar *calendar, const Bins *bins, Wide *probabilities);

/* As transient_solve(), for a chain with clocks. */
bool calendar_solve(const Ctmc *ctmc, const Measure *measure, uint32_t count, Effort *effort,
                    SolvedValue *solutions, double *lost);

#endif
