/* With rows numbered in the order of elimination, I - P = (D - L)(I - U), where L is strictly
 * lower, U strictly upper, and none of D, L and U has a negative entry.
 *
 * Rows are sparse in tiles of eight columns, so that the inner loop is on vectors. Entries are
 * plain doubles; if a product would underflow, all is done again with an exponent beside each. */
#include "sim/linear/elimination.h"

enum { TILE = 8 };
static const double LEAST_PLAIN = 1e-290, TILE_WORK = 2, WIDE_TILE_WORK = 40;

typedef struct {
    ARRAY(double) mantissas;
    ARRAY(int64_t) exponents; /* none while the numbers are plain */
} Numbers;

typedef struct {
    size_t lower, upper, end;     /* its tiles of L, then those of U */
    Wide pivot, exit_probability; /* D, and the probability of an exit before a later row */
    double least;                 /* of U's entries that are not 0, while they are plain */
} FactorRow;

struct Factors {
    uint32_t size;
    bool extended;
    FactorRow *rows;
    ARRAY(uint32_t) tiles; /* the first column of each */
    Numbers numbers;
};

typedef struct {
    Factors *factors;
    Numbers row;           /* the one being reduced, in full */
    bool *in_use;          /* its tiles that may hold something */
    ARRAY(uint32_t) later; /* those of them past the diagonal's, by first column */
    uint32_t diagonal;
    double work;
    bool underflow;
} Eliminator;

static inline Wide number_at(const Numbers *numbers, size_t at) {
    return wide_scaled(numbers->mantissas.items[at],
                       numbers->exponents.items ? numbers->exponents.items[at] : 0);
}

static inline void number_set(Numbers *numbers, size_t at, Wide value) {
    numbers->mantissas.items[at] = numbers->exponents.items ? value.mantissa : wide_double(value);
    if (numbers->exponents.items)
        numbers->exponents.items[at] = value.exponent;
}

static void numbers_grow(Numbers *numbers, size_t count, bool extended) {
    size_t used = numbers->mantissas.count;
    numbers->mantissas.count += count;
    memset(ARRAY_RESERVE(numbers->mantissas, used + count) + used, 0, count * sizeof(double));
    if (extended)
        memset(ARRAY_RESERVE(numbers->exponents, used + count) + used, 0, count * sizeof(int64_t));
}

static void numbers_free(Numbers *numbers) {
    free(numbers->mantissas.items);
    free(numbers->exponents.items);
}

static inline void use_tile(Eliminator *state, uint32_t column) {
    if (state->in_use[column / TILE])
        return;
    state->in_use[column / TILE] = true;
    if (column / TILE > state->diagonal / TILE)
        ARRAY_PUSH(state->later, column / TILE * TILE);
}

__attribute__((target_clones("avx512f", "avx2", "default"))) static void
add_plain_tiles(double *restrict row, const double *restrict entries, const uint32_t *tiles,
                size_t count, double times) {
    for (size_t t = 0; t < count; t++)
#pragma omp simd
        for (size_t j = 0; j < TILE; j++)
            row[tiles[t] + j] += times * entries[t * TILE + j];
}

/* Adds `times` the upper part of an earlier row. */
static void add_row(Eliminator *state, const FactorRow *earlier, Wide times) {
    const Factors *factors = state->factors;
    const uint32_t *tiles = factors->tiles.items + earlier->upper;
    size_t count = earlier->end - earlier->upper, first = earlier->upper * TILE;
    for (size_t t = 0; t < count; t++)
        use_tile(state, tiles[t]);
    state->work += (double)(count + 4) * (factors->extended ? WIDE_TILE_WORK : TILE_WORK);
    if (!factors->extended) {
        state->underflow |= wide_double(times) * earlier->least < LEAST_PLAIN;
        add_plain_tiles(state->row.mantissas.items, factors->numbers.mantissas.items + first, tiles,
                        count, wide_double(times));
        return;
    }
    for (size_t i = 0; i < count * TILE; i++) {
        size_t column = tiles[i / TILE] + i % TILE;
        Wide added = wide_multiply(times, number_at(&factors->numbers, first + i));
        number_set(&state->row, column, wide_add(number_at(&state->row, column), added));
    }
}

