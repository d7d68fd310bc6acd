#include "sim/solve/markov/clock_sets.h"

#include "model/base/hash.h"
#include "model/net/firing.h"
#include "sim/tuning/solvers.h"

typedef struct KnownSet {
    Tokens number;
    UT_hash_handle hh;
} KnownSet;

/* Times that differ by less than this share of a clock's length are the same. */
static const double SAME_TIME = 1e-12;

ClockSets clock_sets_new(const Net *net) {
    ClockSets sets = {.net = net};
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY)
            ARRAY_PUSH(sets.delays, t);
    ARRAY_PUSH(sets.sets, (ClockSet){0});
    return sets;
}

void clock_sets_free(ClockSets *sets) {
    HASH_CLEAR(hh, sets->known);
    arena_release(&sets->arena);
    memory_free(sets->sets.items);
    memory_free(sets->delays.items);
    memory_free(sets->times.items);
    memory_free(sets->draft.items);
}

/* The bytes are its key, so the padding is cleared. */
static void add_clock(ClockSets *sets, uint32_t transition, bool is_old, Lifetime lifetime) {
    RunningClock *clock = memset(
        ARRAY_RESERVE(sets->draft, sets->draft.count + 1) + sets->draft.count, 0, sizeof *clock);
    sets->draft.count++;
    clock->transition = transition;
    clock->is_old = is_old;
    clock->lifetime.kind = lifetime.kind;
    clock->lifetime.first = lifetime.first;
    clock->lifetime.second = lifetime.second;
}

static double slack_between(Lifetime a, Lifetime b) {
    return SAME_TIME * fmax(a.second, b.second);
}

static bool is_sooner(Lifetime a, Lifetime b) {
    return a.first < b.first - slack_between(a, b);
}

/* Empties the draft. */
static Tokens number_of_draft(ClockSets *sets) {
    ClockSet set = {sets->draft.items, (uint32_t)sets->draft.count, 0};
    size_t bytes = set.count * sizeof(RunningClock);
    KnownSet *known = NULL;
    sets->draft.count = 0;
    if (!set.count)
        return 0;
    HASH_FIND(hh, sets->known, set.clocks, bytes, known);
    if (known)
        return known->number;
    set.clocks = arena_copy(&sets->arena, set.clocks, set.count, sizeof(RunningClock));
    for (uint32_t i = 1; i < set.count; i++)
        if (is_sooner(set.clocks[i].lifetime, set.clocks[set.first].lifetime))
            set.first = i;
    known = arena_allocate(&sets->arena, 1, sizeof *known);
    known->number = (Tokens)sets->sets.count;
    HASH_ADD_KEYPTR(hh, sets->known, set.clocks, bytes, known);
    ARRAY_PUSH(sets->sets, set);
    return known->number;
}

