/* The counted net: in place of each class of interchangeable parts, it has the number of parts in
 * each local state (counter abstraction; Pnueli, Xu and Zuck 2002, here without a cut-off, and so
 * exact). It has a transition for each state that a transition's parts can be in. */
#ifndef ZONES_REDUCE_COUNTING_H
#define ZONES_REDUCE_COUNTING_H

#include "zones/reduce/level.h"

/* For a skeleton whose transitions stand for `members`, with its own goal and taboo set. False if
 * no class can be counted. It spends the deadline's work, which must be counted. */
bool counting_level(const Net *net, const Members *members, Deadline deadline, Arena *arena,
                    ReductionLevel *level);

#endif
