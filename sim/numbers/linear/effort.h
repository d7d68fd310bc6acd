/* The work, memory and time that a numerical solution may still spend, and why it gave up. An
 * Effort borrows its error. */
#ifndef SIM_NUMBERS_LINEAR_EFFORT_H
#define SIM_NUMBERS_LINEAR_EFFORT_H

#include "model/base/error.h"
#include "sim/numbers/linear/elimination.h"

/* A function that takes an Effort and returns false has filled the error in. */
typedef struct {
    Allowance left;
    Error *error;
    double tolerance; /* the relative error at which an iteration or a series may stop */
    unsigned threads;
    bool is_full;      /* it has refused for want of memory */
    bool has_given_up; /* on something that more work, time or tolerance might get done */
    double reserve;    /* further work, for a solution whose whole cost is known before it begins */
} Effort;

/* A value, and a bound on its relative error. */
typedef struct {
    Wide value;
    double error_bound;
} SolvedValue;

/* After a failure: the net has no fault, but is beyond the solver or the allowance. */
static inline bool effort_was_refused(const Effort *effort) {
    return effort->error->kind != ERROR_FAULT;
}

/* These return false. The first is for what no effort would mend. */
bool effort_refuse(Effort *effort, const char *reason);
bool effort_give_up(Effort *effort, const char *reason);

/* Draws on the reserve, if only that lacks for this much work. */
void effort_stretch(Effort *effort, double work);

/* Whether this much work may be begun. It spends nothing. */
bool effort_affords(Effort *effort, double work);

/* Fails past the allowance, and at the deadline. */
bool effort_spend(Effort *effort, double work);

/* Whether so many more bytes fit. It takes none. */
bool effort_holds(Effort *effort, double bytes);

/* As many of them as are left. */
static inline void effort_take_bytes(Effort *effort, size_t bytes) {
    effort->left.bytes -= bytes < effort->left.bytes ? bytes : effort->left.bytes;
}

#endif
