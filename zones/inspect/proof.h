/* Proves, for all markings of the domain, that the zones of a chart give the true distance. It
 * assumes that the net's translation into cells and single firings is right, and nothing of how
 * routes and zones were found. The caller owns the Proof. See doc/reference/proof.md. */
#ifndef ZONES_INSPECT_PROOF_H
#define ZONES_INSPECT_PROOF_H

#include "zones/inspect/chart.h"

typedef enum { PROOF_HOLDS, PROOF_REFUTED, PROOF_UNFINISHED } ProofOutcome;

typedef struct {
    ProofOutcome outcome;
    char reason[320];          /* a phrase for the user, unless the proof holds */
    Tokens *marking;           /* where it is refuted, else NULL; release it with memory_free() */
    uint64_t integer_programs; /* calls of GLPK */
} Proof;

/* `chart` was made of `graph`. Works in the graph's memory, as chart_new() does, with a budget of
 * its own. */
Proof proof_of_chart(ZoneGraph *graph, const Chart *chart, ZoneOptions options);

#endif
