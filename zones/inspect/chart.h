/* A zone graph as it is shown: zones without redundant constraints, and the arcs between them. The
 * simulator needs none of this, so it is computed on request, within a budget of its own. Zones
 * keep their order and their markings. The graph owns the cells, and the caller the Chart. */
#ifndef ZONES_INSPECT_CHART_H
#define ZONES_INSPECT_CHART_H

#include "zones/build/partition.h"
#include "zones/build/summary.h"

typedef struct {
    ZoneKind kind;
    Cell cell;
    Quotient distance;    /* 0 unless the zone is live */
    const Region *region; /* of a live zone: what to fire; NULL in a composed graph */
} ChartZone;

/* From some marking of one zone, its first stutter step ends in the other. */
typedef struct {
    size_t from, to;
} ChartArc;

/* Owned by the graph until that is freed, but for the two arrays: release them with chart_free().
 */
typedef struct {
    ARRAY(ChartZone) zones;
    ARRAY(ChartArc) arcs;      /* sorted */
    bool all_arcs, simplified; /* false if the work stopped first */
} Chart;

/* Works in the graph's memory, so no other thread may make a chart of it at the same time. */
Chart chart_new(ZoneGraph *graph, ZoneOptions options);
void chart_free(Chart *chart);

/* One zone alone, as a chart would show it. */
ChartZone chart_zone(ZoneGraph *graph, size_t zone, ZoneOptions options);

#endif
