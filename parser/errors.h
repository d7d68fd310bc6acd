/* Collecting the errors of one reading. */
#ifndef PARSER_ERRORS_H
#define PARSER_ERRORS_H

#include "parser/read.h"

/* Adds an error, or only notes that there are more if the list is full. Returns false. */
bool report(Errors *errors, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts the errors of each source in the order of its lines. */
void errors_sort(Errors *errors);

#endif
