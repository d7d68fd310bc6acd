/* Places in a source text, and errors that point at them. An Error holds copies of all that it
 * shows, so that it outlives the net. */
#ifndef MODEL_ERROR_H
#define MODEL_ERROR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A file, or the value of an option such as --goal, as UTF-8 with '\n' ending each line. */
typedef struct {
    const char *name;
    const char *text;
    size_t length;
} Source;

/* A span of bytes. `source` is borrowed, and NULL where there is no place to point at. */
typedef struct {
    const Source *source;
    uint32_t offset, length;
} Location;

#define NOWHERE ((Location){0})

typedef struct {
    char message[768];
    char file[1024];       /* empty where there is no place */
    uint32_t line, column; /* from 1; a column is a character */
    char excerpt[640];     /* the line, or the part of a long one around the place */
    uint32_t caret, width; /* characters of `excerpt` before the place, and within it */
} Error;

/* Fills in `error` and returns false, so that a caller can `return fail(...)`. */
bool fail(Error *error, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
