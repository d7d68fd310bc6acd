/* From a file to a net. This is all that the layers outside parser/ need to know of it. */
#ifndef PARSER_READ_H
#define PARSER_READ_H

#include "model/net.h"

/* What the command line replaces in a net, as the user typed it. All of it is borrowed. */
typedef struct {
    const char *const *definitions; /* each "name=value", with one value or one [list] */
    size_t definition_count;
    const char *const *measures; /* none: the file's own */
    size_t measure_count;
    const char *property;     /* of a JANI file; NULL: none */
    const char *importance;   /* NULL: none */
    const char *goal, *taboo; /* NULL: the file's own */
} Overrides;

enum { MAX_ERRORS = 20 };

typedef struct {
    Error items[MAX_ERRORS];
    size_t count;
    bool more; /* there were others past MAX_ERRORS */
} Errors;

/* The bytes of a file, in whatever encoding. */
typedef struct {
    const char *path; /* borrowed; "-" is standard input */
    char *bytes;      /* owned: release with free() */
    size_t length;
} NetFile;

/* Fails on a file that cannot be read, or is past the limit on size. */
bool net_file_load(const char *path, NetFile *file, Error *error);

/* The caller owns the net, which borrows nothing. Returns NULL if there are errors. `overrides` may
 * be NULL. */
Net *net_read(const NetFile *file, const Overrides *overrides, Errors *errors);

/* Reads "x1=2, down[3]=1" into `marking`; places that it does not name are 0. `option` names the
 * text in an error. */
bool marking_read(const Net *net, const char *option, const char *text, Tokens *marking,
                  Error *error);

#endif
