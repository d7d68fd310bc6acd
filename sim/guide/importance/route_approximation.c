#include "sim/guide/importance/route_approximation.h"

#include "sim/tuning/samplers.h"
#include "zones/query/navigator.h"

/* What one module, or several together, add to the approximation. */
typedef struct {
    Wide value;  /* of its routes; 0 in the regeneration state */
    double rate; /* of all its transitions */
    uint32_t away, failed;
} Contribution;

typedef struct {
    RouteEvaluator evaluator;
    MarkingSet seen; /* its own places only */
    ARRAY(Contribution) contributions;
    Search *search;
} ModuleCache;

struct RouteApproximator {
    const Problem *problem;
    const Modules *modules;
    Navigator *navigator;
    ModuleCache *caches;
    size_t bytes;
    Wide failure_rate; /* the rate of failing from the regeneration state */
    bool failure_rate_known;
    Contribution *before, *after; /* sums over the modules before and after each */
    Tokens *key;                  /* a module's own places */
    Tokens *projected;            /* the same, with all others as in the regeneration state */
};

RouteApproximator *route_approximator_new(const Problem *problem, const Modules *modules,
                                          RouteTerms terms) {
    size_t width = problem->net->place_count;
    RouteApproximator *approximator = memory_allocate(1, sizeof *approximator);
    *approximator =
        (RouteApproximator){problem,
                            modules,
                            problem_navigator(problem, problem->graph),
                            memory_allocate(modules->count, sizeof(ModuleCache)),
                            .before = memory_allocate(modules->count + 1, sizeof(Contribution)),
                            .after = memory_allocate(modules->count + 1, sizeof(Contribution)),
                            .key = memory_allocate(width, sizeof(Tokens)),
                            .projected = memory_allocate(width, sizeof(Tokens))};
    for (uint32_t m = 0; m < modules->count; m++) {
        const Module *module = &modules->items[m];
        approximator->caches[m].evaluator = route_evaluator_new(module, terms);
        approximator->caches[m].evaluator.chain.deadline = problem->deadline;
        approximator->caches[m].seen = markings_new(module->place_count);
    }
    return approximator;
}

void route_approximator_free(RouteApproximator *approximator) {
    if (!approximator)
        return;
    for (uint32_t m = 0; m < approximator->modules->count; m++) {
        route_evaluator_free(&approximator->caches[m].evaluator);
        markings_free(&approximator->caches[m].seen);
        memory_free(approximator->caches[m].contributions.items);
        search_free(approximator->caches[m].search);
    }
    navigator_free(approximator->navigator);
    void *arrays[] = {approximator->caches, approximator->before,    approximator->after,
                      approximator->key,    approximator->projected, approximator};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
}

static bool stays_within(const Modules *modules, uint32_t m, Itinerary itinerary) {
    for (uint32_t l = 0; l < itinerary.count; l++)
        for (uint32_t i = 0; i < itinerary.legs[l].length; i++)
            if (modules->of_transition[itinerary.legs[l].transitions[i]] != m)
                return false;
    return true;
}

/* For where no route of the module holds: those of another may have covered them all. */
static bool value_by_search(RouteApproximator *approximator, uint32_t m, Wide *value,
                            Error *error) {
    ModuleCache *cache = &approximator->caches[m];
    const Module *module = &approximator->modules->items[m];
    if (!cache->search)
        cache->search = search_new(&module->net, module->target);
    uint64_t effort = search_firings_for(cache->search, ROUTE_SEARCH_WORK);
    SearchResult searched =
        search_from(cache->search, approximator->projected, INFINITE_DISTANCE,
                    (SearchEffort){effort, effort / ROUTE_SEARCH_DIJKSTRA_DIVISOR + 1});
    deadline_spend(approximator->problem->deadline, search_work(cache->search, searched));
    if (searched.itinerary.count)
        return route_evaluator_probability(&cache->evaluator, approximator->projected,
                                           searched.itinerary, NULL, ROUTE_LEG_FIRINGS, value,
                                           error);
    if (searched.distance != INFINITE_DISTANCE)
        *value = wide_exp((double)searched.distance * log(module->net.eps));
    return true;
}

