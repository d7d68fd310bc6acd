/* A net and its target as a directed acyclic graph over the places, for finding its symmetries.
 *
 * Each vertex has a 64-bit hash, which follows from the colours that the places are given. It does
 * not depend on names, on the order of transitions, on the order or the brackets of a sum, product,
 * `and`, `or`, `min` or `max`, or on which expressions are shared. The exception is a sum or a
 * product whose rounding could decide a condition. A place that no firing changes counts as a
 * number. A Structure owns its arrays, and does not borrow the net. */
#ifndef MODEL_ANALYSIS_STRUCTURE_H
#define MODEL_ANALYSIS_STRUCTURE_H

#include <stdint.h>

#include "model/base/memory.h"
#include "model/net/net.h"

typedef struct {
    uint64_t weight; /* odd; it stands for the operand's role */
    uint32_t operand;
    bool spliced; /* the operand's terms count as those of this vertex */
} StructureLink;

typedef struct {
    uint64_t seed, constant; /* its kind, and the sum of its terms that hold no place */
    size_t end;              /* of its links, which begin where those of the vertex before end */
    uint64_t sum, hash, context;
} StructureVertex;

/* The places come first, each operand before its users, and the whole net last. */
typedef struct {
    uint32_t place_count;
    ARRAY(StructureVertex) vertices;
    ARRAY(StructureLink) links;
    uint64_t *first_colours; /* by initial tokens; a place that never changes has its own */
    double work;             /* all so far, as in a Deadline */
} Structure;

/* Unless `with_orders`, transitions may differ in the orders that they are given. */
Structure structure_of(const Net *net, const Expr *goal, const Expr *taboo, bool with_orders);
void structure_free(Structure *structure);

/* The hash of the whole, with these colours of the places. */
uint64_t structure_hash(Structure *structure, const uint64_t *colours);

/* Colour refinement (Weisfeiler and Leman 1968): gives new colours to the places, by where they
 * stand among the others, until no more are told apart, or the work passes `most_work`. */
void structure_refine(Structure *structure, uint64_t *colours, double most_work);

/* A hash of two words, which changes in about half its bits with any bit of either. */
uint64_t structure_mix(uint64_t first, uint64_t second);

#endif
