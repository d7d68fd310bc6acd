#include "sim/guess/routes.h"

#include "zones/navigator.h"

enum { MOST_FIRINGS_OF_A_LEG = 4096 };

/* A costlier route of one leg is judged by its first turn, if that leaves it below this share. */
static const double MINOR = 0.02;

/* What one module, or several together, add to the guess. */
typedef struct {
    Wide value;  /* of its routes; 0 at home */
    double rate; /* of all its transitions */
    uint32_t away, failed;
} Share;

typedef struct {
    Follower follower;
    MarkingSet seen; /* its own places only */
    ARRAY(Share) shares;
    Search *search;
} ModuleMemory;

struct RouteGuesser {
    const Problem *problem;
    const Modules *modules;
    Navigator *navigator;
    ModuleMemory *memories;
    size_t bytes;
    Wide fresh; /* the rate at which failures that start at home come */
    bool fresh_known;
    Share *before, *after; /* sums over the modules before and after each */
    Tokens *key;           /* a module's own places */
    Tokens *projected;     /* the same, with all other places as at home */
};

RouteGuesser *route_guesser_new(const Problem *problem, const Modules *modules, Terms terms) {
    size_t width = problem->net->place_count;
    RouteGuesser *guesser = allocate(1, sizeof *guesser);
    *guesser = (RouteGuesser){problem,
                              modules,
                              navigator_new(problem->graph),
                              allocate(modules->count, sizeof(ModuleMemory)),
                              .before = allocate(modules->count + 1, sizeof(Share)),
                              .after = allocate(modules->count + 1, sizeof(Share)),
                              .key = allocate(width, sizeof(Tokens)),
                              .projected = allocate(width, sizeof(Tokens))};
    for (uint32_t m = 0; m < modules->count; m++) {
        const Module *module = &modules->items[m];
        guesser->memories[m].follower = follower_new(module, terms);
        guesser->memories[m].seen = markings_new(module->place_count);
    }
    return guesser;
}

