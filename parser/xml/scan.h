/* A cursor over the text of an attribute or a label, which the readers of expressions, colours and
 * delays share. Words live in the Gspn's arena. A function that fails has reported why. */
#ifndef PARSER_XML_SCAN_H
#define PARSER_XML_SCAN_H

#include "parser/xml/gspn.h"

enum {
    MAX_INFIX_DEPTH = 200,     /* of brackets, signs and constants that name each other */
    MAX_INFIX_TERMS = 3000000, /* in all the expressions of a file, once it is unfolded */
};

typedef struct {
    Gspn *gspn;
    Arena *arena;
    const XmlElement *element;
    const char *text, *at;
    bool integers; /* GreatSPN expects an integer here, so a quotient of two is truncated */

    unsigned brackets;
    bool compares_reals; /* this is a side of a comparison in which a real stands */
} Infix;

typedef struct {
    const Expr *expr; /* NULL after an error */
    bool whole;       /* its type is integer */
} InfixTerm;

Infix scan_start(Gspn *gspn, const XmlElement *element, const char *text, bool integers);

/* These report an error, and return no expression. */
InfixTerm scan_refuse(const Infix *infix, const char *complaint, const char *name);
InfixTerm scan_refuse_text(const Infix *infix, const char *why);
InfixTerm scan_unexpected(const Infix *infix);

/* These pass spaces, and what they name if it comes next. Only scan_expect() reports an error. */
bool scan_accept(Infix *infix, const char *sign);
bool scan_accept_word(Infix *infix, const char *word);
bool scan_expect(Infix *infix, const char *sign);

bool scan_at_end(Infix *infix);
const char *scan_take(Infix *infix, size_t length);
size_t scan_word_length(const char *text);

/* "" if no word comes next. */
const char *scan_word(Infix *infix);

/* Counts terms against the limit. */
bool scan_spend(const Infix *infix, uint64_t terms);

/* Counts a term, and goes one level deeper. After success the caller lowers `gspn->depth`. */
bool scan_descend(const Infix *infix);

#endif
