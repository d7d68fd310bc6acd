/* With rows numbered in the order of elimination, I - P = (D - L)(I - U), where L is strictly
 * lower, U strictly upper, and none of D, L and U has a negative entry.
 *
 * Rows are sparse in tiles of eight columns, so that the inner loop is on vectors. Entries are
 * plain doubles; if a product would underflow, all is done again with an exponent beside each. For
 * elimination.c and factors.c alone. */
#ifndef SIM_NUMBERS_LINEAR_FACTORS_H
#define SIM_NUMBERS_LINEAR_FACTORS_H

#include "sim/numbers/linear/elimination.h"

enum { TILE = 8 };

typedef double Tile __attribute__((vector_size(TILE * sizeof(double)), aligned(sizeof(double))));

typedef struct {
    double *mantissas;
    int64_t *exponents; /* none while the numbers are plain */
    size_t count, capacity;
    char *room;
} TileNumbers;

typedef struct {
    size_t lower, upper, end;     /* its tiles of L, then those of U, from the diagonal's on */
    Wide pivot, exit_probability; /* D, and the probability of an exit before a later row */
    double least;                 /* of U's entries that are not 0, while they are plain */
    bool extends_last;            /* the tiles of its U begin with all those of the row before */
} FactorRow;

struct Factors {
    uint32_t size;
    bool extended;
    FactorRow *rows;
    ARRAY(uint32_t) tiles; /* the first column of each */
    TileNumbers numbers;
};

static inline Wide number_at(const TileNumbers *numbers, size_t at) {
    return wide_scaled(numbers->mantissas[at], numbers->exponents ? numbers->exponents[at] : 0);
}

static inline void number_set(TileNumbers *numbers, size_t at, Wide value) {
    numbers->mantissas[at] = numbers->exponents ? value.mantissa : wide_double(value);
    if (numbers->exponents)
        numbers->exponents[at] = value.exponent;
}

/* The mantissas are aligned, since a tile that straddles two cache lines is slow. */
void numbers_reserve(TileNumbers *numbers, size_t capacity, bool extended);
void numbers_free(TileNumbers *numbers);

static inline void numbers_grow(TileNumbers *numbers, size_t count, bool extended) {
    if (!numbers->mantissas || numbers->count + count > numbers->capacity)
        numbers_reserve(numbers, 2 * numbers->count + count, extended);
    memset(numbers->mantissas + numbers->count, 0, count * sizeof(double));
    if (extended)
        memset(numbers->exponents + numbers->count, 0, count * sizeof(int64_t));
    numbers->count += count;
}

#endif
