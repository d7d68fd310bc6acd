#include "zones/inspect/proof_claims.h"

#include <stdio.h>

bool prover_goes_on(const Prover *prover) {
    return prover->proof.outcome != PROOF_REFUTED && !prover->space->stop;
}

static void record(Prover *prover, Witness witness, ClaimFailure failure) {
    const ZoneGraph *graph = prover->graph;
    const Net *net = graph->built;
    Proof *proof = &prover->proof;
    char zone[32] = "", name[128] = "";
    if (failure.zone != NO_ZONE)
        snprintf(zone, sizeof zone, "zone %zu ", failure.zone);
    if (failure.transition)
        snprintf(name, sizeof name, " '%.120s'", net->transitions[*failure.transition].name);
    snprintf(proof->reason, sizeof proof->reason, "%s%s%s%s",
             witness.known ? "" : "GLPK could not rule out that ", zone, failure.fault, name);
    proof->outcome = witness.known ? PROOF_REFUTED : PROOF_UNFINISHED;
    if (!witness.known)
        return;
    proof->marking = memory_allocate(net->place_count, sizeof *proof->marking);
    for (uint32_t i = 0; i < witness.marking.count; i++)
        proof->marking[witness.marking.terms[i].place] = witness.marking.terms[i].coefficient;
    if (net == graph->net)
        return;
    Tokens *reduced = proof->marking;
    proof->marking = memory_duplicate(graph->net->initial, graph->net->place_count, sizeof(Tokens));
    reduction_expand(&graph->reduction, reduced, proof->marking);
    memory_free(reduced);
}

void prover_claim_covered(Prover *prover, Cell cell, Cells cover, ClaimFailure failure) {
    Witness outside = {0};
    if (prover_goes_on(prover) &&
        cell_intersect(prover->space, cell, prover->graph->linear.domain, &cell) &&
        !cell_covered(&prover->oracle, cell, cover, &outside) && !prover->space->stop)
        record(prover, outside, failure);
}

void prover_claim_within(Prover *prover, Cell cell, Draft demands, ClaimFailure failure) {
    Cell demanded;
    bool possible = cell_restrict(prover->space, (Cell){0}, demands, &demanded);
    prover_claim_covered(prover, cell, possible ? cells_of(prover->space, demanded) : (Cells){0},
                         failure);
}

void prover_claim_disjoint(Prover *prover, Cell cell, Cell other, ClaimFailure failure) {
    if (cell_intersect(prover->space, cell, other, &cell))
        prover_claim_covered(prover, cell, (Cells){0}, failure);
}

void prover_claim_at_least(Prover *prover, Cell cell, Quotient greater, Quotient less,
                           ClaimFailure failure) {
    Affine shortfall = quotient_difference(prover->space, less, greater);
    shortfall.constant -= 1;
    Draft draft = {0};
    draft_add_inequality(prover->space, &draft, shortfall);
    if (cell_restrict(prover->space, cell, draft, &cell))
        prover_claim_covered(prover, cell, (Cells){0}, failure);
}

Draft draft_leading_into(Space *space, Cell cell, Quotient times, Vector effect) {
    Draft draft = {0};
    for (uint32_t i = 0; i < cell.count; i++)
        draft_add_after(space, &draft, cell.constraints[i], times, effect);
    return draft;
}

/* With effect u and cost c, this is rest(x) + times * (c + slope of rest along u). */
Quotient region_cost_through(Space *space, const Region *region, Quotient times, Quotient rest) {
    int64_t slope =
        space_checked_sum(space, space_checked_product(space, region->cost, rest.denominator),
                          affine_slope(rest.numerator, region->effect));
    return quotient_add(space, rest, slope, rest.denominator, times);
}
