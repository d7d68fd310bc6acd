/* Composes the zone graph of a net from those of its independent parts; see
 * zones/build/composition.h.
 *
 * That is exact if a firing costs the same whatever the other parts do, and no cheapest path of a
 * part needs the taboo set. So no transition may be immediate, or of an order that varies. Outside
 * the taboo set, the lowest enabled order must always be the same. The taboo set must be empty or
 * one marking, in which no part has met its goal. No marking of a part may be further from that
 * than its home, unless it cannot come home. */
#ifndef ZONES_COMPOSE_H
#define ZONES_COMPOSE_H

#include "model/reduce/decomposition.h"
#include "zones/graph.h"

/* `parts` are those of the goal. The caller owns the graph, which has no order yet, and is of no
 * use unless it is complete. NULL if the net is not of this kind. */
ZoneGraph *compose_graph(const Net *net, Target target, const Decomposition *parts,
                         ZoneOptions options);

#endif
