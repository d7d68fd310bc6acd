/* Cells, distances and stutter steps as a person would write them, with the net's names. */
#ifndef STUDY_ZONES_NOTATION_H
#define STUDY_ZONES_NOTATION_H

#include "model/text/brief.h"
#include "zones/inspect/chart.h"
#include "zones/inspect/listing.h"

#include <stdio.h>

const char *notation_zone_kind(ZoneKind kind);

/* "x1 + x2 >= 3, 1 <= x2 <= 2", with `separator` between the constraints. Those that differ only
 * in an index stand once: "down[1..200] <= 1". */
void notation_write_cell(FILE *out, Brief *brief, Cell cell, const char *separator);

/* "3 - x2", or "(13 - down) / 2". */
void notation_write_quotient(FILE *out, Brief *brief, Quotient quotient);

/* "fail", or "(fault, switch)" for several in turn. */
void notation_write_transitions(FILE *out, const Net *net, const uint32_t *transitions,
                                uint32_t length);

/* "fail[1..40]" */
void notation_write_names(FILE *out, Brief *brief, Members transitions, const char *separator);

/* "any of fail[1..40]", or a lone name. */
void notation_write_any_of(FILE *out, Brief *brief, Members any_of);

/* The stutter step of a live zone. */
void notation_write_step(FILE *out, Brief *brief, const ListedZone *zone);

/* Its distance, or else its kind. */
void notation_write_outcome(FILE *out, Brief *brief, const ListedZone *zone);

/* "parts[1] = count(i in 1..16: a[i] == 2)", a line for each derived place, after `indent`. */
void notation_write_derived(FILE *out, Brief *brief, const Listing *listing, const char *indent);

#endif
