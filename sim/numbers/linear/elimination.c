#include "sim/numbers/linear/elimination.h"

#include "sim/numbers/linear/factors.h"

/* Numbers for which there is room at first. It costs nothing until it is used. */
static const double ROOM_PER_ROW = 400, MOST_ROOM = 2e7;
static const double LEAST_PLAIN = 1e-290, TILE_WORK = 2, WIDE_TILE_WORK = 40;

typedef struct {
    Factors *factors;
    TileNumbers row;       /* the one being reduced, in full */
    bool *in_use;          /* its tiles that may hold something */
    ARRAY(uint32_t) later; /* those of them past the diagonal's, by first column */
    uint32_t diagonal;
    double work;
    bool underflow;
} Eliminator;

static inline void use_tile(Eliminator *state, uint32_t column) {
    if (state->in_use[column / TILE])
        return;
    state->in_use[column / TILE] = true;
    if (column / TILE > state->diagonal / TILE)
        ARRAY_PUSH(state->later, column / TILE * TILE);
}

/* Returns their number. */
static inline size_t use_tiles_of(Eliminator *state, const FactorRow *row) {
    for (size_t t = row->upper; t < row->end; t++)
        use_tile(state, state->factors->tiles.items[t]);
    return row->end - row->upper;
}

/* Earlier rows of one tile, each of which extends the last, with the steps to them. */
typedef struct {
    struct {
        const Tile *entries;
        size_t count;
        double times;
    } rows[TILE];
    unsigned count;
    const FactorRow *last;
} RowRun;

/* All but their first tiles. It empties the run. */
static inline __attribute__((always_inline)) void add_run(Eliminator *state, RowRun *run) {
    const uint32_t *tiles = state->factors->tiles.items + run->last->upper;
    double *row = state->row.mantissas;
    size_t count = use_tiles_of(state, run->last);
    for (size_t t = 1, first = 0; t < count; t++) {
        Tile sum = *(Tile *)(row + tiles[t]);
        while (first + 1 < run->count && run->rows[first].count <= t)
            first++;
        for (size_t r = first; r < run->count; r++)
            sum += run->rows[r].times * run->rows[r].entries[t];
        *(Tile *)(row + tiles[t]) = sum;
    }
    state->work += TILE_WORK * (double)((count + 4) * run->count);
    run->count = 0;
}

/* These add the upper parts of the earlier rows `from` to `to`, times the steps to them. */
__attribute__((target_clones("avx512f", "avx2", "default"))) static void
add_plain_rows(Eliminator *state, uint32_t from, uint32_t to) {
    const Factors *factors = state->factors;
    Wide *exit_probability = &factors->rows[state->diagonal].exit_probability;
    double exits = 0, least = 1;
    Tile own = *(Tile *)(state->row.mantissas + from);
    RowRun run;
    run.count = 0;
    run.last = factors->rows;
    for (uint32_t k = from; k < to; k++) {
        const FactorRow *earlier = &factors->rows[k];
        double times = own[k - from];
        if (run.count && !earlier->extends_last)
            add_run(state, &run);
        if (times == 0)
            continue;
        const double *entries = factors->numbers.mantissas + earlier->upper * TILE;
        own += times * *(const Tile *)entries;
        run.rows[run.count].entries = (const Tile *)entries;
        run.rows[run.count].count = earlier->end - earlier->upper;
        run.rows[run.count++].times = times;
        run.last = earlier;
        least = times * earlier->least < least ? times * earlier->least : least;
        if (times > 1e-140 && earlier->exit_probability.exponent > -460)
            exits += times * wide_double(earlier->exit_probability);
        else
            *exit_probability =
                wide_add(*exit_probability, wide_times(earlier->exit_probability, times));
    }
    if (run.count)
        add_run(state, &run);
    *(Tile *)(state->row.mantissas + from) = own;
    state->underflow |= least < LEAST_PLAIN;
    *exit_probability = wide_add(*exit_probability, wide(exits));
}

static void add_wide_rows(Eliminator *state, uint32_t from, uint32_t to) {
    const Factors *factors = state->factors;
    Wide *exit_probability = &factors->rows[state->diagonal].exit_probability;
    for (uint32_t k = from; k < to; k++) {
        const FactorRow *earlier = &factors->rows[k];
        Wide times = number_at(&state->row, k);
        if (wide_is_zero(times))
            continue;
        state->work += WIDE_TILE_WORK * (double)(use_tiles_of(state, earlier) + 4);
        for (size_t i = earlier->upper * TILE; i < earlier->end * TILE; i++) {
            size_t column = factors->tiles.items[i / TILE] + i % TILE;
            Wide added = wide_multiply(times, number_at(&factors->numbers, i));
            number_set(&state->row, column, wide_add(number_at(&state->row, column), added));
        }
        *exit_probability =
            wide_add(*exit_probability, wide_multiply(times, earlier->exit_probability));
    }
}