static bool add_route(RouteApproximator *approximator, uint32_t m, Itinerary itinerary,
                      bool costlier, Wide *value, Error *error) {
    RouteEvaluator *evaluator = &approximator->caches[m].evaluator;
    const uint32_t *numbers = approximator->modules->local_number;
    Wide probability = WIDE_ZERO;
    bool extrapolated = costlier && itinerary.count == 1 && evaluator->terms.usual_exit_rate == 0;
    if (extrapolated && !route_evaluator_probability(evaluator, approximator->projected, itinerary,
                                                     numbers, 1, &probability, error))
        return false;
    if (!(extrapolated && wide_less(probability, wide_times(*value, ROUTE_MINOR_SHARE))) &&
        !route_evaluator_probability(evaluator, approximator->projected, itinerary, numbers,
                                     ROUTE_LEG_FIRINGS, &probability, error))
        return false;
    *value = wide_add(*value, probability);
    return true;
}

static bool value_of_routes(RouteApproximator *approximator, uint32_t m, Wide *value,
                            Error *error) {
    size_t count = 0;
    const Itinerary *itineraries =
        navigator_itineraries(approximator->navigator, approximator->projected, &count);
    int64_t least = INFINITE_DISTANCE;
    for (size_t i = 0; i < count; i++)
        if (itineraries[i].cost < least && stays_within(approximator->modules, m, itineraries[i]))
            least = itineraries[i].cost;
    for (unsigned costlier = 0; costlier < 2; costlier++)
        for (size_t i = 0; i < count; i++)
            if ((itineraries[i].cost > least) == costlier &&
                stays_within(approximator->modules, m, itineraries[i]) &&
                !add_route(approximator, m, itineraries[i], costlier, value, error))
                return false;
    if (!wide_is_zero(*value) || approximator->modules->items[m].target.goal->constant ||
        navigator_distance(approximator->navigator, approximator->projected) == INFINITE_DISTANCE)
        return true;
    return value_by_search(approximator, m, value, error);
}

static bool compute_contribution(RouteApproximator *approximator, uint32_t m,
                                 Contribution *contribution, Error *error) {
    const Module *module = &approximator->modules->items[m];
    const Problem *problem = approximator->problem;
    memcpy(approximator->projected,
           problem->regeneration_state ? problem->regeneration_state : problem->start,
           problem->net->place_count * sizeof(Tokens));
    for (uint32_t i = 0; i < module->place_count; i++)
        approximator->projected[module->places[i]] = approximator->key[i];
    bool failed = expr_holds(module->target.goal, approximator->projected);
    *contribution =
        (Contribution){.away = failed || !expr_holds(module->target.taboo, approximator->projected),
                       .failed = failed};
    if (failed)
        contribution->value = wide(
            route_evaluator_end_value(&approximator->caches[m].evaluator, approximator->projected));
    if (failed || (!contribution->away && approximator->modules->count == 1))
        return true;
    Firing *firings = approximator->caches[m].evaluator.chain.firings;
    uint32_t count = 0;
    if (!net_firings(&module->net, approximator->projected, firings, &count, error))
        return false;
    for (uint32_t i = 0; i < count; i++)
        contribution->rate += firings[i].rate;
    return !contribution->away || value_of_routes(approximator, m, &contribution->value, error);
}

static size_t cache_bytes(const ModuleCache *cache) {
    return chain_bytes(&cache->evaluator.chain) + markings_bytes(&cache->seen) +
           cache->contributions.count * sizeof(Contribution);
}

static void forget_if_full(RouteApproximator *approximator) {
    const Settings *settings = approximator->problem->settings;
    if (approximator->bytes < settings->memory / CACHE_MEMORY_DIVISOR / settings->threads)
        return;
    for (uint32_t m = 0; m < approximator->modules->count; m++) {
        chain_clear(&approximator->caches[m].evaluator.chain);
        markings_clear(&approximator->caches[m].seen);
        approximator->caches[m].contributions.count = 0;
    }
    approximator->bytes = 0;
}

