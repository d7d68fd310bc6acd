/* The part of the zones' JSON that `check` writes too. All pointers are borrowed. */
#ifndef STUDY_ZONES_JSON_H
#define STUDY_ZONES_JSON_H

#include "model/net/net.h"
#include "study/writing/json.h"
#include "zones/polyhedra/cell.h"

/* A list of constraints. */
void cell_write_json(JsonWriter *json, const char *key, const Net *net, Cell cell);

#endif
