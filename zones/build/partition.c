#include "zones/build/partition.h"

#include "zones/polyhedra/simplify.h"

static void add_zones(Oracle *oracle, Zones *zones, ZoneKind kind, Cells cells,
                      const Route *route) {
    Space *space = oracle->space;
    cells = cells_coalesce(oracle, cells);
    for (size_t i = 0; i < cells.count && !space->stop; i++)
        ARRAY_PUSH(*zones, (Zone){kind, cell_keep(space, cells.items[i]), route});
}

/* The markings of `cells` outside `taken`, as disjoint cells. `cells` are then taken too. */
static Cells take_uncovered(Oracle *oracle, Cells cells, Cells *taken) {
    Space *space = oracle->space;
    Cells uncovered = {0};
    for (size_t i = 0; i < cells.count && !space->stop; i++) {
        Arena outer = space_begin_job(space);
        Cells fresh = cell_subtract(oracle, cells.items[i], *taken);
        for (size_t j = 0; j < fresh.count; j++)
            fresh.items[j].constraints = arena_copy(&outer, fresh.items[j].constraints,
                                                    fresh.items[j].count, sizeof(Constraint));
        fresh.items = arena_copy(&outer, fresh.items, fresh.count, sizeof(Cell));
        space_end_job(space, outer);
        cells_add_all(space, &uncovered, fresh);
        cells_add(space, taken, cells.items[i]);
    }
    return uncovered;
}

Zones partition_by_target(Oracle *oracle, const LinearNet *linear) {
    Zones zones = {0};
    if (linear->target_known) {
        Cells taken = {0};
        add_zones(oracle, &zones, ZONE_GOAL, take_uncovered(oracle, linear->goal, &taken), NULL);
        add_zones(oracle, &zones, ZONE_TABOO, take_uncovered(oracle, linear->taboo, &taken), NULL);
        add_zones(oracle, &zones, ZONE_OPEN, cell_subtract(oracle, linear->frame, taken), NULL);
    }
    if (!linear->target_known || oracle->space->stop) {
        zones.count = 0;
        ARRAY_PUSH(zones, (Zone){ZONE_OPEN, linear->frame, NULL});
    }
    arena_release(&oracle->space->scratch);
    return zones;
}

/* Where no route is cheaper than this one, and no earlier one as cheap. The goal's own routes come
 * first and cost nothing, so this lies outside the goal. */
static Cells where_cheapest(Oracle *oracle, const Routes *routes, size_t index) {
    Space *space = oracle->space;
    const Route *route = routes->items[index];
    Cells holes = {0};
    for (size_t i = 0; i < routes->count && !space->stop; i++) {
        const Route *other = routes->items[i];
        Cell hole = other->cell;
        if (i != index &&
            (!other->region || route_dominated_in(space, route, other, i > index, &hole)))
            cells_add(space, &holes, hole);
    }
    return cell_subtract(oracle, route->cell, holes);
}

void partition_by_routes(Oracle *oracle, const Routes *routes, Zones *zones) {
    Space *space = oracle->space;
    Zones cut = {0};
    for (size_t i = 0; i < zones->count; i++)
        if (zones->items[i].kind != ZONE_OPEN)
            ARRAY_PUSH(cut, zones->items[i]);
    for (size_t i = 0; i < routes->count && !space->stop; i++) {
        if (routes->items[i]->region)
            add_zones(oracle, &cut, ZONE_LIVE, where_cheapest(oracle, routes, i), routes->items[i]);
        arena_release(&space->scratch);
    }
    Cells open = {0}, reached = {0};
    for (size_t i = 0; i < zones->count; i++)
        if (zones->items[i].kind == ZONE_OPEN)
            cells_add(space, &open, zones->items[i].cell);
    for (size_t i = 0; i < routes->count; i++)
        cells_add(space, &reached, routes->items[i]->cell);
    add_zones(oracle, &cut, ZONE_DEAD, cells_subtract(oracle, open, reached), NULL);
    arena_release(&space->scratch);
    memory_free(space->stop ? cut.items : zones->items);
    if (!space->stop)
        *zones = cut;
}
