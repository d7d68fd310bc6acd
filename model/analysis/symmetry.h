/* The interchangeable parts of a net. Markings that differ only in which of them is in which state
 * have the same future, so a chain needs one marking for them all: it is lumpable (Kemeny and Snell
 * 1960). A Symmetry owns its arrays, and does not borrow the net. */
#ifndef MODEL_ANALYSIS_SYMMETRY_H
#define MODEL_ANALYSIS_SYMMETRY_H

#include <stdint.h>

#include "model/base/deadline.h"
#include "model/base/memory.h"
#include "model/net/net.h"

/* Any permutation of its parts leaves the transitions, the start and the target as they were. */
typedef struct {
    uint32_t *places; /* `width` for each part, with those that correspond in the same position */
    uint32_t parts, width;
} PartClass;

/* A part may hold whole classes, as a cluster holds its disks. Those come first. */
typedef struct {
    ARRAY(PartClass) classes;
} Symmetry;

/* It may miss a symmetry, and looks for none but free exchanges of parts. It spends the deadline's
 * work, but its result depends on the net and the target alone. */
Symmetry symmetry_find(const Net *net, const Expr *goal, const Expr *taboo, Deadline deadline);

/* For the net's own goal and taboo set. Transitions that are exchanged have the same order too. */
Symmetry symmetry_find_with_orders(const Net *net, Deadline deadline);
void symmetry_free(Symmetry *symmetry);

/* Exchanges parts until those of each class are in order, with the most tokens first. */
void symmetry_sort(const Symmetry *symmetry, Tokens *marking);

/* The number of parts in all its classes. */
uint32_t symmetry_parts(const Symmetry *symmetry);

#endif
