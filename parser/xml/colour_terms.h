/* GreatSPN's colour terms (`x++`), sets (`All - x`) and tests (`x in Low`), under the current
 * binding of the variables. A function that fails has reported why. */
#ifndef PARSER_XML_COLOUR_TERMS_H
#define PARSER_XML_COLOUR_TERMS_H

#include "parser/xml/colours.h"
#include "parser/xml/scan.h"

typedef struct {
    const ColourClass *domain; /* simple; NULL after an error */
    uint32_t first, count;
    const uint32_t *listed; /* in the Gspn's arena; NULL if the colours are those from `first` on */
    bool past_end;          /* a ++ or -- has left a class that is not circular */
} ColourSet;

static inline uint32_t colour_set_item(const ColourSet *set, uint32_t i) {
    return set->listed ? set->listed[i] : set->first + i;
}

/* One part of a tuple. `expected` may be NULL. */
ColourSet colour_read_set(Infix *infix, const ColourClass *expected);

bool colour_comes_next(Infix *infix);

/* A comparison of colours, or `in` or `!in`. */
InfixTerm colour_read_test(Infix *infix);

/* What follows "CN[". */
InfixTerm colour_read_number(Infix *infix);

#endif
