/* The routes of a graph, laid out flat, so that a look-up computes each form once and then only
 * compares. Its markings are those of the net that the graph was built on. A RouteTable serves one
 * thread, owns its arrays and borrows the graph. */
#ifndef ZONES_QUERY_ROUTE_TABLE_H
#define ZONES_QUERY_ROUTE_TABLE_H

#include "zones/build/summary.h"
#include "zones/query/itineraries.h"

typedef struct RouteTable RouteTable;

RouteTable *route_table_new(const ZoneGraph *graph);
void route_table_free(RouteTable *table);

/* What a look-up takes at most, in the units of the zone budget. */
uint64_t route_table_effort(const RouteTable *table);

/* The least cost of the routes that hold the marking; infinite if none does. */
int64_t route_table_cost(RouteTable *table, const Tokens *marking);

/* Adds the routes and the alternatives that hold it. */
void route_table_list(RouteTable *table, const Tokens *marking, Itineraries *list);

#endif
