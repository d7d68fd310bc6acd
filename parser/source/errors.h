/* Collecting the errors of one reading. */
#ifndef PARSER_SOURCE_ERRORS_H
#define PARSER_SOURCE_ERRORS_H

#include "parser/source/file.h"

enum { MAX_ERRORS = 20 };

typedef struct {
    Error items[MAX_ERRORS];
    size_t count;
    bool more; /* there were others past MAX_ERRORS */
} Errors;

/* Adds an error, or only notes that there are more if the list is full. Returns false. */
bool errors_add(Errors *errors, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The file as a source in `arena`; NULL, with an error, if it is not text. */
const Source *net_file_text(const NetFile *file, Arena *arena, Errors *errors);

/* Puts the errors of each source in the order of its lines. */
void errors_sort(Errors *errors);

#endif
