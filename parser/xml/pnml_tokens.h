/* The markings and arc weights of PNML, which PIPE gives for each class of tokens. A net is
 * unfolded only if a class other than the first has tokens. A function that fails has reported why.
 */
#ifndef PARSER_XML_PNML_TOKENS_H
#define PARSER_XML_PNML_TOKENS_H

#include "parser/xml/colours.h"

/* Starts zeroed. The caller frees `declared.items`. */
typedef struct {
    ARRAY(const XmlElement *) declared;
    const ColourClass *domain; /* of every place; NULL if the net is not unfolded */
} TokenClasses;

void tokens_declare(Gspn *gspn, TokenClasses *classes, const XmlElement *element);

/* Decides whether the net is unfolded, once its nodes and arcs are known. */
void tokens_settle(Gspn *gspn, TokenClasses *classes, const XmlElement *const *arcs, size_t count);

bool tokens_add_place(Gspn *gspn, const TokenClasses *classes, GspnNode *place);

/* The arc has its kind, place and element. `of_pipe`: PIPE may have written it as an inhibitor. */
bool tokens_add_arcs(Gspn *gspn, GspnNode *transition, GspnArc arc, bool of_pipe);

#endif
