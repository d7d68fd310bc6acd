/* The command line, parsed. Strings are borrowed from argv. */
#ifndef CLI_ARGUMENTS_OPTIONS_H
#define CLI_ARGUMENTS_OPTIONS_H

#include "model/base/error.h"
#include "parser/read.h"
#include "sim/problem/study.h"

#include <stdio.h>

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV, FORMAT_DOT, FORMAT_SVG } Format;

typedef struct Command Command;

typedef struct {
    const Command *command;    /* NULL with a bare --help or --version */
    ARRAY(const char *) paths; /* one, unless results are merged */
    Overrides overrides;
    Format format;
    bool format_given;
    const char *output; /* NULL: standard output */
    bool quiet, verbose, strict, help, version;
    bool verify, resume, seed_given;
    ARRAY(const char *) at;
    const struct Method *method;          /* NULL: auto */
    ARRAY(const struct Method *) methods; /* to compare; none: the default ones */
    char *const *words;                   /* the whole command line, ended by NULL */
    const char *properties;               /* the path of that file, or NULL */
    const char *sensitivity, *to;
    Settings settings;
    uint64_t curve;   /* its points, or 0 */
    uint64_t threads; /* as given, or 0; see `settings` */
    double megabytes; /* as given; see `settings` */
} Options;

/* Fails on bad usage. Call options_free() either way. */
bool options_parse(int argc, char **argv, Options *options, Error *error);
void options_free(Options *options);

/* Lists the options of `command`, or of every command if it is NULL. */
void options_describe(const Command *command, FILE *out);

#endif
