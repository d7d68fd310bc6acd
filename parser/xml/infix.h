/* The expressions of GreatSPN (`If[#P > 1, mu, 0.5]`) and of PIPE (`2 * #(P)`), and the constants
 * that they name. Each text is borrowed, and belongs to `element`, where its errors are reported.
 * Results live in the net's arena, and are NULL after an error. */
#ifndef PARSER_XML_INFIX_H
#define PARSER_XML_INFIX_H

#include "parser/xml/scan.h"

const Expr *infix_number(Gspn *gspn, const XmlElement *element, const char *text);

/* Also for a count: a quotient of two integers is truncated in both. */
const Expr *infix_condition(Gspn *gspn, const XmlElement *element, const char *text);

/* A constant from `least` to MAX_TOKENS. `what` names it in a message: "a priority". */
bool infix_whole(Gspn *gspn, const XmlElement *element, const char *text, const char *what,
                 int32_t least, int32_t *value);
bool infix_check_whole(Gspn *gspn, const XmlElement *element, const Expr *constant,
                       const char *what, int32_t least, int32_t *value);

/* Parts of a longer text: any expression with the sign that ends it; one with no comparison. */
InfixTerm infix_read_enclosed(Infix *infix, bool integers, const char *closing);
InfixTerm infix_read_sum(Infix *infix);

/* Makes a parameter of each constant that no expression has named yet. */
void infix_define_constants(Gspn *gspn);

#endif