void route_guesser_free(RouteGuesser *guesser) {
    if (!guesser)
        return;
    for (uint32_t m = 0; m < guesser->modules->count; m++) {
        follower_free(&guesser->memories[m].follower);
        markings_free(&guesser->memories[m].seen);
        free(guesser->memories[m].shares.items);
        search_free(guesser->memories[m].search);
    }
    navigator_free(guesser->navigator);
    void *arrays[] = {guesser->memories, guesser->before,    guesser->after,
                      guesser->key,      guesser->projected, guesser};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

static bool stays_within(const Modules *modules, uint32_t m, Itinerary itinerary) {
    for (uint32_t l = 0; l < itinerary.count; l++)
        for (uint32_t i = 0; i < itinerary.legs[l].length; i++)
            if (modules->of_transition[itinerary.legs[l].transitions[i]] != m)
                return false;
    return true;
}

/* For where no route of the module holds: those of another may have covered them all. */
static bool value_by_search(RouteGuesser *guesser, uint32_t m, Wide *value, Error *error) {
    enum { WORK = 100000 };
    ModuleMemory *memory = &guesser->memories[m];
    const Module *module = &guesser->modules->items[m];
    if (!memory->search)
        memory->search = search_new(&module->net, module->target);
    uint64_t effort = search_firings_for(memory->search, WORK);
    Finding finding = search_from(memory->search, guesser->projected, INFINITE_DISTANCE,
                                  (SearchEffort){effort, effort / 8 + 1});
    if (finding.itinerary.count)
        return follow_itinerary(&memory->follower, guesser->projected, finding.itinerary, NULL,
                                MOST_FIRINGS_OF_A_LEG, value, error);
    if (finding.distance != INFINITE_DISTANCE)
        *value = wide_exp((double)finding.distance * log(module->net.eps));
    return true;
}

static bool add_route(RouteGuesser *guesser, uint32_t m, Itinerary itinerary, bool costlier,
                      Wide *value, Error *error) {
    Follower *follower = &guesser->memories[m].follower;
    const uint32_t *numbers = guesser->modules->local_number;
    Wide chance = WIDE_ZERO;
    bool rough = costlier && itinerary.count == 1 && follower->terms.usual_rate == 0;
    if (rough &&
        !follow_itinerary(follower, guesser->projected, itinerary, numbers, 1, &chance, error))
        return false;
    if (!(rough && wide_less(chance, wide_times(*value, MINOR))) &&
        !follow_itinerary(follower, guesser->projected, itinerary, numbers, MOST_FIRINGS_OF_A_LEG,
                          &chance, error))
        return false;
    *value = wide_add(*value, chance);
    return true;
}

static bool value_of_routes(RouteGuesser *guesser, uint32_t m, Wide *value, Error *error) {
    size_t count = 0;
    const Itinerary *itineraries =
        navigator_itineraries(guesser->navigator, guesser->projected, &count);
    int64_t least = INFINITE_DISTANCE;
    for (size_t i = 0; i < count; i++)
        if (itineraries[i].cost < least && stays_within(guesser->modules, m, itineraries[i]))
            least = itineraries[i].cost;
    for (unsigned costlier = 0; costlier < 2; costlier++)
        for (size_t i = 0; i < count; i++)
            if ((itineraries[i].cost > least) == costlier &&
                stays_within(guesser->modules, m, itineraries[i]) &&
                !add_route(guesser, m, itineraries[i], costlier, value, error))
                return false;
    if (!wide_is_zero(*value) || guesser->modules->items[m].target.goal->constant ||
        navigator_distance(guesser->navigator, guesser->projected) == INFINITE_DISTANCE)
        return true;
    return value_by_search(guesser, m, value, error);
}

static bool work_out_share(RouteGuesser *guesser, uint32_t m, Share *share, Error *error) {
    const Module *module = &guesser->modules->items[m];
    const Problem *problem = guesser->problem;
    memcpy(guesser->projected, problem->home ? problem->home : problem->start,
           problem->net->place_count * sizeof(Tokens));
    for (uint32_t i = 0; i < module->place_count; i++)
        guesser->projected[module->places[i]] = guesser->key[i];
    bool failed = expr_holds(module->target.goal, guesser->projected);
    *share = (Share){.away = failed || !expr_holds(module->target.taboo, guesser->projected),
                     .failed = failed};
    if (failed)
        share->value = wide(follower_end_worth(&guesser->memories[m].follower, guesser->projected));
    if (failed || (!share->away && guesser->modules->count == 1))
        return true;
    Firing *firings = guesser->memories[m].follower.chain.firings;
    uint32_t count = 0;
    if (!net_firings(&module->net, guesser->projected, firings, &count, error))
        return false;
    for (uint32_t i = 0; i < count; i++)
        share->rate += firings[i].rate;
    return !share->away || value_of_routes(guesser, m, &share->value, error);
}

static size_t memory_bytes(const ModuleMemory *memory) {
    return chain_bytes(&memory->follower.chain) + markings_bytes(&memory->seen) +
           memory->shares.count * sizeof(Share);
}

static void forget_if_full(RouteGuesser *guesser) {
    const Settings *settings = guesser->problem->settings;
    if (guesser->bytes < settings->memory / 4 / settings->threads)
        return;
    for (uint32_t m = 0; m < guesser->modules->count; m++) {
        chain_clear(&guesser->memories[m].follower.chain);
        markings_clear(&guesser->memories[m].seen);
        guesser->memories[m].shares.count = 0;
    }
    guesser->bytes = 0;
}

static bool share_of(RouteGuesser *guesser, uint32_t m, const Tokens *marking, Share *share,
                     Error *error) {
    const Module *module = &guesser->modules->items[m];
    ModuleMemory *memory = &guesser->memories[m];
    for (uint32_t i = 0; i < module->place_count; i++)
        guesser->key[i] = marking[module->places[i]];
    uint32_t number = markings_find(&memory->seen, guesser->key);
    if (number != NO_MARKING) {
        *share = memory->shares.items[number];
        return true;
    }
    forget_if_full(guesser);
    size_t bytes = memory_bytes(memory);
    if (!work_out_share(guesser, m, share, error))
        return false;
    markings_add(&memory->seen, guesser->key);
    ARRAY_PUSH(memory->shares, *share);
    guesser->bytes += memory_bytes(memory) - bytes;
    return true;
}

static Share together(Share a, Share b) {
    return (Share){wide_add(a.value, b.value), a.rate + b.rate, a.away + b.away,
                   a.failed + b.failed};
}

static bool find_fresh_rate(RouteGuesser *guesser, Error *error) {
    const Net *net = guesser->problem->net;
    Tokens *marking = duplicate(guesser->problem->home, net->place_count, sizeof *marking);
    Firing *firings = allocate(net->transition_count, sizeof *firings);
    uint32_t count = 0;
    bool sound = net_firings(net, marking, firings, &count, error);
    for (uint32_t i = 0; sound && i < count; i++) {
        uint32_t transition = firings[i].transition;
        Share share = {0};
        sound =
            net_fire(net, transition, marking, error) &&
            share_of(guesser, guesser->modules->of_transition[transition], marking, &share, error);
        guesser->fresh = wide_add(guesser->fresh, wide_times(share.value, firings[i].rate));
        net_unfire(net, transition, marking);
    }
    free(marking);
    free(firings);
    guesser->fresh_known = true;
    return sound;
}

/* While any module is away, another may start to fail: for about as long as one firing takes. */
static Wide guess_from(const RouteGuesser *guesser, Share all) {
    Terms terms = guesser->memories->follower.terms;
    if (!all.failed && (!all.away || all.rate == 0))
        return WIDE_ZERO;
    Wide guess = all.failed ? all.value
                            : wide_add(all.value,
                                       wide_divide(guesser->fresh, wide(all.rate + terms.urgency)));
    return terms.usual_rate > 0 ? guess : wide_min(guess, WIDE_ONE);
}

/* Leaves each module's share in `after`, and the sum of those before it in `before`. */
static bool add_up_shares(RouteGuesser *guesser, const Tokens *marking, Error *error) {
    if (guesser->modules->count > 1 && !guesser->fresh_known && !find_fresh_rate(guesser, error))
        return false;
    for (uint32_t m = 0; m < guesser->modules->count; m++) {
        if (!share_of(guesser, m, marking, &guesser->after[m], error))
            return false;
        guesser->before[m + 1] = together(guesser->before[m], guesser->after[m]);
    }
    return true;
}

bool route_guess_at(RouteGuesser *guesser, const Tokens *marking, Wide *guess, Error *error) {
    if (!add_up_shares(guesser, marking, error))
        return false;
    *guess = guess_from(guesser, guesser->before[guesser->modules->count]);
    return true;
}

bool route_guess_after(RouteGuesser *guesser, Tokens *marking, const Edge *edges, uint32_t count,
                       Wide *guesses, Error *error) {
    if (!add_up_shares(guesser, marking, error))
        return false;
    for (uint32_t m = guesser->modules->count; m-- > 0;)
        guesser->after[m] = together(guesser->after[m], guesser->after[m + 1]);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t m = guesser->modules->of_transition[edges[i].transition];
        Share share;
        if (!net_fire(guesser->problem->net, edges[i].transition, marking, error) ||
            !share_of(guesser, m, marking, &share, error))
            return false;
        net_unfire(guesser->problem->net, edges[i].transition, marking);
        guesses[i] = guess_from(
            guesser, together(together(guesser->before[m], guesser->after[m + 1]), share));
    }
    return true;
}
