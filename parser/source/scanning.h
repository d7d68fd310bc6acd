/* What the lexers and grammars of other tools' languages share: where the words lie, the limit on
 * their number, and the messages for a word that does not fit. They stop at the first error. */
#ifndef PARSER_SOURCE_SCANNING_H
#define PARSER_SOURCE_SCANNING_H

#include "parser/source/errors.h"

/* Start with the first two, which are borrowed. */
typedef struct {
    const Source *source;
    Errors *errors;

    Location word, previous; /* the newest, and the last that the grammar got before it */
    uint32_t offset, count;
    bool failed;
} Scanning;

/* For every match of the lexer, and then for each that it hands to the grammar. The second fails
 * past the limit. */
void scanning_advance(Scanning *scanning, size_t length);
bool scanning_count(Scanning *scanning);

/* Reports unless an error has been. Returns false. */
bool scanning_refuse(Scanning *scanning, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These are about the newest word. */
bool scanning_number(Scanning *scanning, const char *text, double *number);
bool scanning_refuse_character(Scanning *scanning);

/* `expected` are the grammar's names for the words that would do. Operators are named only where
 * little else could stand. */
void scanning_refuse_word(Scanning *scanning, const char *const *expected, size_t count);

Location location_span(Location first, Location last);

#endif