static bool contribution_of(RouteApproximator *approximator, uint32_t m, const Tokens *marking,
                            Contribution *contribution, Error *error) {
    const Module *module = &approximator->modules->items[m];
    ModuleCache *cache = &approximator->caches[m];
    for (uint32_t i = 0; i < module->place_count; i++)
        approximator->key[i] = marking[module->places[i]];
    deadline_spend(approximator->problem->deadline, 20 + 2.0 * module->place_count);
    uint32_t number = markings_find(&cache->seen, approximator->key);
    if (number != NO_MARKING) {
        *contribution = cache->contributions.items[number];
        return true;
    }
    if (!problem_goes_on(approximator->problem, error))
        return false;
    forget_if_full(approximator);
    size_t bytes = cache_bytes(cache);
    if (!compute_contribution(approximator, m, contribution, error))
        return false;
    markings_add(&cache->seen, approximator->key);
    ARRAY_PUSH(cache->contributions, *contribution);
    approximator->bytes += cache_bytes(cache) - bytes;
    return true;
}

static Contribution contribution_sum(Contribution a, Contribution b) {
    return (Contribution){wide_add(a.value, b.value), a.rate + b.rate, a.away + b.away,
                          a.failed + b.failed};
}

static bool find_failure_rate(RouteApproximator *approximator, Error *error) {
    Effect effect;
    const Net *net = approximator->problem->net;
    Tokens *marking = memory_duplicate(approximator->problem->regeneration_state, net->place_count,
                                       sizeof *marking);
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);
    uint32_t count = 0;
    bool sound = net_firings(net, marking, firings, &count, error);
    for (uint32_t i = 0; sound && i < count; i++) {
        uint32_t transition = firings[i].transition;
        Contribution contribution = {0};
        sound = net_fire_reversibly(net, transition, marking, &effect, error) &&
                contribution_of(approximator, approximator->modules->of_transition[transition],
                                marking, &contribution, error);
        approximator->failure_rate =
            wide_add(approximator->failure_rate, wide_times(contribution.value, firings[i].rate));
        net_unfire(effect.arcs, marking);
    }
    memory_free(marking);
    memory_free(firings);
    approximator->failure_rate_known = true;
    return sound;
}

/* While any module is away from the regeneration state, another may start to fail, for about as
 * long as one firing takes. */
static Wide value_from(const RouteApproximator *approximator, Contribution all) {
    RouteTerms terms = approximator->caches->evaluator.terms;
    if (!all.failed && (!all.away || all.rate == 0))
        return WIDE_ZERO;
    Wide approximation =
        all.failed ? all.value
                   : wide_add(all.value, wide_divide(approximator->failure_rate,
                                                     wide(all.rate + terms.horizon_rate)));
    return terms.usual_exit_rate > 0 ? approximation : wide_min(approximation, WIDE_ONE);
}

/* Leaves each module's contribution in `after`, and the sum of those before it in `before`. */
static bool add_up_contributions(RouteApproximator *approximator, const Tokens *marking,
                                 Error *error) {
    if (approximator->modules->count > 1 && !approximator->failure_rate_known &&
        !find_failure_rate(approximator, error))
        return false;
    for (uint32_t m = 0; m < approximator->modules->count; m++) {
        if (!contribution_of(approximator, m, marking, &approximator->after[m], error))
            return false;
        approximator->before[m + 1] =
            contribution_sum(approximator->before[m], approximator->after[m]);
    }
    return true;
}

bool route_approximator_value(RouteApproximator *approximator, const Tokens *marking,
                              Wide *approximation, Error *error) {
    if (!add_up_contributions(approximator, marking, error))
        return false;
    *approximation = value_from(approximator, approximator->before[approximator->modules->count]);
    return true;
}

bool route_approximator_after(RouteApproximator *approximator, Tokens *marking, const Edge *edges,
                              uint32_t count, Wide *approximations, Error *error) {
    Effect effect;
    if (!add_up_contributions(approximator, marking, error))
        return false;
    for (uint32_t m = approximator->modules->count; m-- > 0;)
        approximator->after[m] =
            contribution_sum(approximator->after[m], approximator->after[m + 1]);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t m = approximator->modules->of_transition[edges[i].transition];
        Contribution contribution;
        if (!net_fire_reversibly(approximator->problem->net, edges[i].transition, marking, &effect,
                                 error) ||
            !contribution_of(approximator, m, marking, &contribution, error))
            return false;
        net_unfire(effect.arcs, marking);
        approximations[i] = value_from(
            approximator,
            contribution_sum(contribution_sum(approximator->before[m], approximator->after[m + 1]),
                             contribution));
    }
    return true;
}