/* Moves columns `from` to `to` of one tile out of the row, times `scale`, and returns the least. */
static double keep_tile(Eliminator *state, uint32_t from, uint32_t to, Wide scale) {
    Factors *factors = state->factors;
    size_t first = factors->numbers.mantissas.count;
    double least = 1;
    ARRAY_PUSH(factors->tiles, from / TILE * TILE);
    numbers_grow(&factors->numbers, TILE, factors->extended);
    double plain_scale = wide_double(scale);
    double *kept = factors->numbers.mantissas.items + first, *row = state->row.mantissas.items;
    for (uint32_t column = from; column < to; column++) {
        if (factors->extended)
            number_set(&factors->numbers, first + column % TILE,
                       wide_multiply(number_at(&state->row, column), scale));
        else
            kept[column % TILE] = row[column] * plain_scale;
        if (row[column] > 0 && kept[column % TILE] < least)
            least = kept[column % TILE];
        row[column] = 0;
    }
    return least;
}

/* Loads the diagonal's row of the matrix, and returns its first column. */
static uint32_t load_row(Eliminator *state, const Matrix *matrix) {
    uint32_t last = state->factors->size - 1, first = state->diagonal;
    const MatrixRow *row = &matrix->rows.items[last - state->diagonal];
    for (size_t e = row->first; e < row->end; e++) {
        uint32_t column = last - matrix->entries.items[e].column;
        use_tile(state, column);
        number_set(
            &state->row, column,
            wide_add(number_at(&state->row, column), wide(matrix->entries.items[e].probability)));
        first = column < first ? column : first;
    }
    state->factors->rows[state->diagonal].exit_probability = wide(row->exit_probability);
    return first;
}

/* The first column of the next tile in use from this column on; or the diagonal, if none begins
 * before that. */
static uint32_t next_tile(const Eliminator *state, uint32_t column) {
    if (column >= state->diagonal)
        return state->diagonal;
    const bool *found = memchr(state->in_use + column / TILE, true,
                               (state->diagonal - 1) / TILE + 1 - column / TILE);
    return found ? (uint32_t)(found - state->in_use) * TILE : state->diagonal;
}

/* Replaces each step to an earlier row by where that row leads. */
static void reduce_row(Eliminator *state, uint32_t first) {
    FactorRow *rows = state->factors->rows, *row = &rows[state->diagonal];
    row->lower = state->factors->tiles.count;
    state->work += (double)(state->diagonal - first) / TILE / 32;
    for (uint32_t tile = next_tile(state, first); tile < state->diagonal;
         tile = next_tile(state, tile + TILE)) {
        uint32_t end = tile + TILE < state->diagonal ? tile + TILE : state->diagonal;
        for (uint32_t k = tile; k < end; k++) {
            Wide times = number_at(&state->row, k);
            if (wide_is_zero(times))
                continue;
            add_row(state, &rows[k], times);
            row->exit_probability =
                wide_add(row->exit_probability, wide_multiply(times, rows[k].exit_probability));
        }
        keep_tile(state, tile, end, WIDE_ONE);
        state->in_use[tile / TILE] = false;
    }
}

static Wide tile_sum(const Numbers *row, uint32_t tile) {
    Wide sum = WIDE_ZERO;
    double plain = 0;
    for (uint32_t column = tile; column < tile + TILE; column++)
        if (row->exponents.items)
            sum = wide_add(sum, number_at(row, column));
        else
            plain += row->mantissas.items[column];
    return wide_add(sum, wide(plain));
}

static void finish_row(Eliminator *state) {
    FactorRow *row = &state->factors->rows[state->diagonal];
    number_set(&state->row, state->diagonal, WIDE_ZERO);
    ARRAY_PUSH(state->later, state->diagonal / TILE * TILE);
    row->pivot = row->exit_probability;
    for (size_t t = 0; t < state->later.count; t++)
        row->pivot = wide_add(row->pivot, tile_sum(&state->row, state->later.items[t]));
    Wide scale = wide_divide(WIDE_ONE, row->pivot);
    row->exit_probability = wide_multiply(row->exit_probability, scale);
    row->upper = state->factors->tiles.count;
    row->least = 1;
    for (size_t t = 0; t < state->later.count; t++) {
        uint32_t tile = state->later.items[t];
        if (!wide_is_zero(tile_sum(&state->row, tile)))
            row->least = fmin(row->least, keep_tile(state, tile, tile + TILE, scale));
        state->in_use[tile / TILE] = false;
    }
    row->end = state->factors->tiles.count;
    state->later.count = 0;
}

