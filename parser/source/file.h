/* What a reader is given: the bytes of a file, and what the command line replaces in it. */
#ifndef PARSER_SOURCE_FILE_H
#define PARSER_SOURCE_FILE_H

#include "model/net/net.h"

/* The bytes of a file, in whatever encoding. */
typedef struct {
    const char *path; /* borrowed; "-" is standard input */
    char *bytes;      /* owned: release with memory_free() */
    size_t length;
} NetFile;

/* What the command line replaces in a net, as the user typed it. All of it is borrowed. */
typedef struct {
    const char *const *definitions; /* each "name=value", with one value or one [list] */
    size_t definition_count;
    const char *const *measures; /* none: the file's own */
    size_t measure_count;
    const NetFile *properties; /* for a PRISM model; NULL: none */
    const char *property;      /* of a JANI or PRISM model; NULL: none */
    const char *net;           /* of a project with several; NULL: its only one */
    const char *importance;    /* NULL: none */
    const char *goal, *taboo;  /* NULL: the file's own */
} Overrides;

/* Of the properties in a file. */
typedef struct {
    const char **items;
    size_t count;
} PropertyNames;

/* Fails on a file that cannot be read, or is past the limit on size. */
bool net_file_load(const char *path, NetFile *file, Error *error);

#endif
