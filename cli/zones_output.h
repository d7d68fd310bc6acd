/* The forms in which `spnrare zones` writes a zone graph, or what it says of one marking. */
#ifndef CLI_ZONES_OUTPUT_H
#define CLI_ZONES_OUTPUT_H

#include "zones/chart.h"
#include "zones/explain.h"

#include <stdio.h>

/* The pointers are borrowed. */
typedef struct {
    const Net *net;
    ZoneSummary summary;
    const Chart *chart;
} ZoneView;

void zones_write_text(FILE *out, ZoneView view);
void zones_write_json(FILE *out, ZoneView view);
void zones_write_dot(FILE *out, ZoneView view);

void explanation_write_text(FILE *out, const Net *net, ZoneSummary summary, const Tokens *marking,
                            const ChartZone *zone, const Explanation *explanation);
void explanation_write_json(FILE *out, const Net *net, const Explanation *explanation);

#endif
