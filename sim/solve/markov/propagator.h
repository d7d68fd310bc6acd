/* Moves distributions of a CTMC on by spans of time: by uniformisation, or by the matrices of a
 * span and its doublings once those pay (scaling and squaring; Moler and Van Loan 1978). Nothing is
 * subtracted, and rows are scaled back to a sum of 1, so that rounding errors add up over the
 * doublings and do not double with them. A Propagator owns its arrays, and borrows the rates and
 * the effort. */
#ifndef SIM_SOLVE_MARKOV_PROPAGATOR_H
#define SIM_SOLVE_MARKOV_PROPAGATOR_H

#include "sim/numbers/linear/effort.h"
#include "sim/numbers/linear/sparse.h"

/* For one span, from each state by rows: where the chain is at its end, and the time in each state.
 */
typedef struct {
    double *moves, *times;
} SpanMatrices;

typedef struct {
    const Sparse *rates;
    Effort *effort;
    bool keeps_times;
    double rate;
    double shortest; /* the span of the first matrices */
    double least;    /* no span with matrices will be shorter than this */
    ARRAY(SpanMatrices) doublings;
    double series_work; /* so far */
    double error_bound; /* of a distribution that has been moved by every call so far */
    double *term, *next, *sum;
} Propagator;

/* Spans that are `unit` times a power of two are the cheapest. */
Propagator propagator_new(const Sparse *rates, double unit, bool keeps_times, Effort *effort);
void propagator_free(Propagator *propagator);

/* What the matrices take up to this span, whether or not they are made. */
double propagator_matrix_work(const Propagator *propagator, double span);

/* It frees the matrices of shorter spans as it goes. The later spans must be whole multiples. */
static inline void propagator_keep_from(Propagator *propagator, double span) {
    propagator->least = span;
}

/* The Poisson weights of a series stay in the range of a double up to so many events. */
#define SERIES_MOST_EVENTS 500.0

/* As propagator_advance(), by a random span of at most `longest`, in which there are k steps with
 * the k-th of `count` probabilities. Those may add up to less than 1. */
bool propagator_mix(Propagator *propagator, double *distribution, double longest,
                    const double *probabilities, size_t count, double *times);

/* If it keeps times, it adds the time that is spent in each state to `times`. */
bool propagator_advance(Propagator *propagator, double *distribution, double span, double *times);

#endif
