/* The unfolding of a GreatSPN net: a place for each colour of a place's domain, and a transition
 * for each binding of a transition's variables that meets its guard. A transition without variables
 * has one binding, and keeps its name. A function that fails has reported why. */
#ifndef PARSER_XML_UNFOLD_H
#define PARSER_XML_UNFOLD_H

#include "parser/xml/gspn.h"

enum {
    MAX_BINDINGS = 1000000,        /* of all transitions, before their guards are applied */
    MAX_UNFOLDED_BYTES = 200000000 /* of their attributes and arcs, once for each binding */
};

/* For a place that has a domain. */
bool unfold_place(Gspn *gspn, GspnNode *place);

/* Keeps an arc as it is drawn. Its multiplicity is read for each binding. */
void unfold_note_arc(Gspn *gspn, GspnNode *transition, GspnArc arc);

/* Checks the limits, once all arcs are noted. */
bool unfold_fits(Gspn *gspn);

bool unfold_transition(Gspn *gspn, GspnNode *node);

#endif