static size_t first_time_from(const ClockSets *sets, long double least) {
    size_t low = 0, high = sets->times.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (sets->times.items[middle] < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* With the digits that it had when it was left, so that rounding does not add up over many ticks.
 */
static long double unrounded(const ClockSets *sets, double time) {
    size_t at = first_time_from(sets, time * (1 - 2e-16L));
    return at < sets->times.count && (double)sets->times.items[at] == time ? sets->times.items[at]
                                                                           : time;
}

/* What is left on a clock when the first is due: a time that has been left before, if rounding
 * alone tells them apart. */
static double time_left(ClockSets *sets, Lifetime clock, Lifetime first) {
    long double time = unrounded(sets, clock.first) - unrounded(sets, first.first),
                slack = SAME_TIME * clock.second;
    size_t at = first_time_from(sets, time - slack);
    if (time <= slack_between(clock, first))
        return 0;
    if (at < sets->times.count && sets->times.items[at] <= time + slack)
        return (double)sets->times.items[at];
    long double *times = ARRAY_RESERVE(sets->times, sets->times.count + 1);
    memmove(times + at + 1, times + at, (sets->times.count++ - at) * sizeof *times);
    return (double)(times[at] = time);
}

Tokens clock_sets_before_firing(ClockSets *sets, Tokens number, bool by_clock) {
    ClockSet set = sets->sets.items[number];
    for (uint32_t i = 0; i < set.count; i++) {
        Lifetime lifetime = set.clocks[i].lifetime;
        if (by_clock && i != set.first)
            lifetime.first = time_left(sets, lifetime, set.clocks[set.first].lifetime);
        add_clock(sets, set.clocks[i].transition, true, lifetime);
    }
    return number_of_draft(sets);
}

bool clock_sets_follow(ClockSets *sets, Tokens *number, uint32_t fired, const Tokens *marking,
                       Error *error) {
    ClockSet set = sets->sets.items[*number];
    for (uint32_t i = 0, at = 0; i < sets->delays.count; i++) {
        uint32_t t = sets->delays.items[i];
        const RunningClock *clock =
            at < set.count && set.clocks[at].transition == t ? &set.clocks[at++] : NULL;
        Lifetime lifetime;
        ClockChange change = clock_change(clock != NULL, t == fired,
                                          transition_allowed(&sets->net->transitions[t], marking));
        if (change == CLOCK_RUNS_ON)
            add_clock(sets, t, clock->is_old, clock->lifetime);
        if (change != CLOCK_STARTS)
            continue;
        if (!lifetime_of(sets->net, &sets->net->transitions[t], marking, &lifetime, error))
            return false;
        DelaySupport support = lifetime_support(lifetime);
        if (support.shortest == support.longest) {
            lifetime = lifetime_fixed(support.longest);
            lifetime.second = support.longest;
        }
        add_clock(sets, t, false, lifetime);
    }
    *number = number_of_draft(sets);
    return true;
}

static bool refuse_clocks(const ClockSets *sets, uint32_t first, uint32_t second, Effort *effort) {
    const Transition *transitions = sets->net->transitions;
    return error_refuse(effort->error, transitions[second].where,
                        "the clocks of '%s' and '%s' run at the same time, and not by a fixed "
                        "calendar, so the net cannot be solved; use --method auto",
                        transitions[first].name, transitions[second].name);
}

/* One that the two sets do not share as an old clock. */
static uint32_t odd_clock(ClockSet set, ClockSet before) {
    uint32_t i = 0;
    while (i < set.count && i < before.count && set.clocks[i].is_old &&
           set.clocks[i].transition == before.clocks[i].transition)
        i++;
    return i < set.count && !set.clocks[i].is_old ? set.clocks[i].transition
                                                  : before.clocks[i].transition;
}

bool clock_sets_settle(ClockSets *sets, Tokens *number, Tokens before, bool *renews,
                       Effort *effort) {
    ClockSet set = sets->sets.items[*number];
    uint32_t old = 0, survivor = 0;
    for (uint32_t i = 0; i < set.count; i++) {
        old += set.clocks[i].is_old;
        survivor = set.clocks[i].is_old ? set.clocks[i].transition : survivor;
        if (set.count > 1 && !lifetime_is_fixed(set.clocks[i].lifetime))
            return refuse_clocks(sets, set.clocks[!i].transition, set.clocks[i].transition, effort);
    }
    if (before >= 0 && old && (old < set.count || old < sets->sets.items[before].count))
        return refuse_clocks(sets, survivor, odd_clock(set, sets->sets.items[before]), effort);
    if (sets->times.count > CALENDAR_MOST_TICKS)
        return error_refuse(effort->error, NOWHERE,
                            "the fixed delays do not repeat within %d ticks, so the net cannot be "
                            "solved; use --method auto",
                            CALENDAR_MOST_TICKS);
    *renews = before < 0 || (!old && (before || set.count));
    for (uint32_t i = 0; i < set.count; i++)
        add_clock(sets, set.clocks[i].transition, false, set.clocks[i].lifetime);
    *number = number_of_draft(sets);
    return true;
}
