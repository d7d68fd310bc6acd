/* The rates, servers, weights and delays of GreatSPN's transitions. */
#ifndef PARSER_XML_PNPRO_TIMING_H
#define PARSER_XML_PNPRO_TIMING_H

#include "parser/xml/gspn.h"

/* Adds the node, of the type EXP, IMM or GEN, with its arcs. `guard` may be NULL. Fails after
 * reporting why. */
bool pnpro_add_transition(Gspn *gspn, const GspnNode *node, const Expr *guard);

#endif
