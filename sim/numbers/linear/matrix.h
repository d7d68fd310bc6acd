/* A sparse substochastic matrix over a finite set of markings, by rows. A row's exit probability is
 * that of leaving the set. A Matrix owns its arrays.
 *
 * Nothing here or in the solvers subtracts: the probability of leaving a marking is its exit
 * probability plus its entries, never 1 minus its self-loop. Results therefore keep their relative
 * precision, however stiff the rates (Grassmann, Taksar and Heyman 1985). */
#ifndef SIM_NUMBERS_LINEAR_MATRIX_H
#define SIM_NUMBERS_LINEAR_MATRIX_H

#include "model/base/memory.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint32_t column;
    double probability;
} Entry;

typedef struct {
    size_t first, end; /* of its entries */
    double exit_probability;
    double leaving; /* the exit probability plus the entries */
} MatrixRow;

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(MatrixRow) rows;
    ARRAY(Entry) entries;
} Matrix;

/* FORWARD solves x = b + x P: the expected visits from an initial distribution b. BACKWARD solves x
 * = b + P x: the expected total of a reward b for each visit. */
typedef enum { FORWARD, BACKWARD } Direction;

/* These add to the last row. A self-loop needs no entry, and is dropped. */
void matrix_begin_row(Matrix *matrix);
void matrix_add(Matrix *matrix, uint32_t column, double probability);
void matrix_add_exit(Matrix *matrix, double probability);

/* The transpose, with the same `leaving`. */
Matrix matrix_reversed(const Matrix *matrix);

/* Finds the rows from which no exit can be reached, and gives them an exit probability of 1, so
 * that the system has a solution. The caller frees the flags. */
bool *matrix_open_closed_rows(Matrix *matrix);

void matrix_free(Matrix *matrix);

#endif
