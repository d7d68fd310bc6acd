/* Pieces of a net as .spn text, which PNML carries too. All pointers are borrowed. */
#ifndef STUDY_EXPORT_SPN_H
#define STUDY_EXPORT_SPN_H

#include "model/net/net.h"

#include <stdio.h>

/* A line for each `param` statement. */
void spn_write_parameters(const Net *net, FILE *out);

/* All its clauses, with `gap` between them. An order or a role is written only if a clause gave it,
 * since a reader infers the others again. */
void spn_write_clauses(const Net *net, const Transition *transition, const char *gap, FILE *out);

/* A line for the goal, the taboo set if one was given, and each measure. */
void spn_write_question(const Net *net, FILE *out);

#endif
