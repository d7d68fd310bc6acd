#include "sim/plan/planner.h"

#include "sim/tuning/samplers.h"

#include <math.h>
#include <stdint.h>

Standing planner_standing(RaceEntry entry, double promise) {
    bool enters = entry.first_work > 0 && promise >= 0;
    return (Standing){entry,
                      enters,
                      enters && entry.check_rank,
                      .turns = promise == 0,
                      .needs_check = true,
                      .next_work = entry.first_work * (promise > 0 ? promise : 1),
                      .forecast = INFINITY,
                      .precision = INFINITY};
}

void planner_note_turn(Standing *standing, double work) {
    standing->turns++;
    standing->last_work = work;
    standing->next_work = fmax(standing->next_work, work) * standing->entry.growth;
}

static double handicapped(const Standing *standing) {
    double work = standing->has_answered
                      ? 0
                      : standing->forecast * (standing->trusted ? 1 : PLANNER_DOUBT_FACTOR);
    return fmax(work / standing->entry.favour, work - PLANNER_SPARE_WORK);
}

size_t planner_leader(const Standing *standings, size_t count, size_t other) {
    size_t leader = NOBODY;
    for (size_t i = 0; i < count; i++)
        if (i != other && standings[i].is_in &&
            handicapped(&standings[i]) <
                (leader == NOBODY ? INFINITY : handicapped(&standings[leader])))
            leader = i;
    return leader;
}

static bool goal_is_common(const Standing *standings, size_t count, double least) {
    for (size_t i = 0; i < count; i++)
        if (standings[i].is_unguided && standings[i].forecast <= PLANNER_GROWTH * least)
            return true;
    return false;
}

/* The work of its next turn, or 0 if it is to have none. `least` is the leader's forecast. A solver
 * gets all that it may at once, since less would often be in vain. */
static double work_for(const Standing *standing, double least) {
    const RaceEntry *entry = &standing->entry;
    if (!standing->is_in || standing->trusted || standing->last_work >= entry->most_work)
        return 0;
    double next = fmin(standing->next_work, entry->most_work);
    if (!standing->turns || isinf(least))
        return next;
    return entry->patience * least < next ? 0
           : isinf(entry->most_work)      ? next
                                          : fmin(entry->patience * least, entry->most_work);
}

/* Once all have had a turn and one leads, those come first whose turn a lesser forecast would have
 * justified. */
static bool comes_before(const Standing *a, const Standing *b, bool has_leader) {
    if (has_leader && a->turns && b->turns)
        return a->next_work / a->entry.patience < b->next_work / b->entry.patience;
    return a->turns != b->turns ? a->turns < b->turns : a->entry.place < b->entry.place;
}

/* A pilot that has missed a way to fail gives a forecast that is far too low. So one that would be
 * checked anyway waits for the first turn of those that always check. */
static bool may_end_the_race(const Standing *standings, size_t count, size_t leader) {
    for (size_t i = 0;
         i < count && standings[leader].needs_check && !standings[leader].has_answered; i++)
        if (standings[i].is_in && standings[i].entry.always_checks && !standings[i].turns)
            return false;
    return standings[leader].trusted || standings[leader].has_answered;
}

/* Turns go round, until the leader has little left to do or the others have had their shares. */
Move planner_next(const Standing *standings, size_t count) {
    size_t leader = planner_leader(standings, count, NOBODY), candidates = 0;
    double least = leader == NOBODY ? INFINITY : handicapped(&standings[leader]);
    if (least <= PLANNER_SMALL_WORK && may_end_the_race(standings, count, leader))
        return (Move){leader, standings[leader].has_answered ? 0 : INFINITY};
    Move move = {NOBODY, 0};
    for (size_t i = 0; i < count; i++) {
        double work = work_for(&standings[i], least);
        if (work == 0 || (standings[i].entry.needs_common &&
                          (isinf(least) || !goal_is_common(standings, count, least))))
            continue;
        candidates++;
        if (move.who == NOBODY ||
            comes_before(&standings[i], &standings[move.who], leader != NOBODY))
            move = (Move){i, work};
    }
    if (move.who == NOBODY)
        return (Move){leader, INFINITY};
    bool is_last =
        leader == NOBODY && candidates == 1 && isinf(standings[move.who].entry.most_work);
    return (Move){move.who, is_last ? INFINITY : move.work};
}

/* Whether this much work would tell far more than it has so far, and enough. */
static bool is_worth_asking(const Standing *standing, double work, double asked) {
    return standing->may_check && !standing->confirms && standing->precision > CHECK_PRECISION &&
           (standing->trusted && isinf(standing->precision)
                ? standing->last_work != work
                : work >= PLANNER_GROWTH * standing->last_work) &&
           !(isfinite(standing->forecast) &&
             asked * sqrt(standing->forecast / work) > CHECK_ROUGHEST);
}

Move planner_next_check(const Standing *standings, size_t count, size_t subject, double work,
                        double asked) {
    unsigned confirmed_by = UINT32_MAX;
    for (size_t i = 0; i < count; i++)
        if (standings[i].confirms)
            confirmed_by = (unsigned)fmin(confirmed_by, standings[i].entry.check_rank
                                                            ? standings[i].entry.check_rank
                                                            : UINT32_MAX - 1);
    Move move = {NOBODY, 0};
    for (size_t i = 0; i < count; i++) {
        const RaceEntry *entry = &standings[i].entry;
        /* A solver, and unguided runs that have not seen the goal, get only a first turn: if that
         * fails, more seldom helps. */
        bool is_hopeful =
            isinf(entry->most_work) && !(standings[i].is_unguided && isinf(standings[i].forecast));
        double own = is_hopeful ? work : fmin(work, entry->first_work);
        bool is_needed = confirmed_by == UINT32_MAX ||
                         (entry->always_checks && entry->check_rank < confirmed_by);
        if (i != subject && is_needed && is_worth_asking(&standings[i], own, asked) &&
            (move.who == NOBODY || entry->check_rank < standings[move.who].entry.check_rank))
            move = (Move){i, own};
    }
    return move;
}
