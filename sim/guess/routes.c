#include "sim/guess/routes.h"

#include "sim/cycles.h"
#include "zones/navigator.h"

/* Past this many firings, the rest of a leg is taken to go like its last turn. */
enum { MOST_FIRINGS_OF_A_LEG = 4096 };

/* What one module, or several together, add to the guess. */
typedef struct {
    Wide value;  /* of its routes; 0 at home */
    double rate; /* of all its transitions */
    uint32_t away, failed;
} Share;

typedef struct {
    Chain chain;     /* its markings, with all other places as at home */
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
    Tokens *key, *projected, *walker;
};

RouteGuesser *route_guesser_new(const Problem *problem, const Modules *modules) {
    size_t width = problem->net->place_count;
    RouteGuesser *guesser = allocate(1, sizeof *guesser);
    *guesser = (RouteGuesser){problem,
                              modules,
                              navigator_new(problem->graph),
                              allocate(modules->count, sizeof(ModuleMemory)),
                              .before = allocate(modules->count + 1, sizeof(Share)),
                              .after = allocate(modules->count + 1, sizeof(Share)),
                              .key = allocate(width, sizeof(Tokens)),
                              .projected = allocate(width, sizeof(Tokens)),
                              .walker = allocate(width, sizeof(Tokens))};
    for (uint32_t m = 0; m < modules->count; m++) {
        const Module *module = &modules->items[m];
        guesser->memories[m].chain = chain_new(&module->net, module->target);
        guesser->memories[m].seen = markings_new(module->place_count);
    }
    return guesser;
}

void route_guesser_free(RouteGuesser *guesser) {
    if (!guesser)
        return;
    for (uint32_t m = 0; m < guesser->modules->count; m++) {
        chain_free(&guesser->memories[m].chain);
        markings_free(&guesser->memories[m].seen);
        free(guesser->memories[m].shares.items);
        search_free(guesser->memories[m].search);
    }
    navigator_free(guesser->navigator);
    void *arrays[] = {guesser->memories,  guesser->before, guesser->after, guesser->key,
                      guesser->projected, guesser->walker, guesser};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        free(arrays[i]);
}

/* Moves `node` on by `transition`, and multiplies `chance` by the probability of that. A cycle is
 * left by its exits with their own probabilities, and a firing within it is certain to come. */
static bool take(RouteGuesser *guesser, Chain *chain, Node *node, uint32_t transition, Wide *chance,
                 Error *error) {
    if (!chain_expand_past_cycles(chain, *node, error))
        return false;
    NodeFacts facts = *chain_facts(chain, *node);
    const Edge *edges = chain_edges(chain, *node);
    double probability = 0;
    uint32_t found = 0;
    for (uint32_t i = 0; i < facts.edge_count; i++)
        if (edges[i].transition == transition) {
            probability += edges[i].probability;
            found = i;
        }
    if (!facts.in_cycle) {
        *chance = wide_times(*chance, probability);
        return probability == 0 || chain_follow(chain, *node, found, node, error);
    }
    memcpy(guesser->walker, chain_marking(chain, *node), chain->net->place_count * sizeof(Tokens));
    if (!transition_allowed(&chain->net->transitions[transition], guesser->walker)) {
        *chance = WIDE_ZERO;
        return true;
    }
    *chance = wide_times(*chance, probability > 0 ? probability : 1);
    if (!net_fire(chain->net, transition, guesser->walker, error))
        return false;
    *node = chain_node(chain, guesser->walker);
    return true;
}

/* `numbers` turns the legs' transitions into the chain's, or is NULL. */
static bool follow(RouteGuesser *guesser, Chain *chain, Node node, Itinerary itinerary,
                   const uint32_t *numbers, Wide *chance, Error *error) {
    *chance = WIDE_ONE;
    for (const Leg *leg = itinerary.legs; leg < itinerary.legs + itinerary.count; leg++)
        for (int64_t turn = 1; turn <= leg->times; turn++) {
            Wide before = *chance;
            for (uint32_t i = 0; i < leg->length; i++) {
                uint32_t transition = numbers ? numbers[leg->transitions[i]] : leg->transitions[i];
                if (!take(guesser, chain, &node, transition, chance, error))
                    return false;
                if (wide_is_zero(*chance) || chain_facts(chain, node)->in_goal)
                    return true;
            }
            if (turn * leg->length < MOST_FIRINGS_OF_A_LEG)
                continue;
            double left = (double)(leg->times - turn);
            *chance =
                wide_multiply(*chance, wide_exp(left * wide_log(wide_divide(*chance, before))));
            return true;
        }
    return true;
}