static bool is_within(const Eliminator *state, Allowance allowance) {
    const Factors *factors = state->factors;
    return state->work <= allowance.work &&
           factors->numbers.mantissas.count * (factors->extended ? 17 : 9) <= allowance.bytes &&
           (state->diagonal % 256 != 255 || !deadline_passed(allowance.deadline));
}

static Factors *try_to_eliminate(const Matrix *matrix, Allowance allowance, bool extended,
                                 bool *underflow) {
    uint32_t size = (uint32_t)matrix->rows.count;
    Factors *factors = memory_allocate(1, sizeof *factors);
    *factors = (Factors){size, extended, .rows = memory_allocate(size, sizeof(FactorRow))};
    ARRAY_RESERVE(factors->tiles, 1);
    numbers_grow(&factors->numbers, 0, extended);
    Eliminator state = {factors, .in_use = memory_allocate(size / TILE + 1, sizeof(bool))};
    numbers_grow(&state.row, (size_t)size + TILE, extended);
    for (; state.diagonal < size && !state.underflow && is_within(&state, allowance);
         state.diagonal++) {
        reduce_row(&state, load_row(&state, matrix));
        finish_row(&state);
    }
    numbers_free(&state.row);
    free(state.in_use);
    free(state.later.items);
    *underflow = state.underflow;
    if (state.diagonal == size && !state.underflow)
        return factors;
    factors_free(factors);
    return NULL;
}

Factors *elimination_factor(const Matrix *matrix, Allowance allowance) {
    bool underflow = false;
    Factors *factors = try_to_eliminate(matrix, allowance, false, &underflow);
    return underflow ? try_to_eliminate(matrix, allowance, true, &underflow) : factors;
}

double elimination_row_work(double band) {
    return 60 + band * (band / TILE + 8) * TILE_WORK;
}

double elimination_work(const Matrix *matrix) {
    double work = 0;
    size_t farthest = 0;
    for (size_t i = 0; i < matrix->rows.count; i++) {
        for (size_t e = matrix->rows.items[i].first; e < matrix->rows.items[i].end; e++)
            if (matrix->entries.items[e].column > farthest)
                farthest = matrix->entries.items[e].column;
        work += elimination_row_work(farthest > i ? (double)(farthest - i) : 0);
    }
    return work;
}

void factors_free(Factors *factors) {
    if (!factors)
        return;
    free(factors->rows);
    free(factors->tiles.items);
    numbers_free(&factors->numbers);
    free(factors);
}

/* With a row's tiles `from` to `to`: adds their product with the vector to the row's element, or,
 * if transposed, adds that element times each to the vector. `last` is the element of column 0. */
static void apply_tiles(const Factors *factors, size_t from, size_t to, Wide *last, uint32_t row,
                        Direction direction) {
    Wide own = *(last - row);
    if (direction == FORWARD && wide_is_zero(own))
        return;
    for (size_t i = from * TILE; i < to * TILE; i++) {
        if (factors->numbers.mantissas.items[i] == 0)
            continue;
        Wide entry = number_at(&factors->numbers, i);
        Wide *other = last - (factors->tiles.items[i / TILE] + i % TILE);
        if (direction == FORWARD)
            *other = wide_add(*other, wide_multiply(entry, own));
        else
            own = wide_add(own, wide_multiply(entry, *other));
    }
    *(last - row) = own;
}

void factors_solve(const Factors *factors, Direction direction, Wide *vector) {
    Wide *last = vector + factors->size - 1;
    for (uint32_t i = 0; i < factors->size; i++) {
        const FactorRow *row = &factors->rows[i];
        if (direction == FORWARD) {
            apply_tiles(factors, row->upper, row->end, last, i, direction);
        } else {
            apply_tiles(factors, row->lower, row->upper, last, i, direction);
            *(last - i) = wide_divide(*(last - i), row->pivot);
        }
    }
    for (uint32_t i = factors->size; i-- > 0;) {
        const FactorRow *row = &factors->rows[i];
        if (direction == FORWARD) {
            *(last - i) = wide_divide(*(last - i), row->pivot);
            apply_tiles(factors, row->lower, row->upper, last, i, direction);
        } else {
            apply_tiles(factors, row->upper, row->end, last, i, direction);
        }
    }
}
