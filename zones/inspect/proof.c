/* Let d be the distance that the zones state. If d is 0 in the goal, and d(x) <= c + d(y) for each
 * firing from x to y at cost c, then d is at most the cost of any path to the goal, by induction on
 * its length. If some path also costs at most d, then d is the true distance. These are the
 * optimality conditions of Bellman (1958). */
#include "zones/inspect/proof.h"

#include "zones/inspect/proof_routes.h"

#include <stdio.h>

static bool runs_go_on_in(const ChartZone *zone) {
    return zone->kind == ZONE_LIVE || zone->kind == ZONE_DEAD;
}

static void prove_partition(Prover *prover, const Chart *chart) {
    Space *space = prover->space;
    for (size_t i = 0; i < chart->zones.count && prover_goes_on(prover); i++) {
        for (size_t j = 0; j < i; j++)
            prover_claim_disjoint(prover, chart->zones.items[i].cell, chart->zones.items[j].cell,
                                  (ClaimFailure){i, "overlaps another zone", NULL});
        arena_release(&space->scratch);
    }
    Cells all = {0};
    for (size_t i = 0; i < chart->zones.count; i++)
        cells_add(space, &all, chart->zones.items[i].cell);
    prover_claim_covered(prover, (Cell){0}, all,
                         (ClaimFailure){NO_ZONE, "a marking lies in no zone", NULL});
}

static void prove_kind(Prover *prover, const ChartZone *zone, size_t id) {
    const LinearNet *linear = &prover->graph->linear;
    if (zone->kind == ZONE_GOAL) {
        ClaimFailure failure = {id, "is a goal zone with a distance other than 0", NULL};
        prover_claim_at_least(prover, zone->cell, zone->distance, quotient_constant(0), failure);
        prover_claim_at_least(prover, zone->cell, quotient_constant(0), zone->distance, failure);
        prover_claim_covered(prover, zone->cell, linear->goal,
                             (ClaimFailure){id, "holds a marking outside the goal", NULL});
        return;
    }
    for (size_t i = 0; i < linear->goal.count; i++)
        prover_claim_disjoint(prover, zone->cell, linear->goal.items[i],
                              (ClaimFailure){id, "holds a goal marking", NULL});
    if (zone->kind == ZONE_TABOO) {
        prover_claim_covered(prover, zone->cell, linear->taboo,
                             (ClaimFailure){id, "holds a marking outside the taboo set", NULL});
        return;
    }
    for (size_t i = 0; i < linear->taboo.count; i++)
        prover_claim_disjoint(prover, zone->cell, linear->taboo.items[i],
                              (ClaimFailure){id, "holds a taboo marking", NULL});
}

/* The markings from which one firing leads into a zone of finite distance, and what the goal then
 * costs, that firing included. */
typedef struct {
    Cell cell;
    Quotient cost;
} Predecessor;

typedef ARRAY(Predecessor) Predecessors;

static Predecessors predecessors_by(Prover *prover, const Chart *chart, const Region *region) {
    Space *space = prover->space;
    Predecessors predecessors = {0};
    for (size_t i = 0; i < chart->zones.count && !space->stop; i++) {
        const ChartZone *zone = &chart->zones.items[i];
        if (zone->kind != ZONE_LIVE && zone->kind != ZONE_GOAL)
            continue;
        Predecessor predecessor = {
            .cost = region_cost_through(space, region, quotient_constant(1), zone->distance)};
        Draft enters = draft_leading_into(space, zone->cell, quotient_constant(1), region->effect);
        if (cell_restrict(space, region->cell, enters, &predecessor.cell))
            ARRAY_PUSH(predecessors, predecessor);
    }
    return predecessors;
}

