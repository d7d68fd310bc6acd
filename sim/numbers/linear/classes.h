/* The communicating classes of a chain: its strongly connected components, by the algorithm of
 * Tarjan (1972). ChainClasses own their arrays. */
#ifndef SIM_NUMBERS_LINEAR_CLASSES_H
#define SIM_NUMBERS_LINEAR_CLASSES_H

#include "sim/numbers/linear/sparse.h"

typedef struct {
    uint32_t *members; /* the states, class by class, and in rising order within each */
    uint32_t
        *starts; /* of each class there, and then the end. No entry leads to an earlier class */
    uint32_t *of_state;
    uint32_t count;
} ChainClasses;

/* Entries into the states that are `cut` do not count. It may be NULL. */
ChainClasses chain_classes_find(const Sparse *rates, const bool *cut);
void chain_classes_free(ChainClasses *classes);

/* Whether no entry leads out of the class. */
bool chain_class_is_closed(const Sparse *rates, const ChainClasses *classes, uint32_t class);

#endif
