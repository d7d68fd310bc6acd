#include "sim/solve/numeric/growth.h"

#include "model/base/heap.h"
#include "sim/tuning/solvers.h"

static const double APPROXIMATION_WORK = 1000;

static bool may_grow(const Core *core, double work) {
    return core->growth_work < work && core->outside && !core_is_full(core) &&
           (core->size % 64 || !deadline_passed(core->problem->deadline));
}

static bool approximate_node(Core *core, Node node, ValueSource values, Error *error) {
    Wide *approximation = &core->nodes.items[node].approximation;
    if (!wide_is_zero(*approximation) || deadline_passed(core->problem->deadline))
        return true;
    core->growth_work += APPROXIMATION_WORK + 20.0 * core->chain.net->place_count;
    return values.value(values.context, chain_marking(&core->chain, node), approximation, error);
}

bool core_approximate_exits(Core *core, ValueSource values, Error *error) {
    for (size_t i = 0; i < core->exits.count; i++)
        if (!approximate_node(core, core->exits.items[i], values, error))
            return false;
    return true;
}

typedef struct {
    Core *core;
    ValueSource values;
    Heap by_mass, by_contribution; /* a node may stand in each several times */
} Growth;

/* Close to -log2(a), and in the same order. */
static double heap_key(Wide a) {
    return wide_is_zero(a) ? INFINITY : -(double)a.exponent - a.mantissa;
}

static bool enqueue(Growth *growth, Node node, Error *error) {
    const CoreNode *waiting = &growth->core->nodes.items[node];
    if (waiting->state != STATE_OUTSIDE)
        return true;
    heap_push(&growth->by_mass, (HeapEntry){heap_key(waiting->mass), node, node});
    if (!growth->values.value)
        return true;
    if (!approximate_node(growth->core, node, growth->values, error))
        return false;
    heap_push(
        &growth->by_contribution,
        (HeapEntry){heap_key(wide_multiply(waiting->mass, waiting->approximation)), node, node});
    return true;
}

static bool take_best(Growth *growth, Error *error) {
    Core *core = growth->core;
    Heap *heap = growth->values.value && core->size % CORE_BY_MASS_EVERY ? &growth->by_contribution
                                                                         : &growth->by_mass;
    Node node = heap_pop(heap).item;
    while (core->nodes.items[node].state != STATE_OUTSIDE)
        node = heap_pop(heap).item;
    if (!core_take(core, node, error))
        return false;
    for (uint32_t i = 0; i < chain_facts(&core->chain, node)->edge_count; i++)
        if (!enqueue(growth, chain_edges(&core->chain, node)[i].target, error))
            return false;
    return true;
}

bool core_grow(Core *core, double work, ValueSource values, Error *error) {
    Growth growth = {.core = core, .values = values};
    bool sound = true;
    for (Node node = 0; sound && node < core->nodes.count; node++)
        sound = enqueue(&growth, node, error);
    while (sound && may_grow(core, work))
        sound = take_best(&growth, error);
    memory_free(growth.by_mass.items);
    memory_free(growth.by_contribution.items);
    return sound;
}
