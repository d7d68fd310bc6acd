#include "zones/query/lifting.h"

#include "model/analysis/order.h"
#include "model/base/tuning.h"
#include "model/net/firing.h"

#include <assert.h>

typedef struct {
    const Net *net;
    Projection *projection;
    const ReductionLevel *top;
    Itineraries *list;
    double log_ways, work;
    Effect *effect;
} Lifting;

static bool same_effect(const Changes *changes, Arcs effect) {
    size_t same = 0;
    for (size_t i = 0; i < changes->count; i++)
        for (uint32_t j = 0; j < effect.count; j++)
            same += changes->items[i].place == effect.items[j].place &&
                    changes->items[i].tokens == effect.items[j].tokens;
    return same == effect.count && same == changes->count;
}

static bool find_effect(Lifting *lifting, uint32_t transition) {
    Error ignored;
    return net_effect(lifting->net, transition, projection_marking(lifting->projection),
                      lifting->effect, &ignored);
}

/* The member of lowest order and highest rate that has the effect of the reduced transition. */
static const uint32_t *choose_member(Lifting *lifting, uint32_t reduced) {
    const Tokens *marking = projection_marking(lifting->projection);
    Members members = lifting->top->members[reduced];
    const uint32_t *best = NULL;
    double best_rate = 0, total = 0;
    int32_t best_order = INT32_MAX;
    for (const uint32_t *member = members.items; member < members.items + members.count; member++) {
        const Transition *transition = &lifting->net->transitions[*member];
        double rate =
            transition_allowed(transition, marking) ? transition_rate(transition, marking) : 0;
        lifting->work += 60 + 2.0 * (transition->guard->size + transition->pace->size);
        if (!(rate > 0 && isfinite(rate)) || !find_effect(lifting, *member) ||
            !same_effect(projection_effect(lifting->projection, lifting->effect->arcs),
                         lifting->top->net->transitions[reduced].effect))
            continue;
        int32_t order = transition_order_at(lifting->net, transition, marking);
        total += rate;
        if (order < best_order || (order == best_order && rate > best_rate)) {
            best = member;
            best_order = order;
            best_rate = rate;
        }
    }
    lifting->log_ways += best ? log(total / best_rate) : 0;
    return best;
}

static bool overflows(const Lifting *lifting, Arcs effect, int64_t times) {
    for (uint32_t i = 0; i < effect.count; i++)
        if (times > MAX_TOKENS || projection_marking(lifting->projection)[effect.items[i].place] +
                                          times * effect.items[i].tokens >
                                      MAX_TOKENS)
            return true;
    return false;
}

static bool add_leg(Lifting *lifting, Leg leg, int64_t *firings) {
    bool at_once = leg.length == 1 && lifting->top->members[*leg.transitions].count == 1;
    int64_t times = at_once ? leg.times : 1, steps = at_once ? 1 : leg.times * leg.length;
    *firings += steps;

    for (int64_t step = 0; step < steps && *firings <= COUNTING_MOST_FIRINGS; step++) {
        const uint32_t *member = choose_member(lifting, leg.transitions[step % leg.length]);
        if (!member || !find_effect(lifting, *member) ||
            overflows(lifting, lifting->effect->arcs, times))
            return false;
        projection_effect(lifting->projection, lifting->effect->arcs);
        projection_move(lifting->projection, times);
        itineraries_add_leg(lifting->list, (Leg){member, 1, times});
    }
    return *firings <= COUNTING_MOST_FIRINGS;
}

double lifting_add(const Net *net, Projection *projection, Itinerary reduced, Itineraries *list) {
    Effect effect;
    Lifting lifting = {net, projection, reduction_top(projection->reduction), list, 0, 0, &effect};
    assert(lifting.top);
    int64_t firings = 0;
    bool whole = true;
    for (uint32_t i = 0; whole && i < reduced.count; i++)
        whole = add_leg(&lifting, reduced.legs[i], &firings);
    itineraries_end(list, whole, reduced.cost, lifting.log_ways);
    return lifting.work;
}
