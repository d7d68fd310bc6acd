/* The decisions of the planner: whose turn it is, and how much work it gets. They are pure
 * functions of how the engines stand, and know no method by name. Work is counted, not timed, so
 * they are the same on any machine. */
#ifndef SIM_PLAN_PLANNER_H
#define SIM_PLAN_PLANNER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How a method takes part. Zeroed, it does not. */
typedef struct {
    unsigned place;            /* in the order of turns */
    double first_work, growth; /* of its first turn, and from each to the next */
    double most_work;          /* of a turn; infinite for a sampler, which can also take the rest */
    /* Once another leads, it has further turns only for up to this share of the leader's forecast.
     */
    double patience;
    double favour; /* its forecast counts as this much less, up to PLANNER_SPARE_WORK; at least 1 */
    bool needs_common; /* it has a turn only where unguided runs do nearly as well as the leader */
    unsigned
        check_rank; /* those with the least, from 1, check a result first; 0 if it checks none */
    bool always_checks; /* unless one before it has confirmed the result */
} RaceEntry;

typedef struct {
    RaceEntry entry;
    bool is_in;     /* it fits the question, and has neither refused nor been contradicted */
    bool may_check; /* it has not refused */
    bool is_unguided;
    bool has_answered; /* it has taken the rest, or needed none */
    bool needs_check;  /* its result would */
    bool confirms;     /* the result that is being checked */
    bool trusted;      /* its forecast is */
    unsigned turns;    /* those that it was to wait for, too */
    double next_work;  /* of its next turn, at least */
    double last_work;  /* that it was given; 0 before its first turn */
    double forecast;   /* of the work that it still needs; infinite if unknown */
    double precision;  /* of its result; infinite without one */
} Standing;

/* `promise` is as in an Engine. */
Standing planner_standing(RaceEntry entry, double promise);

/* Notes a turn of this much work. */
void planner_note_turn(Standing *standing, double work);

#define NOBODY SIZE_MAX

/* If the work is infinite, it takes the rest; if it is 0, it has answered. */
typedef struct {
    size_t who;
    double work;
} Move;

/* The one with the least forecast, but for `other`, which may be NOBODY; or NOBODY. */
size_t planner_leader(const Standing *standings, size_t count, size_t other);

/* The next move of the race; NOBODY's if none is left. */
Move planner_next(const Standing *standings, size_t count);

/* The next move in checking the result of `subject`, for so much work; NOBODY's if no more is
 * needed, or of use. Forecasts are for `asked` precision. */
Move planner_next_check(const Standing *standings, size_t count, size_t subject, double work,
                        double asked);

#endif
