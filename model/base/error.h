/* Places in a source text, and errors that point at them. An Error holds copies of all that it
 * shows, so that it outlives the net. */
#ifndef MODEL_BASE_ERROR_H
#define MODEL_BASE_ERROR_H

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

typedef enum {
    ERROR_FAULT,           /* in the net or the command line: every method would meet it */
    ERROR_REFUSED,         /* this method cannot answer this question; another may */
    ERROR_NO_REGENERATION, /* the same, since it needs a net that starts afresh again and again */
    ERROR_OUT_OF_TIME,     /* the time limit or an interrupt came first */
    ERROR_OUT_OF_MEMORY,   /* only from context_call() */
} ErrorKind;

typedef struct {
    ErrorKind kind;
    char message[768];
    bool located; /* the rest holds a place */
    char file[1024];
    uint32_t line, column; /* from 1; a column is a character */
    char excerpt[640];     /* the line, or the part of a long one around the place */
    uint32_t caret, width; /* characters of `excerpt` before the place, and within it */
} Error;

/* These fill in `error` and return false, so that a caller can `return error_set(...)`. Their kinds
 * are ERROR_FAULT and ERROR_REFUSED. */
bool error_set(Error *error, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool error_refuse(Error *error, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same for ERROR_OUT_OF_TIME. `when` ends the message: "before the chain was solved". */
bool error_out_of_time(Error *error, const char *when);

#endif
