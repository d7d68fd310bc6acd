#include "zones/polyhedra/space.h"

#include "model/base/tuning.h"
#include "zones/polyhedra/affine.h"

#include <stdlib.h>
#include <string.h>

static const double LARGEST_BUDGET = 1e9;
enum { UNITS_BETWEEN_CHECKS = 1 << 14 };

Space space_new(uint32_t place_count, Deadline deadline) {
    return (Space){.place_count = place_count, .form_count = place_count, .deadline = deadline};
}

void space_free(Space *space) {
    affine_forget_forms(space);
    arena_release(&space->kept);
    arena_release(&space->scratch);
}

void space_allow(Space *space, double budget, double at_least) {
    budget = fmin(fmax(budget, 0), LARGEST_BUDGET);
    at_least = fmin(fmax(at_least, 0), LARGEST_BUDGET);
    arena_release(&space->scratch);
    double units =
        fmax(budget * ZONE_DEFAULT_UNITS, (double)space->spent + at_least * ZONE_DEFAULT_UNITS);
    double bytes = fmax(
        fmin(budget * ZONE_DEFAULT_BYTES, space->most_bytes ? (double)space->most_bytes : INFINITY),
        (double)space->kept.bytes + ZONE_SPARE_BYTES);
    space->allowed = (uint64_t)units;
    space->memory_limit = (size_t)fmin(bytes, (double)(SIZE_MAX / 2));
    space->stop = STOP_NONE;
    space_check_limits(space);
}

void space_allow_all(Space *space) {
    space_allow(space, LARGEST_BUDGET, 0);
}

void space_stop(Space *space, Stop reason) {
    if (space->stop == STOP_NONE)
        space->stop = reason;
}

void space_check_limits(Space *space) {
    space->next_check = space->spent + UNITS_BETWEEN_CHECKS;
    if (space->next_check > space->allowed)
        space->next_check = space->allowed;
    if (space->spent >= space->allowed ||
        space->kept.bytes + space->scratch.bytes > space->memory_limit)
        space_stop(space, STOP_BUDGET);
    else if (deadline_passed(space->deadline))
        space_stop(space, STOP_DEADLINE);
}

void *space_grow(Space *space, void *items, size_t count, size_t *capacity, size_t size) {
    space_spend(space, 4);
    if (items && count < *capacity)
        return items;
    *capacity = count < 2 ? 4 : 2 * count;
    void *larger = arena_allocate(&space->scratch, *capacity, size);
    if (items)
        memcpy(larger, items, count * size);
    return larger;
}

static int64_t in_range(Space *space, bool overflowed, int64_t result) {
    if (!overflowed && result >= -MAX_CONSTANT && result <= MAX_CONSTANT)
        return result;
    space_stop(space, STOP_RANGE);
    return 0;
}

int64_t space_checked_sum(Space *space, int64_t left, int64_t right) {
    int64_t result = 0;
    bool overflowed = __builtin_add_overflow(left, right, &result);
    return in_range(space, overflowed, result);
}

int64_t space_checked_product(Space *space, int64_t left, int64_t right) {
    int64_t result = 0;
    bool overflowed = __builtin_mul_overflow(left, right, &result);
    return in_range(space, overflowed, result);
}

int64_t integer_gcd(int64_t left, int64_t right) {
    while (right != 0) {
        int64_t rest = left % right;
        left = right;
        right = rest;
    }
    return llabs(left);
}
