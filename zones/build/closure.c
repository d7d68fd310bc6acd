#include "zones/build/closure.h"

#include "zones/build/cycles.h"
#include "zones/polyhedra/simplify.h"

typedef struct {
    Oracle *oracle;
    const LinearNet *linear;
    Regions regions; /* those of the net, and then the cycles */
    Routes routes;   /* the dominated ones too */
    Routes dropped;  /* of one step, and covered when they were offered */
} ClosureSearch;

static Route *keep(Space *space, Route route) {
    Vector *marking = &route.witness.marking;
    route.cell = cell_keep(space, route.cell);
    marking->count = route.witness.known ? marking->count : 0;
    marking->terms = arena_copy(&space->kept, marking->terms, marking->count, sizeof(Term));
    return arena_copy(&space->kept, &route, 1, sizeof route);
}

/* Whether the kept routes, or just those that end in the same cell of the goal, dominate the
 * candidate. */
static bool is_covered(ClosureSearch *search, Route *candidate, bool same_goal_only) {
    Space *space = search->oracle->space;
    Cells holes = {0};
    for (size_t i = 0; i < search->routes.count && space_spend(space, 2); i++) {
        const Route *other = search->routes.items[i];
        Cell hole;
        if (!other->dominated && (!same_goal_only || other->goal_cell == candidate->goal_cell) &&
            route_dominated_in(space, candidate, other, 0, &hole))
            cells_add(space, &holes, hole);
    }
    return cell_covered(search->oracle, candidate->cell, holes, &candidate->witness);
}

static bool covers(Oracle *oracle, const Route *newer, const Route *older) {
    Space *space = oracle->space;
    Vector marking = older->witness.marking;
    if (older->witness.known &&
        (!cell_holds_at(space, newer->cell, marking) ||
         quotient_at(newer->cost, marking) > quotient_at(older->cost, marking)))
        return false;
    Cell hole;
    return route_dominated_in(space, older, newer, 0, &hole) &&
           cell_covered(oracle, older->cell, cells_of(space, hole), NULL);
}

static void consider(ClosureSearch *search, Route candidate) {
    Oracle *oracle = search->oracle;
    Space *space = oracle->space;
    if (oracle_proves_empty(oracle, candidate.cell))
        return;
    if ((search->linear->goal.count > 1 && is_covered(search, &candidate, true)) ||
        is_covered(search, &candidate, false)) {
        if (candidate.steps == 1)
            ARRAY_PUSH(search->dropped, keep(space, candidate));
        return;
    }
    candidate.cell = cell_simplify(oracle, candidate.cell);
    if (space->stop)
        return;
    for (size_t i = 0; i < search->routes.count && space_spend(space, 4); i++) {
        Route *older = search->routes.items[i];
        if (older->region && !older->dominated)
            older->dominated = covers(oracle, &candidate, older);
    }
    ARRAY_PUSH(search->routes, keep(space, candidate));
}

static void offer(void *context, Route candidate) {
    ClosureSearch *search = context;
    Space *space = search->oracle->space;
    Arena outer = space_begin_job(space);
    consider(search, candidate);
    space_end_job(space, outer);
}

static void extend_by(ClosureSearch *search, const Route *route, size_t first_region) {
    Space *space = search->oracle->space;
    for (size_t i = first_region;
         i < search->regions.count && !route->dominated && space_spend(space, 8); i++) {
        route_extend(space, route, search->regions.items[i], offer, search);
        arena_release(&space->scratch);
    }
}

/* A new cycle is offered to the routes that were extended before it was known. */
static void extend_all(ClosureSearch *search) {
    Space *space = search->oracle->space;
    for (size_t i = 0; i < search->routes.count && !space->stop; i++) {
        const Route *route = search->routes.items[i];
        size_t known = search->regions.count;
        if (!route->dominated)
            cycles_learn(search->oracle, route, &search->regions);
        for (size_t j = 0; j < i && known < search->regions.count; j++)
            extend_by(search, search->routes.items[j], known);
        extend_by(search, route, 0);
    }
}

static void add_same_firings(Space *space, Cells *holes, const Routes *routes, const Route *route) {
    for (size_t i = 0; i < routes->count && space_spend(space, 2); i++) {
        const Route *other = routes->items[i];
        if (other->next == route->next && other->region->transitions == route->region->transitions)
            cells_add(space, holes, other->cell);
    }
}

/* A single step into a cell of the goal stops as soon as it can. So two such routes by the same
 * transitions have the same firings wherever both hold. */
static void keep_if_alternative(Oracle *oracle, Closure *closure, Route *route) {
    Space *space = oracle->space;
    Cells holes = cells_of(space, route->next->cell);
    add_same_firings(space, &holes, &closure->routes, route);
    add_same_firings(space, &holes, &closure->alternatives, route);
    if (!cell_covered(oracle, route->cell, holes, NULL) && !space->stop)
        ARRAY_PUSH(closure->alternatives, route);
    arena_release(&space->scratch);
}

Closure closure_find(Oracle *oracle, const LinearNet *linear) {
    ClosureSearch search = {.oracle = oracle, .linear = linear};
    for (size_t i = 0; linear->target_known && i < linear->goal.count; i++) {
        Route goal = {.cell = linear->goal.items[i],
                      .cost = {.denominator = 1},
                      .times = {.denominator = 1},
                      .goal_cell = (uint32_t)i};
        ARRAY_PUSH(search.routes, keep(oracle->space, goal));
    }
    for (size_t i = 0; i < linear->region_count; i++)
        ARRAY_PUSH(search.regions, &linear->regions[i]);
    extend_all(&search);
    Closure closure = {.finished = !oracle->space->stop};
    for (size_t i = 0; i < search.routes.count; i++) {
        Route *route = search.routes.items[i];
        if (!route->dominated)
            ARRAY_PUSH(closure.routes, route);
        else if (route->steps == 1)
            ARRAY_PUSH(search.dropped, route);
    }
    for (size_t i = 0; i < search.dropped.count && !oracle->space->stop; i++)
        keep_if_alternative(oracle, &closure, search.dropped.items[i]);
    memory_free(search.regions.items);
    memory_free(search.routes.items);
    memory_free(search.dropped.items);
    return closure;
}

void closure_free(Closure *closure) {
    memory_free(closure->routes.items);
    memory_free(closure->alternatives.items);
}
