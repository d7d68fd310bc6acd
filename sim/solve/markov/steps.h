/* A uniformised chain, laid out for many products with a vector: rows stand in groups, padded to
 * one length, so that their sums go on side by side (sliced ELLPACK; Kreutzer et al. 2014). Entries
 * on one diagonal are read as one vector. Steps own their arrays. */
#ifndef SIM_SOLVE_MARKOV_STEPS_H
#define SIM_SOLVE_MARKOV_STEPS_H

#include "sim/numbers/linear/sparse.h"

enum { GROUP_ROWS = 4 };

typedef struct {
    uint32_t columns[GROUP_ROWS];
    double probabilities[GROUP_ROWS];
} StepColumn;

typedef struct {
    double probabilities[GROUP_ROWS];
} StepWeights;

typedef struct {
    uint32_t column;  /* of the group's first row */
    uint32_t weights; /* equal ones are mostly stored once */
} StepDiagonal;

typedef struct {
    uint32_t columns, diagonals; /* where a group's begin */
} StepGroup;

typedef struct {
    uint32_t size;           /* a vector has so many elements, the last few of them 0 */
    ARRAY(StepGroup) groups; /* and then the end */
    ARRAY(StepColumn) columns;
    ARRAY(StepDiagonal) diagonals;
    ARRAY(StepWeights) weights;
    unsigned threads;
} Steps;

/* The states that `stop`, which may be NULL, lead nowhere, not even to themselves. The digits do
 * not depend on the number of threads. */
Steps steps_new(const Sparse *rates, double rate, const bool *stop, unsigned threads);
void steps_free(Steps *steps);

/* Of a product, roughly. */
double steps_work(const Sparse *rates);

/* Sets the mean of `values` one step after each state. */
void steps_take(const Steps *steps, const double *values, double *ahead);

#endif
