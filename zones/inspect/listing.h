/* A chart in the terms of the net itself. A count of alike parts is written as a sum of places
 * where it is one, and is else a derived place; so is a distance of a composition. A Listing owns
 * its space and its lists, and borrows the graph and the chart. */
#ifndef ZONES_INSPECT_LISTING_H
#define ZONES_INSPECT_LISTING_H

#include "zones/inspect/chart.h"
#include "zones/reduce/level.h"

typedef struct {
    const Expr *definition; /* over the net's places and the derived ones before it */
    uint32_t least; /* if not 0, it is the sum of so many of the definition's operands: the least */
} DerivedPlace;

/* One firing of any of these transitions. */
typedef struct {
    Members any_of;
    /* The count of the state that its part must be in, where others have other effects; else 0. */
    Affine from;
} ListedFiring;

typedef struct {
    ZoneKind kind;
    Cell cell;
    Quotient distance;
    const ListedFiring *firings; /* of a live zone's stutter step */
    uint32_t length;
} ListedZone;

typedef struct {
    Space space;
    Net net; /* with the derived places after its own; not for net_free() */
    ARRAY(Place) places;
    ARRAY(DerivedPlace) derived;
    Cell invariants;
    const Affine *values; /* of each place that the chart speaks of */
    const ZoneGraph *graph;
    Members composed_firings;
} Listing;

/* The caller frees it with listing_free(). */
Listing *listing_new(const ZoneGraph *graph);
void listing_free(Listing *listing);

ListedZone listing_zone(Listing *listing, const ChartZone *zone);

/* The net's marking with the derived places after it. The caller frees it. */
Tokens *listing_marking(const Listing *listing, const Tokens *marking);

#endif