static bool stays_within(const Modules *modules, uint32_t m, Itinerary itinerary) {
    for (uint32_t l = 0; l < itinerary.count; l++)
        for (uint32_t i = 0; i < itinerary.legs[l].length; i++)
            if (modules->of_transition[itinerary.legs[l].transitions[i]] != m)
                return false;
    return true;
}

/* For where no route of the module holds: those of another may have covered them all. */
static bool value_by_search(RouteGuesser *guesser, uint32_t m, Node node, Wide *value,
                            Error *error) {
    enum { WORK = 100000 };
    ModuleMemory *memory = &guesser->memories[m];
    const Module *module = &guesser->modules->items[m];
    if (!memory->search)
        memory->search = search_new(&module->net, module->target);
    uint64_t effort = search_firings_for(memory->search, WORK);
    Finding finding = search_from(memory->search, guesser->projected, INFINITE_DISTANCE,
                                  (SearchEffort){effort, effort / 8 + 1});
    if (finding.itinerary.count)
        return follow(guesser, &memory->chain, node, finding.itinerary, NULL, value, error);
    if (finding.distance != INFINITE_DISTANCE)
        *value = wide_exp((double)finding.distance * log(module->net.eps));
    return true;
}

static bool value_of_routes(RouteGuesser *guesser, uint32_t m, Node node, Wide *value,
                            Error *error) {
    const Module *module = &guesser->modules->items[m];
    size_t count = 0;
    const Itinerary *itineraries =
        navigator_itineraries(guesser->navigator, guesser->projected, &count);
    for (size_t i = 0; i < count; i++) {
        Wide chance = WIDE_ZERO;
        if (stays_within(guesser->modules, m, itineraries[i]) &&
            !follow(guesser, &guesser->memories[m].chain, node, itineraries[i],
                    guesser->modules->local_number, &chance, error))
            return false;
        *value = wide_add(*value, chance);
    }
    if (!wide_is_zero(*value) || module->target.goal->constant ||
        navigator_distance(guesser->navigator, guesser->projected) == INFINITE_DISTANCE)
        return true;
    return value_by_search(guesser, m, node, value, error);
}

static bool work_out_share(RouteGuesser *guesser, uint32_t m, Share *share, Error *error) {
    const Module *module = &guesser->modules->items[m];
    Chain *chain = &guesser->memories[m].chain;
    const Problem *problem = guesser->problem;
    memcpy(guesser->projected, problem->home ? problem->home : problem->start,
           problem->net->place_count * sizeof(Tokens));
    for (uint32_t i = 0; i < module->place_count; i++)
        guesser->projected[module->places[i]] = guesser->key[i];
    Node node = chain_node(chain, guesser->projected);
    NodeFacts facts = *chain_facts(chain, node);
    *share = (Share){.away = !facts.in_taboo, .failed = facts.in_goal};
    if (facts.in_goal || (facts.in_taboo && guesser->modules->count == 1))
        return true;
    if (!chain_expand(chain, node, error))
        return false;
    share->rate = chain_facts(chain, node)->rate;
    return facts.in_taboo || value_of_routes(guesser, m, node, &share->value, error);
}

static size_t memory_bytes(const ModuleMemory *memory) {
    return chain_bytes(&memory->chain) + markings_bytes(&memory->seen) +
           memory->shares.count * sizeof(Share);
}

static void forget_if_full(RouteGuesser *guesser) {
    const Settings *settings = guesser->problem->settings;
    if (guesser->bytes < settings->memory / 4 / settings->threads)
        return;
    for (uint32_t m = 0; m < guesser->modules->count; m++) {
        chain_clear(&guesser->memories[m].chain);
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
        Wide value = share.failed ? WIDE_ONE : share.value;
        guesser->fresh = wide_add(guesser->fresh, wide_times(value, firings[i].rate));
        net_unfire(net, transition, marking);
    }
    free(marking);
    free(firings);
    guesser->fresh_known = true;
    return sound;
}

/* While any module is away, another may start to fail: for about as long as one firing takes. */
static Wide guess_from(const RouteGuesser *guesser, Share all) {
    if (all.failed)
        return WIDE_ONE;
    if (!all.away || all.rate == 0)
        return WIDE_ZERO;
    return wide_min(wide_add(all.value, wide_divide(guesser->fresh, wide(all.rate))), WIDE_ONE);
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
