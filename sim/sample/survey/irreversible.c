#include "sim/sample/survey/irreversible.h"

#include "model/base/memory.h"

enum { RISES = 1, FALLS = 2 };

static uint8_t direction(const Transition *transition, Arc arc) {
    return (uint8_t)((arc.tokens > 0 ? RISES : 0) |
                     (transition_may_take(transition, arc) ? FALLS : 0));
}

static bool may_fire(const Transition *transition, const Tokens *marking, const uint8_t *moves) {
    for (uint32_t i = 0; i < transition->compiled.bound_count; i++) {
        TokenBound bound = transition->compiled.bounds[i];
        if ((marking[bound.place] < bound.least && !(moves[bound.place] & RISES)) ||
            (marking[bound.place] > bound.most && !(moves[bound.place] & FALLS)))
            return false;
    }
    return true;
}

/* The transitions that may fire, and the ways in which they move each place: a least fixed point.
 */
static void find_moves(const Net *net, const Tokens *marking, bool *live, uint8_t *moves) {
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t t = 0; t < net->transition_count; t++) {
            if (live[t] || !may_fire(&net->transitions[t], marking, moves))
                continue;
            grew = live[t] = true;
            Arcs effect = net->transitions[t].effect;
            for (uint32_t i = 0; i < effect.count; i++)
                moves[effect.items[i].place] |= direction(&net->transitions[t], effect.items[i]);
        }
    }
}

const Transition *irreversible_find(const Net *net, const Tokens *marking, const bool *watched) {
    bool *live = memory_allocate(net->transition_count, sizeof *live);
    uint8_t *moves = memory_allocate(net->place_count, sizeof *moves);
    const Transition *found = NULL;
    find_moves(net, marking, live, moves);
    for (uint32_t t = 0; !found && t < net->transition_count; t++)
        for (uint32_t i = 0; live[t] && i < net->transitions[t].effect.count; i++) {
            Arc arc = net->transitions[t].effect.items[i];
            found = watched[arc.place] && moves[arc.place] != (RISES | FALLS) ? &net->transitions[t]
                                                                              : found;
        }
    memory_free(live);
    memory_free(moves);
    return found;
}