/* Moves columns `from` to `to` of one tile out of the row, times `scale`, and returns the least. */
static inline double keep_tile(Eliminator *state, uint32_t from, uint32_t to, Wide scale) {
    Factors *factors = state->factors;
    size_t first = factors->numbers.count;
    double least = 1;
    bool is_upper = to > state->diagonal;
    ARRAY_PUSH(factors->tiles, from / TILE * TILE);
    numbers_grow(&factors->numbers, TILE, factors->extended);
    double *kept = factors->numbers.mantissas + first, *row = state->row.mantissas;
    if (!factors->extended && to - from == TILE) {
        /* A scale beyond the range of a double meets only zeros. */
        *(Tile *)kept =
            *(Tile *)(row + from) * (scale.exponent < 1000 ? wide_double(scale) : 0x1p1000);
        for (uint32_t j = 0; is_upper && j < TILE; j++)
            least = row[from + j] > 0 && kept[j] < least ? kept[j] : least;
        *(Tile *)(row + from) = (Tile){0};
        return least;
    }
    for (uint32_t column = from; column < to; column++)
        number_set(&factors->numbers, first + column % TILE,
                   wide_multiply(number_at(&state->row, column), scale));
    for (uint32_t column = from; column < to; column++) {
        double entry = row[column] > 0 ? kept[column % TILE] : 1;
        least = entry < least ? entry : least;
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
    FactorRow *row = &state->factors->rows[state->diagonal];

    row->lower = state->factors->tiles.count;
    state->work += (double)(state->diagonal - first) / TILE / 32;
    for (uint32_t tile = next_tile(state, first); tile < state->diagonal;
         tile = next_tile(state, tile + TILE)) {
        uint32_t end = tile + TILE < state->diagonal ? tile + TILE : state->diagonal;
        (state->factors->extended ? add_wide_rows : add_plain_rows)(state, tile, end);
        keep_tile(state, tile, end, WIDE_ONE);
        state->in_use[tile / TILE] = false;
    }
}

static Wide tile_sum(const TileNumbers *row, uint32_t tile) {
    const double *plain = row->mantissas + tile;
    if (!row->exponents)
        return wide(((plain[0] + plain[1]) + (plain[2] + plain[3])) +
                    ((plain[4] + plain[5]) + (plain[6] + plain[7])));
    Wide sum = WIDE_ZERO;
    for (uint32_t column = tile; column < tile + TILE; column++)
        sum = wide_add(sum, number_at(row, column));
    return sum;
}

/* They come in few rising runs. */
static void sort_later(Eliminator *state) {
    uint32_t *tiles = state->later.items;
    for (size_t t = 1; t < state->later.count; t++) {
        uint32_t tile = tiles[t];
        size_t at = t;
        for (; at && tiles[at - 1] > tile; at--)
            tiles[at] = tiles[at - 1];
        tiles[at] = tile;
    }
}

static bool extends_last(const Factors *factors, const FactorRow *row) {
    const FactorRow *last = row - 1;
    size_t count = last->end - last->upper;
    return count <= row->end - row->upper &&
           !memcmp(factors->tiles.items + last->upper, factors->tiles.items + row->upper,
                   count * sizeof(uint32_t));
}

static void finish_row(Eliminator *state) {
    FactorRow *row = &state->factors->rows[state->diagonal];
    number_set(&state->row, state->diagonal, WIDE_ZERO);
    ARRAY_PUSH(state->later, state->diagonal / TILE * TILE);
    sort_later(state);
    row->pivot = row->exit_probability;
    for (size_t t = 0; t < state->later.count; t++)
        row->pivot = wide_add(row->pivot, tile_sum(&state->row, state->later.items[t]));
    Wide scale = wide_divide(WIDE_ONE, row->pivot);
    row->exit_probability = wide_multiply(row->exit_probability, scale);
    row->upper = state->factors->tiles.count;
    row->least = 1;

    for (size_t t = 0; t < state->later.count; t++) {
        uint32_t tile = state->later.items[t];
        if (!t || !wide_is_zero(tile_sum(&state->row, tile))) {
            double least = keep_tile(state, tile, tile + TILE, scale);
            row->least = least < row->least ? least : row->least;
        }
        state->in_use[tile / TILE] = false;
    }
    row->end = state->factors->tiles.count;
    row->extends_last = state->diagonal && extends_last(state->factors, row);
    state->later.count = 0;
}

static bool is_within(const Eliminator *state, Allowance allowance) {
    const Factors *factors = state->factors;
    return state->work <= allowance.work &&
           factors->numbers.count * (factors->extended ? 17 : 9) <= allowance.bytes &&
           (state->diagonal % 256 != 255 || !deadline_passed(allowance.deadline));
}

static Factors *try_to_eliminate(const Matrix *matrix, Allowance allowance, bool extended,
                                 bool *underflow) {
    uint32_t size = (uint32_t)matrix->rows.count;
    Factors *factors = memory_allocate(1, sizeof *factors);
    *factors = (Factors){size, extended, .rows = memory_allocate(size, sizeof(FactorRow))};
    ARRAY_RESERVE(factors->tiles, 1);
    numbers_reserve(
        &factors->numbers,
        (size_t)fmin(fmin(ROOM_PER_ROW * size, MOST_ROOM), (double)allowance.bytes / 8) + TILE,
        extended);
    Eliminator state = {factors, .in_use = memory_allocate(size / TILE + 1, sizeof(bool))};
    numbers_grow(&state.row, (size_t)size + TILE, extended);
    for (; state.diagonal < size && !state.underflow && is_within(&state, allowance);
         state.diagonal++) {
        reduce_row(&state, load_row(&state, matrix));
        finish_row(&state);
    }
    numbers_free(&state.row);
    memory_free(state.in_use);

    memory_free(state.later.items);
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
