#include "zones/query/route_table.h"

#include "zones/build/contents.h"

#include <string.h>

/* A constraint on values[slot]. */
typedef struct {
    Constraint constraint;
    uint32_t slot;
} Test;

typedef struct {
    const Route *route;
    int64_t scale, constant, denominator; /* the cost, from values[slot] */
    uint32_t slot;
    uint32_t test_count;
    size_t first_test;
} Entry;

struct RouteTable {
    const ZoneGraph *graph;
    ARRAY(Vector) forms; /* one for each slot; slot 0 is the form 0 */
    int64_t *values;
    ARRAY(Test) tests;
    ARRAY(Entry) entries; /* the routes, then the alternatives */
    uint64_t effort;
    Tokens *moved;
};

static uint32_t slot_for(RouteTable *table, uint32_t *slots, const Form *form) {
    if (!form)
        return 0;
    if (!slots[form->id]) {
        slots[form->id] = (uint32_t)table->forms.count;
        ARRAY_PUSH(table->forms, form->vector);
        table->effort += form->vector.count;
    }
    return slots[form->id];
}

static void add_entries(RouteTable *table, uint32_t *slots, const Routes *routes) {
    for (size_t i = 0; i < routes->count; i++) {
        const Route *route = routes->items[i];
        Affine cost = route->cost.numerator;
        Entry entry = {route,
                       cost.scale,
                       cost.constant,
                       route->cost.denominator,
                       slot_for(table, slots, cost.form),
                       route->cell.count,
                       table->tests.count};
        ARRAY_PUSH(table->entries, entry);
        for (uint32_t j = 0; j < route->cell.count; j++) {
            Constraint constraint = route->cell.constraints[j];
            Test test = {constraint, slot_for(table, slots, constraint.form)};
            ARRAY_PUSH(table->tests, test);
        }
    }
}

RouteTable *route_table_new(const ZoneGraph *graph) {
    RouteTable *table = memory_allocate(1, sizeof *table);
    uint32_t *slots = memory_allocate(graph->space.form_count, sizeof *slots);
    table->graph = graph;
    ARRAY_PUSH(table->forms, (Vector){0});
    add_entries(table, slots, &graph->closure.routes);
    table->effort += table->entries.count + table->tests.count;
    add_entries(table, slots, &graph->closure.alternatives);
    memory_free(slots);
    table->values = memory_allocate(table->forms.count, sizeof(int64_t));
    table->moved = memory_allocate(graph->built->place_count, sizeof(Tokens));
    return table;
}

void route_table_free(RouteTable *table) {
    memory_free(table->forms.items);
    memory_free(table->values);
    memory_free(table->tests.items);
    memory_free(table->entries.items);
    memory_free(table->moved);
    memory_free(table);
}

uint64_t route_table_effort(const RouteTable *table) {
    return table->effort;
}

static void compute_forms(RouteTable *table, const Tokens *marking) {
    for (size_t i = 1; i < table->forms.count; i++) {
        Vector form = table->forms.items[i];
        table->values[i] =
            form.count == 1 ? marking[form.terms[0].place] : vector_value(form, marking);
    }
}

static inline bool entry_holds(const RouteTable *table, const Entry *entry) {
    for (uint32_t i = 0; i < entry->test_count; i++) {
        const Test *test = &table->tests.items[entry->first_test + i];
        if (!constraint_admits(&test->constraint, table->values[test->slot]))
            return false;
    }
    return true;
}

static inline int64_t entry_cost(const RouteTable *table, const Entry *entry) {
    int64_t numerator = entry->scale * table->values[entry->slot] + entry->constant;
    return entry->denominator == 1 ? numerator : numerator / entry->denominator;
}

int64_t route_table_cost(RouteTable *table, const Tokens *marking) {
    const ZoneGraph *graph = table->graph;
    compute_forms(table, marking);
    int64_t best = INFINITE_DISTANCE;
    for (size_t i = 0; i < graph->closure.routes.count && best > 0; i++) {
        const Entry *entry = &table->entries.items[i];
        int64_t cost = entry_cost(table, entry);
        if (cost < best && entry_holds(table, entry))
            best = cost;
    }
    return best;
}

/* False, and no move, if a place would overflow. */
static bool move(Tokens *marking, Vector effect, int64_t times) {
    for (uint32_t i = 0; i < effect.count; i++)
        if (times > MAX_TOKENS ||
            marking[effect.terms[i].place] + times * effect.terms[i].coefficient > MAX_TOKENS)
            return false;
    for (uint32_t i = 0; i < effect.count; i++)
        marking[effect.terms[i].place] += (Tokens)(times * effect.terms[i].coefficient);
    return true;
}

static bool add_legs(RouteTable *table, const Route *route, const Tokens *marking,
                     Itineraries *list) {
    if (route->steps > 1)
        marking = memcpy(table->moved, marking, table->graph->built->place_count * sizeof *marking);
    for (; route->region; route = route->next) {
        const Region *region = route->region;
        int64_t times = quotient_value(route->times, marking);
        itineraries_add_leg(list, (Leg){region->transitions, region->length, times});
        if (route->steps > 1 && !move(table->moved, region->effect, times))
            return false;
    }
    return true;
}

void route_table_list(RouteTable *table, const Tokens *marking, Itineraries *list) {
    compute_forms(table, marking);
    for (size_t i = 0; i < table->entries.count; i++) {
        const Entry *entry = &table->entries.items[i];
        if (entry->route->region && entry_holds(table, entry))
            itineraries_end(list, add_legs(table, entry->route, marking, list),
                            entry_cost(table, entry), 0);
    }
}
