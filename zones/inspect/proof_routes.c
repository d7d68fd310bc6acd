/* A route is valid if its first stutter step can be fired and ends in a valid route of fewer steps.
 * The number of steps falls to 0, so the induction is well founded even where firings cost
 * nothing. */
#include "zones/inspect/proof_routes.h"

typedef ARRAY(const void *) Seen;

static bool is_new(Space *space, Seen *seen, const void *item) {
    space_spend(space, seen->count);
    for (size_t i = 0; i < seen->count; i++)
        if (seen->items[i] == item)
            return false;
    ARRAY_PUSH(*seen, item);
    return true;
}

static Vector effect_sum(Space *space, Vector left, Vector right) {
    Term *terms = arena_allocate(&space->scratch, (size_t)left.count + right.count, sizeof *terms);
    uint32_t count = 0;
    for (uint32_t i = 0, j = 0; i < left.count || j < right.count;) {
        bool left_first =
            j == right.count || (i < left.count && left.terms[i].place <= right.terms[j].place);
        Term term = left_first ? left.terms[i++] : right.terms[j++];
        int64_t sum = term.coefficient;
        if (j < right.count && right.terms[j].place == term.place)
            sum += right.terms[j++].coefficient;
        if (llabs(sum) > MAX_NORM)
            space_stop(space, STOP_RANGE);
        else if (sum != 0)
            terms[count++] = (Term){term.place, (int32_t)sum};
    }
    return (Vector){terms, count};
}

static bool same_effect(Vector left, Vector right) {
    for (uint32_t i = 0; i < left.count && i < right.count; i++)
        if (left.terms[i].place != right.terms[i].place ||
            left.terms[i].coefficient != right.terms[i].coefficient)
            return false;
    return left.count == right.count;
}

/* `done` is the beginning of `cycle`, made of single firings. Adds to `ways` the cells from which
 * single firings complete it, with the cycle's effect and at no more than its cost. */
static void complete_cycle(Prover *prover, const Region *cycle, Region done, Cells *ways) {
    Space *space = prover->space;
    const LinearNet *linear = &prover->graph->linear;
    if (done.length == cycle->length) {
        if (same_effect(done.effect, cycle->effect))
            cells_add(space, ways, done.cell);
        return;
    }
    for (size_t i = 0; i < linear->region_count && space_spend(space, 2); i++) {
        const Region *single = &linear->regions[i];
        Region longer = {.length = done.length + 1, .cost = done.cost + single->cost};
        if (single->length != 1 || single->transitions[0] != cycle->transitions[done.length] ||
            longer.cost > cycle->cost)
            continue;
        Draft fires = draft_leading_into(space, single->cell, quotient_constant(1), done.effect);
        longer.effect = effect_sum(space, done.effect, single->effect);
        if (cell_restrict(space, done.cell, fires, &longer.cell))
            complete_cycle(prover, cycle, longer, ways);
    }
}

static void prove_cycle(Prover *prover, const Region *cycle, size_t zone) {
    Cells ways = {0};
    complete_cycle(prover, cycle, (Region){.cell = cycle->cell}, &ways);
    prover_claim_covered(prover, cycle->cell, ways,
                         (ClaimFailure){zone,
                                        "relies on a cycle that cannot fire at its cost, from",
                                        cycle->transitions});
}

/* The first and the last repeat start in the region. So do all between, since inequalities are
 * convex, if each congruence is either kept by a repeat or meets one repeat only. */
static Draft repeats_fit(Space *space, const Region *region, Quotient times) {
    Quotient before_last = quotient_add(space, times, -1, 1, quotient_constant(1));
    Draft draft = draft_leading_into(space, region->cell, before_last, region->effect);
    draft_add_cell(space, &draft, region->cell);
    draft_add_congruence(space, &draft, times.numerator, times.denominator);
    draft_add_inequality(space, &draft, before_last.numerator);
    for (uint32_t i = 0; i < region->cell.count; i++) {
        Constraint side = region->cell.constraints[i];
        if (side.modulus && vector_dot(side.form->vector, region->effect) % side.modulus != 0)
            draft_add_inequality(space, &draft,
                                 quotient_difference(space, quotient_constant(1), times));
    }
    return draft;
}

/* A cell does not state that no place is negative, so that is added here. */
static Draft step_ends_in_next(Space *space, const Route *route) {
    Vector effect = route->region->effect;
    Draft draft = draft_leading_into(space, route->next->cell, route->times, effect);
    for (uint32_t i = 0; i < effect.count; i++) {
        Constraint filled = {affine_place(space, effect.terms[i].place).form, 0, NO_UPPER, 0};
        draft_add_after(space, &draft, filled, route->times, effect);
    }
    draft.contradictory |= route->next->steps >= route->steps;
    return draft;
}

static void prove_step(Prover *prover, const Route *route, size_t zone) {
    Space *space = prover->space;
    const Region *region = route->region;
    if (!region) {
        ClaimFailure failure = {zone, "relies on a route that does not end in the goal", NULL};
        prover_claim_covered(prover, route->cell, prover->graph->linear.goal, failure);
        prover_claim_at_least(prover, route->cell, route->cost, quotient_constant(0), failure);
        return;
    }
    prover_claim_within(
        prover, route->cell, repeats_fit(space, region, route->times),
        (ClaimFailure){zone, "relies on a route that cannot fire", region->transitions});
    prover_claim_within(
        prover, route->cell, step_ends_in_next(space, route),
        (ClaimFailure){zone, "relies on a route that breaks off after", region->transitions});
    prover_claim_at_least(prover, route->cell, route->cost,
                          region_cost_through(space, region, route->times, route->next->cost),
                          (ClaimFailure){zone, "relies on a route that understates the cost of",
                                         region->transitions});
}

static void prove_zone_follows(Prover *prover, const ChartZone *shown, const Route *route,
                               size_t zone) {
    prover_claim_covered(prover, shown->cell,
                         route ? cells_of(prover->space, route->cell) : (Cells){0},
                         (ClaimFailure){zone, "is live, but has no route to the goal", NULL});
    if (route)
        prover_claim_at_least(
            prover, shown->cell, shown->distance, route->cost,
            (ClaimFailure){zone, "has a distance below the cost of its route", NULL});
}

void proof_routes_attain_distances(Prover *prover, const Chart *chart) {
    Space *space = prover->space;
    Seen seen = {0};
    for (size_t zone = 0; zone < chart->zones.count && prover_goes_on(prover); zone++) {
        if (chart->zones.items[zone].kind != ZONE_LIVE)
            continue;
        const Route *route = prover->graph->zones.items[zone].route;
        prove_zone_follows(prover, &chart->zones.items[zone], route, zone);
        while (route && prover_goes_on(prover) && is_new(space, &seen, route)) {
            const Region *region = route->region;
            prove_step(prover, route, zone);
            if (region && region->length > 1 && is_new(space, &seen, region))
                prove_cycle(prover, region, zone);
            arena_release(&space->scratch);
            route = region ? route->next : NULL;
        }
    }
    memory_free((void *)seen.items);
}
