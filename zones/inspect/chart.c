#include "zones/inspect/chart.h"

#include "model/base/tuning.h"
#include "zones/build/contents.h"
#include "zones/polyhedra/simplify.h"

/* A constraint that the step does not touch, and that fails before it, fails after it. */
static bool misses_by_bounds(Space *space, const Zone *from, Cell target) {
    if (cells_disjoint_by_bounds(space, target, from->route->next->cell))
        return true;
    for (uint32_t i = target.count; i-- > 0;) {
        Constraint constraint = target.constraints[i];
        if (vector_dot(constraint.form->vector, from->route->region->effect) == 0 &&
            cell_decides(space, from->cell, constraint) == HOLDS_NOWHERE)
            return true;
    }
    return false;
}

static bool leads_to(Oracle *oracle, const Zone *from, const Zone *to) {
    Space *space = oracle->space;
    if (!from->route->region)
        return to->kind == ZONE_GOAL;
    if ((to->kind != ZONE_GOAL && to->kind != ZONE_LIVE) || misses_by_bounds(space, from, to->cell))
        return false;
    Draft draft = {0};
    for (uint32_t i = 0; i < to->cell.count; i++)
        draft_add_after(space, &draft, to->cell.constraints[i], from->route->times,
                        from->route->region->effect);
    Cell source;
    return cell_restrict(space, from->cell, draft, &source) &&
           !oracle_proves_empty(oracle, source) && !space->stop;
}

static void add_arcs(Oracle *oracle, const Zones *zones, Chart *chart) {
    for (size_t from = 0; from < zones->count; from++) {
        if (zones->items[from].kind != ZONE_LIVE)
            continue;
        for (size_t to = 0; to < zones->count && space_spend(oracle->space, 4); to++) {
            if (leads_to(oracle, &zones->items[from], &zones->items[to]))
                ARRAY_PUSH(chart->arcs, (ChartArc){from, to});
            arena_release(&oracle->space->scratch);
        }
    }
}

static void simplify(Oracle *oracle, ChartZone *zone) {
    Space *space = oracle->space;
    Cell cell = cell_simplify(oracle, zone->cell);
    Quotient reduced = {cell_reduce(space, cell, zone->distance.numerator),
                        zone->distance.denominator};
    reduced = quotient_add(space, (Quotient){.denominator = 1}, 1, 1, reduced);
    if (!space->stop) {
        zone->cell = cell_keep(space, cell);
        zone->distance = reduced;
    }
    arena_release(&space->scratch);
}

static ChartZone as_built(Zone zone) {
    if (!zone.route)
        return (ChartZone){zone.kind, zone.cell, {.denominator = 1}, NULL};
    return (ChartZone){zone.kind, zone.cell, zone.route->cost, zone.route->region};
}

static void renew_budget(Space *space, ZoneOptions options) {
    space->deadline = options.deadline;
    space_allow(space, options.budget, fmax(options.budget, ZONE_LEAST_BUDGET));
}

Chart chart_new(ZoneGraph *graph, ZoneOptions options) {
    Space *space = &graph->space;
    Oracle oracle = oracle_new(space);
    Chart chart = {0};
    renew_budget(space, options);
    add_arcs(&oracle, &graph->zones, &chart);
    chart.all_arcs = !space->stop || graph->summary.live_zones == 0;
    renew_budget(space, options);
    for (size_t i = 0; i < graph->zones.count; i++) {
        ChartZone zone = as_built(graph->zones.items[i]);
        if (!space->stop)
            simplify(&oracle, &zone);
        ARRAY_PUSH(chart.zones, zone);
    }
    chart.simplified = !space->stop;
    oracle_free(&oracle);
    return chart;
}

ChartZone chart_zone(ZoneGraph *graph, size_t zone, ZoneOptions options) {
    Oracle oracle = oracle_new(&graph->space);
    ChartZone shown = as_built(graph->zones.items[zone]);
    renew_budget(&graph->space, options);
    simplify(&oracle, &shown);
    oracle_free(&oracle);
    return shown;
}

void chart_free(Chart *chart) {
    memory_free(chart->zones.items);
    memory_free(chart->arcs.items);
}
