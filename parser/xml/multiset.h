/* GreatSPN's multisets of colours, such as `2<x, All> + [x != y]<y, c1>`, under the current binding
 * of the variables. A function that fails has reported why. */
#ifndef PARSER_XML_MULTISET_H
#define PARSER_XML_MULTISET_H

#include "parser/xml/colours.h"
#include "parser/xml/scan.h"

typedef struct {
    uint32_t tuple, rank; /* the rank keeps the terms of one tuple in the order of the text */
    const Expr *count;
} MultisetItem;

typedef struct {
    const ColourClass *domain;
    ARRAY(MultisetItem) terms;
} Multiset;

/* Fills an empty multiset that has its domain: each tuple once, in order, and none whose count is
 * the constant 0. The caller frees `terms.items`, also after a failure. Sets `gspn->past_end` if a
 * tuple leaves its class. */
bool multiset_read(Gspn *gspn, const XmlElement *element, const char *text, Multiset *multiset);

/* What follows "Card[". */
InfixTerm multiset_read_size(Infix *infix);

/* Reads each constant that has a domain, so that its faults are found where it is not used too. */
void multiset_check_constants(Gspn *gspn);

#endif
