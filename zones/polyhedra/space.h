/* What all the work on one net's zones shares: its memory, its budget and its linear forms. A Space
 * owns its two arenas, and all that is in them.
 *
 * Work stops at the first lack of budget, time, memory or integer range. Every function then
 * returns soon, with a result that is well formed but meaningless: check `stop` before keeping
 * one. */
#ifndef ZONES_POLYHEDRA_SPACE_H
#define ZONES_POLYHEDRA_SPACE_H

#include "model/base/arena.h"
#include "model/base/deadline.h"
#include "model/net/expr.h"
#include "model/net/limits.h"

#include <stdint.h>

typedef enum { STOP_NONE, STOP_BUDGET, STOP_DEADLINE, STOP_RANGE } Stop;

typedef struct FormEntry FormEntry;

typedef struct {
    Arena kept;    /* forms, and results that are to last */
    Arena scratch; /* every cell, unless copied; released between jobs */
    uint32_t place_count, form_count;
    FormEntry *forms;
    Tokens *ceilings; /* the most that each place can hold, in `kept`; NULL if none is known */
    uint64_t spent, allowed, next_check; /* units of work, each a few nanoseconds */
    size_t memory_limit;
    size_t most_bytes; /* whatever the budget; 0 for no such limit */
    Deadline deadline;
    Stop stop;
} Space;

Space space_new(uint32_t place_count, Deadline deadline);
void space_free(Space *space);

/* Allows work again, until `spent` reaches `budget` times the default. Work already done counts,
 * but `at_least` times the default may be done in any case. */
void space_allow(Space *space, double budget, double at_least);

/* For work whose size is known. */
void space_allow_all(Space *space);

/* MAX_TOKENS for a place without a bound. */
static inline Tokens space_ceiling(const Space *space, uint32_t place) {
    return space->ceilings ? space->ceilings[place] : MAX_TOKENS;
}

void space_stop(Space *space, Stop reason);
void space_check_limits(Space *space);

/* Counts work. False once work has stopped. */
static inline bool space_spend(Space *space, uint64_t units) {
    space->spent += units;
    if (space->spent >= space->next_check)
        space_check_limits(space);
    return space->stop == STOP_NONE;
}

/* Between these two, scratch memory comes from an arena of its own, which the second releases. */
static inline Arena space_begin_job(Space *space) {
    Arena outer = space->scratch;
    space->scratch = (Arena){0};
    return outer;
}

static inline void space_end_job(Space *space, Arena outer) {
    arena_release(&space->scratch);
    space->scratch = outer;
}

/* Makes room for one more item in an array that lives in the scratch arena. */
void *space_grow(Space *space, void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

/* These stop the work, and give 0, on a result beyond MAX_CONSTANT. */
#define MAX_CONSTANT (INT64_C(1) << 60)
int64_t space_checked_sum(Space *space, int64_t left, int64_t right);
int64_t space_checked_product(Space *space, int64_t left, int64_t right);

int64_t integer_gcd(int64_t left, int64_t right);

/* Both round down, for a positive divisor. */
static inline int64_t integer_floor_quotient(int64_t dividend, int64_t divisor) {
    return dividend / divisor - (dividend % divisor < 0);
}

static inline int64_t integer_floor_remainder(int64_t dividend, int64_t divisor) {
    int64_t rest = dividend % divisor;
    return rest < 0 ? rest + divisor : rest;
}

#endif
