#include "zones/query/departure.h"

#include "model/analysis/order.h"
#include "model/base/memory.h"
#include "model/base/tuning.h"
#include "model/net/firing.h"

Departure departure_from(const Net *net, Target target, Navigator *navigator,
                         const Tokens *marking) {
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);

    uint32_t count = 0;
    Error error;
    Departure best = {.distance = INFINITE_DISTANCE,
                      .exhaustive = net_firings(net, marking, firings, &count, &error)};
    int32_t lowest = firings_base_order(net, &target, marking, firings, count);
    navigator_stand_at(navigator, marking);
    for (uint32_t i = 0; i < count && best.exhaustive; i++) {
        uint32_t t = firings[i].transition;
        int64_t rest = 0;
        best.exhaustive = (double)(i * navigator_effort(navigator)) <= ZONE_DEFAULT_UNITS &&
                          navigator_distance_after(navigator, t, &rest, &error);
        if (!best.exhaustive)
            break;
        int64_t cost =
            target.counts_firings
                ? 1
                : (int64_t)transition_order_at(net, &net->transitions[t], marking) - lowest;
        if (rest != INFINITE_DISTANCE && cost + rest < best.distance)
            best = (Departure){cost + rest, t, true, true};
    }
    if (!best.exhaustive && !best.found)
        best.distance = 0;
    memory_free(firings);

    return best;
}
