/* The elements of a net's arrays that a picture may draw once: those whose names differ only in an
 * index, and whose arcs join the same arrays. A chain, whose transitions lead from one element to
 * the next, is left as it is. All of it lives in the caller's arena. */
#ifndef MODEL_TEXT_ARRAYS_H
#define MODEL_TEXT_ARRAYS_H

#include "model/net/net.h"

typedef struct {
    uint32_t first;   /* the element that it is drawn with */
    uint32_t count;   /* of those, at the first */
    const char *name; /* of them all, there */
} ArrayElement;

typedef struct {
    ArrayElement *places, *transitions;
} NetArrays;

/* Unless it `folds`, each stands alone. */
NetArrays net_arrays_find(const Net *net, bool folds, Arena *arena);

#endif
