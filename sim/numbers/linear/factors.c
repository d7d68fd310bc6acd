#include "sim/numbers/linear/factors.h"

#include <fenv.h>

void numbers_reserve(TileNumbers *numbers, size_t capacity, bool extended) {
    size_t offset = numbers->room ? (size_t)((char *)numbers->mantissas - numbers->room) : 0;
    numbers->capacity = capacity;
    numbers->room = memory_reallocate(numbers->room, capacity + TILE, sizeof(double));
    numbers->mantissas =
        (double *)(void *)(numbers->room + -(uintptr_t)numbers->room % sizeof(Tile));
    if ((char *)numbers->mantissas != numbers->room + offset)
        memmove(numbers->mantissas, numbers->room + offset, numbers->count * sizeof(double));
    if (extended)
        numbers->exponents = memory_reallocate(numbers->exponents, capacity, sizeof(int64_t));
}

void numbers_free(TileNumbers *numbers) {
    memory_free(numbers->room);
    memory_free(numbers->exponents);
}

void factors_free(Factors *factors) {
    if (!factors)
        return;
    memory_free(factors->rows);
    memory_free(factors->tiles.items);
    numbers_free(&factors->numbers);
    memory_free(factors);
}

/* With a row's tiles `from` to `to`: adds their product with the vector to the row's element, or,
 * if transposed, adds that element times each to the vector. `last` is the element of column 0. */
static void apply_tiles(const Factors *factors, size_t from, size_t to, Wide *last, uint32_t row,
                        Direction direction) {
    Wide own = *(last - row);
    if (direction == FORWARD && wide_is_zero(own))
        return;
    for (size_t i = from * TILE; i < to * TILE; i++) {
        if (factors->numbers.mantissas[i] == 0)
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

static void apply_plain_tiles(const Factors *factors, size_t from, size_t to, double *x,
                              uint32_t row, Direction direction) {
    double own = x[row];
    Tile sum = {0};
    for (size_t t = from; t < to && (direction == BACKWARD || own != 0); t++) {
        Tile *others = (Tile *)(x + factors->tiles.items[t]),
             entries = *(const Tile *)(factors->numbers.mantissas + t * TILE);
        if (direction == FORWARD)
            *others += entries * own;
        else
            sum += entries * *others;
    }
    for (size_t j = 0; direction == BACKWARD && j < TILE; j++)
        x[row] += sum[j];
}

/* False, and no change, if a number leaves the range of a double. */
static bool solve_plainly(const Factors *factors, Direction direction, Wide *last) {
    double *x = memory_allocate((size_t)factors->size + TILE, sizeof *x);
    bool is_forward = direction == FORWARD;
    feclearexcept(FE_ALL_EXCEPT);
    for (uint32_t i = 0; i < factors->size; i++)
        x[i] = wide_double(*(last - i));
    for (uint32_t i = 0; i < factors->size; i++) {
        const FactorRow *row = &factors->rows[i];
        apply_plain_tiles(factors, is_forward ? row->upper : row->lower,
                          is_forward ? row->end : row->upper, x, i, direction);
        x[i] /= is_forward ? 1 : wide_double(row->pivot);
    }
    for (uint32_t i = factors->size; i-- > 0;) {
        const FactorRow *row = &factors->rows[i];
        x[i] /= is_forward ? wide_double(row->pivot) : 1;
        apply_plain_tiles(factors, is_forward ? row->lower : row->upper,
                          is_forward ? row->upper : row->end, x, i, direction);
    }
    bool solved = !fetestexcept(FE_UNDERFLOW | FE_OVERFLOW | FE_DIVBYZERO | FE_INVALID);
    for (uint32_t i = 0; solved && i < factors->size; i++)
        *(last - i) = wide(x[i]);
    memory_free(x);
    return solved;
}

static void solve_widely(const Factors *factors, Direction direction, Wide *last) {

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

void factors_solve(const Factors *factors, Direction direction, Wide *vector) {
    Wide *last = vector + factors->size - 1;
    if (factors->extended || !solve_plainly(factors, direction, last))
        solve_widely(factors, direction, last);
}
