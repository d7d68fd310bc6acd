/* The command line, parsed. Strings are borrowed from argv. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "model/error.h"
#include "parser/read.h"

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV, FORMAT_DOT, FORMAT_SVG } Format;

typedef struct Command Command;

typedef struct {
    const Command *command; /* NULL with a bare --help or --version */
    const char *path;
    Overrides overrides;
    Format format;
    const char *output; /* NULL: standard output */
    bool quiet, strict, help, version;
    /* zones */
    const char *at;
    double zone_budget;
    /* run and compare */
    const char *methods; /* names with commas between; NULL: the command's default */
    double precision, time_limit, confidence;
    uint64_t runs; /* 0: as many as the precision takes */
    uint64_t seed;
    bool seed_given;
    unsigned threads;
    size_t memory; /* bytes */
} Options;

/* Fails on bad usage. Call options_free() either way. */
bool options_parse(int argc, char **argv, Options *options, Error *error);
void options_free(Options *options);

#endif
