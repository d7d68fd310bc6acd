/* The forms in which `spnrare zones` writes a zone graph, or what it says of one marking. */
#ifndef STUDY_ZONES_OUTPUT_H
#define STUDY_ZONES_OUTPUT_H

#include "model/text/brief.h"
#include "zones/inspect/chart.h"
#include "zones/inspect/explain.h"
#include "zones/inspect/listing.h"
#include "zones/inspect/proof.h"

#include <stdio.h>

/* It owns the listing, the brief and the zones, and borrows the rest. */
typedef struct {
    const Net *net;
    ZoneSummary summary;
    const Chart *chart; /* NULL, and then there are no zones, if only markings are explained */
    Listing *listing;
    Brief *brief; /* for the listing's net */
    ListedZone *zones;
    const Proof *proof; /* NULL if none was asked for */
} ZoneView;

/* The goal and the taboo set of the net, and the end of its first measure's mission. */
Target zone_view_target(const Net *net);

ZoneView zone_view_new(const ZoneGraph *graph, const Chart *chart);
void zone_view_free(ZoneView *view);

/* Fails if the marking breaks an invariant, and so lies in no zone. */
bool zone_view_admits(ZoneView view, const Tokens *marking, Error *error);

void zones_write_text(FILE *out, ZoneView view);
void zones_write_json(FILE *out, ZoneView view);

/* Alike zones share a box. Returns the number of boxes. */
size_t zones_write_dot(FILE *out, ZoneView view);

/* Fails, having written nothing, without Graphviz or if there are too many boxes. */
bool zones_write_svg(FILE *out, ZoneView view, Error *error);

void explanation_write_text(FILE *out, ZoneView view, const Tokens *marking, const ChartZone *zone,
                            const Explanation *explanation);

/* One explanation stands alone; several stand in a list. */
void explanation_write_json(FILE *out, const Net *net, const Explanation *explanations,
                            size_t count);

#endif
