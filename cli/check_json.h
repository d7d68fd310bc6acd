/* What `check` understood, as JSON. All pointers are borrowed. */
#ifndef CLI_CHECK_JSON_H
#define CLI_CHECK_JSON_H

#include "cli/slips.h"
#include "zones/cell.h"

#include <stdio.h>

void write_check_json(const Net *net, Cell invariants, const Slips *slips, FILE *out);

#endif
