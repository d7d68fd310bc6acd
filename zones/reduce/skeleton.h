/* A net with no more than its distances depend on: arcs, guards, orders, and where each rate is 0.
 * Parts whose rates differ by constants are then the same. */
#ifndef ZONES_REDUCE_SKELETON_H
#define ZONES_REDUCE_SKELETON_H

#include "model/net/net.h"

/* It has the same places and transitions, lives in `arena`, and borrows from the net. */
Net *skeleton_of(const Net *net, Arena *arena);

#endif
