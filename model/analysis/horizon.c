#include "model/analysis/horizon.h"

#include "model/analysis/sizes.h"
#include "model/base/memory.h"
#include "model/base/tuning.h"

#include <float.h>

static size_t way_of(Arc arc) {
    return 2 * (size_t)arc.place + (arc.tokens > 0);
}

/* The transitions that change each place in each way. Those of way w are from first[w] on. */
typedef struct {
    uint32_t *counts, *transitions;
    size_t *first;
} Movers;

static Movers list_movers(const Net *net, size_t ways) {
    Movers movers = {.counts = memory_allocate(ways, sizeof *movers.counts),
                     .first = memory_allocate(ways + 1, sizeof *movers.first)};
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++)
            movers.counts[way_of(net->transitions[t].effect.items[i])]++;
    for (size_t way = 0, end = 0; way <= ways; way++)
        movers.first[way] = end += way < ways ? movers.counts[way] : 0;
    movers.transitions = memory_allocate(movers.first[ways], sizeof *movers.transitions);
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++)
            movers.transitions[--movers.first[way_of(net->transitions[t].effect.items[i])]] = t;
    return movers;
}

/* Marks the transitions that lie on no cycle of firings: those that change a place which none of
 * the others changes back. The caller frees the result. */
static bool *find_irreversible(const Net *net) {
    bool *irreversible = memory_allocate(net->transition_count, sizeof *irreversible);
    size_t ways = 2 * (size_t)net->place_count;
    Movers movers = list_movers(net, ways);
    ARRAY(size_t) lasting = {0}; /* ways that no unmarked transition undoes */
    for (size_t way = 0; way < ways; way++)
        if (!movers.counts[way])
            ARRAY_PUSH(lasting, way ^ 1);
    while (lasting.count) {
        size_t way = lasting.items[--lasting.count];
        for (size_t at = movers.first[way]; at < movers.first[way + 1]; at++) {
            uint32_t t = movers.transitions[at];
            Arcs effect = net->transitions[t].effect;
            for (uint32_t i = 0; !irreversible[t] && i < effect.count; i++)
                if (--movers.counts[way_of(effect.items[i])] == 0)
                    ARRAY_PUSH(lasting, way_of(effect.items[i]) ^ 1);
            irreversible[t] = true;
        }
    }
    memory_free(lasting.items);
    memory_free(movers.counts);
    memory_free(movers.transitions);
    memory_free(movers.first);
    return irreversible;
}

/* The timed transitions of one order. */
typedef struct {
    double log_rates;
    uint32_t count;
} Peers;

MissionEnd horizon_mission_end(const Net *net, double horizon) {
    if (!(horizon > 0 && isfinite(horizon)))
        return (MissionEnd){0};
    Peers *peers = memory_allocate(2 * MAX_ORDER + 1, sizeof *peers);
    Tokens *scratch = memory_allocate(net->place_count, sizeof *scratch);
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count;
         t++) {
        double log_rate = 0;
        if (t->timing != TIMING_IMMEDIATE && transition_typical_size(net, t, scratch, &log_rate)) {
            peers[t->order + MAX_ORDER].log_rates += log_rate;
            peers[t->order + MAX_ORDER].count++;
        }
    }
    MissionEnd end = {.order = MAX_ORDER};
    unsigned orders = 0, slow_orders = 0;
    for (int32_t order = MAX_ORDER; order >= -MAX_ORDER; order--) {
        Peers own = peers[order + MAX_ORDER];
        double firings = own.count ? exp(own.log_rates / own.count) * horizon : INFINITY;
        if (firings < HORIZON_SLOW_FIRINGS && slow_orders == orders) {
            end = (MissionEnd){true, order - 1, fmax(firings, DBL_MIN)};
            slow_orders++;
        }
        orders += own.count > 0;
    }
    bool *irreversible = find_irreversible(net), lasts = false;
    for (uint32_t t = 0; t < net->transition_count; t++)
        lasts = lasts || (irreversible[t] && net->transitions[t].timing != TIMING_IMMEDIATE &&
                          net->transitions[t].order > end.order);
    end.eps = orders > 1 ? net->eps : end.eps;
    memory_free(irreversible);
    memory_free(scratch);
    memory_free(peers);
    return end.competes && (lasts || slow_orders == orders) ? end : (MissionEnd){0};
}