static void prove_bellman_inequality(Prover *prover, const ChartZone *zone, size_t id,
                                     const Region *region, Predecessors predecessors) {
    Space *space = prover->space;
    Cell fires, both;
    if (!cell_intersect(space, zone->cell, region->cell, &fires))
        return;
    prover_claim_within(prover, fires,
                        draft_leading_into(space, prover->graph->linear.domain,
                                           quotient_constant(1), region->effect),
                        (ClaimFailure){id, "leaves the invariants by", region->transitions});
    for (size_t i = 0; i < predecessors.count && prover_goes_on(prover); i++) {
        Predecessor predecessor = predecessors.items[i];
        if (!cell_intersect(space, fires, predecessor.cell, &both))
            continue;
        if (zone->kind == ZONE_DEAD)
            prover_claim_covered(
                prover, both, (Cells){0},
                (ClaimFailure){id, "is dead, but can reach the goal by", region->transitions});
        else
            prover_claim_at_least(
                prover, both, predecessor.cost, zone->distance,
                (ClaimFailure){id, "has a distance above that by way of", region->transitions});
    }
}

static void prove_region_inequalities(Prover *prover, const Chart *chart, const Region *region) {
    Space *space = prover->space;
    Predecessors predecessors = predecessors_by(prover, chart, region);
    for (size_t i = 0; i < chart->zones.count && prover_goes_on(prover); i++) {
        Arena outer = space_begin_job(space);
        if (runs_go_on_in(&chart->zones.items[i]))
            prove_bellman_inequality(prover, &chart->zones.items[i], i, region, predecessors);
        space_end_job(space, outer);
    }
    memory_free(predecessors.items);
    arena_release(&space->scratch);
}

static void prove(Prover *prover, const Chart *chart) {
    const LinearNet *linear = &prover->graph->linear;
    prove_partition(prover, chart);
    for (size_t i = 0; i < chart->zones.count && prover_goes_on(prover); i++) {
        prove_kind(prover, &chart->zones.items[i], i);
        arena_release(&prover->space->scratch);
    }
    for (size_t i = 0; i < linear->region_count && prover_goes_on(prover); i++)
        if (linear->regions[i].length == 1)
            prove_region_inequalities(prover, chart, &linear->regions[i]);
    proof_routes_attain_distances(prover, chart);
}

static void leave_unfinished(Proof *proof, const char *first, const char *second) {
    proof->outcome = PROOF_UNFINISHED;
    snprintf(proof->reason, sizeof proof->reason, "%s%s", first, second);
}

static Proof proof_of_parts(const ZoneGraph *graph, ZoneOptions options) {
    Proof proof = {PROOF_HOLDS, .marking = NULL};
    for (size_t i = 0; i < graph->composition.parts.count && proof.outcome == PROOF_HOLDS; i++) {
        const ComposedPart *part = &graph->composition.parts.items[i];
        uint64_t earlier = proof.integer_programs;
        Chart chart = chart_new(part->graph, options);
        proof = proof_of_chart(part->graph, &chart, options);
        proof.integer_programs += earlier;
        chart_free(&chart);
        Tokens *own = proof.marking;
        proof.marking =
            own ? memory_duplicate(graph->net->initial, graph->net->place_count, sizeof *own)
                : NULL;
        for (uint32_t p = 0; own && p < part->subnet->net.place_count; p++)
            proof.marking[part->subnet->places[p]] = own[p];
        memory_free(own);
    }
    return proof;
}

Proof proof_of_chart(ZoneGraph *graph, const Chart *chart, ZoneOptions options) {
    static const char *const STOPS[] = {[STOP_BUDGET] = "its work budget ended",
                                        [STOP_DEADLINE] = "the time ran out",
                                        [STOP_RANGE] = "the numbers grew too large"};
    Space *space = &graph->space;
    Prover prover = {.graph = graph, .space = space};
    if (!graph->summary.complete) {
        leave_unfinished(&prover.proof, "some zones are open: ", graph->summary.why_open);
        return prover.proof;
    }
    if (graph->composition.parts.count)
        return proof_of_parts(graph, options);
    prover.oracle = oracle_new(space);
    space->deadline = options.deadline;
    space_allow(space, options.budget, options.budget);
    prove(&prover, chart);
    if (space->stop && prover.proof.outcome != PROOF_REFUTED)
        leave_unfinished(&prover.proof, "the proof stopped: ", STOPS[space->stop]);
    prover.proof.integer_programs = prover.oracle.integer_programs;
    oracle_free(&prover.oracle);
    arena_release(&space->scratch);
    return prover.proof;
}
