#include "model/analysis/timelock.h"

#include <stdio.h>
#include <string.h>

/* A search that fills this much without an end in sight is taken to have none. */
enum { MOST_BYTES = 64 << 20, MOST_NAMED = 8 };

Timelocks timelocks_new(const Net *net, const Expr *stop) {
    return (Timelocks){net,
                       stop,
                       markings_new(net->place_count),
                       markings_new(net->place_count),
                       .firings = memory_allocate(net->transition_count, sizeof(Firing)),
                       .marking = memory_allocate(net->place_count, sizeof(Tokens))};
}

void timelocks_free(Timelocks *timelocks) {
    markings_free(&timelocks->cleared);
    markings_free(&timelocks->seen);
    memory_free(timelocks->parents.items);
    memory_free(timelocks->stack.items);
    memory_free(timelocks->was_stacked.items);
    memory_free(timelocks->firings);
    memory_free(timelocks->marking);
}

/* Fires the first transition that can, and returns its number, or UINT32_MAX. */
static uint32_t fire_first(Timelocks *timelocks) {
    uint32_t count = 0;
    Error ignored;
    if (!net_firings(timelocks->net, timelocks->marking, timelocks->firings, &count, &ignored) ||
        !count ||
        !net_fire(timelocks->net, timelocks->firings[0].transition, timelocks->marking, &ignored))
        return UINT32_MAX;
    return timelocks->firings[0].transition;
}

/* After as many firings as there are markings, a walk has left whatever leads into the loop. */
static bool name_loop(Timelocks *timelocks, const Tokens *marking, Error *error) {
    const Net *net = timelocks->net;
    uint32_t steps = timelocks->seen.count, named[MOST_NAMED], count = 0;
    memcpy(timelocks->marking, marking, net->place_count * sizeof *marking);
    uint32_t first = fire_first(timelocks);
    for (uint32_t i = 0; i < steps; i++)
        fire_first(timelocks);
    char names[320] = "";
    for (size_t i = 0, used = 0; i < steps && count < MOST_NAMED && used < sizeof names; i++) {
        uint32_t fired = fire_first(timelocks), known = 0;
        fired = fired == UINT32_MAX ? first : fired;
        while (known < count && named[known] != fired)
            known++;
        if (known < count)
            continue;
        used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", count ? ", " : "",
                                 net->transitions[fired].name);
        named[count++] = fired;
    }
    return error_set(
        error, net->transitions[count ? named[0] : first].where,
        "a loop of immediate transitions cannot end, so time stands still: from the marking "
        "(%s) on, %s %s for ever",
        net_marking_name(net, marking).text, names, count == 1 ? "fires" : "fire");
}

static void clear_path_to(Timelocks *timelocks, uint32_t number) {
    if (markings_bytes(&timelocks->cleared) > MOST_BYTES)
        markings_clear(&timelocks->cleared);
    for (; number != NO_MARKING; number = timelocks->parents.items[number])
        markings_add(&timelocks->cleared, markings_get(&timelocks->seen, number));
}

static void meet(Timelocks *timelocks, const Tokens *marking, uint32_t parent, bool dives) {
    uint32_t number = markings_add(&timelocks->seen, marking);
    if (number == timelocks->parents.count) {
        ARRAY_PUSH(timelocks->parents, parent);
        ARRAY_PUSH(timelocks->was_stacked, false);
    }
    if (dives && !timelocks->was_stacked.items[number])
        ARRAY_PUSH(timelocks->stack, number);
    timelocks->was_stacked.items[number] |= dives;
}

/* Returns true if the marking is a way out, and else notes its successors. A fault of the net
 * counts as a way out: it is for whoever meets it to report. */
static bool leads_on(Timelocks *timelocks, uint32_t number, bool dives) {
    Effect effect;
    const Net *net = timelocks->net;
    Tokens *marking = timelocks->marking;
    memcpy(marking, markings_get(&timelocks->seen, number), net->place_count * sizeof *marking);
    uint32_t count = 0;
    Error ignored;
    if (markings_find(&timelocks->cleared, marking) != NO_MARKING ||
        expr_holds(timelocks->stop, marking) ||
        !net_firings(net, marking, timelocks->firings, &count, &ignored) ||
        !firings_are_immediate(net, timelocks->firings, count))
        return true;
    for (uint32_t i = 0; i < count; i++) {
        if (!net_fire_reversibly(net, timelocks->firings[i].transition, marking, &effect, &ignored))
            return true;
        meet(timelocks, marking, number, dives);
        net_unfire(effect.arcs, marking);
    }
    return false;
}

/* A depth-first and a breadth-first search take turns: depth alone could run for ever past a way
 * out, and breadth alone would try every order of firings that do not depend on each other. */
bool timelocks_check(Timelocks *timelocks, const Tokens *marking, Error *error) {
    markings_clear(&timelocks->seen);
    timelocks->parents.count = timelocks->stack.count = timelocks->was_stacked.count = 0;
    meet(timelocks, marking, NO_MARKING, true);
    for (uint32_t oldest = 0, turn = 0; timelocks->stack.count && oldest < timelocks->seen.count &&
                                        markings_bytes(&timelocks->seen) < MOST_BYTES;
         turn++) {
        bool dives = turn % 2 == 0;
        uint32_t number = dives ? timelocks->stack.items[--timelocks->stack.count] : oldest++;
        if (leads_on(timelocks, number, dives)) {
            clear_path_to(timelocks, number);
            return true;
        }
    }
    return name_loop(timelocks, marking, error);
}
