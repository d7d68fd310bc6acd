#include "zones/query/search.h"

#include "model/analysis/order.h"
#include "model/base/heap.h"
#include "model/base/tuning.h"
#include "model/net/firing.h"
#include "model/net/markings.h"
#include "zones/query/gap.h"

#include <string.h>

typedef struct {
    int64_t cost; /* of the best path to it so far */
    double gap;   /* 0 in the goal */
    uint32_t parent, transition;
    bool expanded;
} Visit;

struct Search {
    const Net *net;
    Target target;
    MarkingSet seen;
    ARRAY(Visit) visits;
    Heap waiting;
    bool greedy;
    int64_t best;  /* the cost of the best path to the goal so far */
    uint32_t last; /* where it ends, if it was found in this stage; else NO_MARKING */
    bool blocked;  /* a fault of the net hid what lies beyond some marking */
    uint64_t tried;
    ARRAY(Leg) legs;
    uint32_t *numbers; /* numbers[t] is t: what a leg points at */
    Firing *firings;

    Tokens *marking;
};

Search *search_new(const Net *net, Target target) {
    Search *search = memory_allocate(1, sizeof *search);
    *search = (Search){.net = net,
                       .target = target,
                       .seen = markings_new(net->place_count),
                       .numbers = memory_allocate(net->transition_count, sizeof(uint32_t)),
                       .firings = memory_allocate(net->transition_count, sizeof(Firing)),

                       .marking = memory_allocate(net->place_count, sizeof(Tokens))};
    for (uint32_t t = 0; t < net->transition_count; t++)
        search->numbers[t] = t;
    return search;
}

void search_free(Search *search) {
    if (!search)
        return;
    markings_free(&search->seen);
    memory_free(search->visits.items);
    memory_free(search->waiting.items);
    memory_free(search->legs.items);
    memory_free(search->numbers);
    memory_free(search->firings);

    memory_free(search->marking);
    memory_free(search);
}

static uint64_t units_of_a_firing(const Search *search) {
    return 24 + (uint64_t)search->net->place_count + search->target.goal->size;
}

uint64_t search_firings_for(const Search *search, uint64_t work) {
    return 1 + work / units_of_a_firing(search);
}

double search_work(const Search *search, SearchResult result) {
    return 3 * (double)(result.firings * units_of_a_firing(search));
}

/* Records that `search->marking` is reached as `visit` says, if it is new or this path is
 * cheaper. */
static void arrive(Search *search, Visit visit) {
    uint32_t number = markings_add(&search->seen, search->marking);
    if (number == search->visits.count) {
        visit.gap = gap_of_condition(search->target.goal, search->marking);
        visit.expanded =
            number && visit.gap > 0 && expr_holds(search->target.taboo, search->marking);
        ARRAY_PUSH(search->visits, visit);
    } else {
        Visit *known = &search->visits.items[number];
        if (known->expanded || known->cost <= visit.cost)
            return;
        visit.gap = known->gap;
        *known = visit;
    }
    double cost = (double)visit.cost;
    if (visit.gap == 0) {
        search->best = visit.cost;
        search->last = number;
    } else if (!visit.expanded) {
        heap_push(&search->waiting, search->greedy ? (HeapEntry){visit.gap, cost, number}
                                                   : (HeapEntry){cost, visit.gap, number});
    }
}

static void expand(Search *search, uint32_t number, uint64_t effort) {
    Effect effect;
    const Net *net = search->net;
    int64_t cost_here = search->visits.items[number].cost;
    search->visits.items[number].expanded = true;
    memcpy(search->marking, markings_get(&search->seen, number), net->place_count * sizeof(Tokens));
    uint32_t count = 0;
    Error error;
    if (!net_firings(net, search->marking, search->firings, &count, &error)) {
        search->blocked = true;
        return;
    }
    int32_t lowest =
        firings_base_order(net, &search->target, search->marking, search->firings, count);
    search->tried += net->transition_count / 16;
    for (uint32_t i = 0; i < count; i++, search->tried++) {
        uint32_t transition = search->firings[i].transition;
        int64_t cost = cost_here + (search->target.counts_firings
                                        ? 1
                                        : transition_order_at(net, &net->transitions[transition],
                                                              search->marking) -
                                              lowest);
        if (cost >= search->best)
            continue;
        if (search->tried > SEARCH_MARGIN * effort ||
            !net_fire_reversibly(net, transition, search->marking, &effect, &error)) {
            search->blocked = true;
            continue;
        }
        arrive(search, (Visit){.cost = cost, .parent = number, .transition = transition});
        net_unfire(effect.arcs, search->marking);
    }
}

static void keep_path(Search *search) {
    const Visit *visits = search->visits.items;
    search->legs.count = 0;
    for (uint32_t at = search->last; at; at = visits[at].parent) {
        const uint32_t *transition = &search->numbers[visits[at].transition];
        size_t count = search->legs.count;
        if (count && search->legs.items[count - 1].transitions == transition)
            search->legs.items[count - 1].times++;
        else
            ARRAY_PUSH(search->legs, (Leg){transition, 1, 1});
    }
    for (size_t i = 0, count = search->legs.count; 2 * i + 1 < count; i++) {
        Leg swapped = search->legs.items[i];
        search->legs.items[i] = search->legs.items[count - 1 - i];
        search->legs.items[count - 1 - i] = swapped;
    }
}

/* Returns whether it saw all that could matter. */
static bool run_stage(Search *search, const Tokens *marking, bool greedy, uint64_t effort) {
    markings_clear(&search->seen);
    search->visits.count = search->waiting.count = 0;
    search->greedy = greedy;
    search->last = NO_MARKING;
    search->blocked = false;
    search->tried = 0;
    memcpy(search->marking, marking, search->net->place_count * sizeof *marking);
    arrive(search, (Visit){0});
    while (search->waiting.count && search->tried < effort &&
           !(greedy && search->last != NO_MARKING)) {
        uint32_t number = heap_pop(&search->waiting).item;
        const Visit *visit = &search->visits.items[number];
        if (visit->cost >= search->best)
            search->waiting.count = 0;
        else if (!visit->expanded)
            expand(search, number, effort);
    }
    if (search->last != NO_MARKING)
        keep_path(search);
    return !search->waiting.count && !search->blocked;
}

/* An estimate if no path was found: the cost that the search reached, plus 1 for each unit of the
 * gap. */
static int64_t rough_distance(const Search *search) {
    if (!search->waiting.count)
        return 0;
    HeapEntry next = search->waiting.items[0];
    return (int64_t)fmin(next.key + ceil(next.tie), 1e12);
}

SearchResult search_from(Search *search, const Tokens *marking, int64_t known,
                         SearchEffort effort) {
    search->best = known;
    search->legs.count = 0;
    if (known == INFINITE_DISTANCE && run_stage(search, marking, true, effort.greedy) &&
        search->best == INFINITE_DISTANCE)
        return (SearchResult){
            .distance = INFINITE_DISTANCE, .exact = true, .greedy_sufficed = true};
    int64_t greedy_cost = search->best;
    bool exact = run_stage(search, marking, false, effort.dijkstra) || search->best == 0;
    bool no_path = search->best == INFINITE_DISTANCE && !exact;
    return (SearchResult){no_path ? rough_distance(search) : search->best,
                          exact,
                          {search->legs.items, (uint32_t)search->legs.count, search->best, 0},
                          search->best == greedy_cost,
                          search->tried};
}
