/* The commands. Each gets the net or nets that main() has read, and writes its result to `out`;
 * main() puts that in its place, by rename, unless the command failed. */
#ifndef CLI_ARGUMENTS_COMMAND_H
#define CLI_ARGUMENTS_COMMAND_H

#include "cli/arguments/options.h"
#include "study/sweep/sweep.h"

#include <stdio.h>

typedef enum {
    STATUS_OK = 0,
    STATUS_BAD_INPUT = 1,
    STATUS_BAD_USAGE = 2,
    STATUS_WARNED = 3, /* main() makes this STATUS_OK unless --strict was given */
    STATUS_INTERRUPTED = 130,
} Status;

struct Command {
    const char *name;
    const char *summary;
    unsigned formats; /* a bit for each Format that it can write */
    /* It has one of these. */
    Status (*on_net)(const Net *net, const Options *options, FILE *out);
    Status (*on_sweep)(const Sweep *sweep, const Options *options, FILE *out);
    Status (*on_results)(const Options *options, FILE *out);
};

typedef enum { RUN, COMPARE, ZONES, CHECK, EXPORT, REPORT, MERGE, COMMAND_COUNT } CommandNumber;
extern const Command COMMANDS[COMMAND_COUNT];

/* Of one command, or of all if `only` is NULL. */
void command_print_help(const Command *only);

Status command_run(const Sweep *sweep, const Options *options, FILE *out);
Status command_report(const Sweep *sweep, const Options *options, FILE *out);
Status command_compare(const Sweep *sweep, const Options *options, FILE *out);
Status command_zones(const Net *net, const Options *options, FILE *out);
Status command_check(const Net *net, const Options *options, FILE *out);

Status command_export(const Net *net, const Options *options, FILE *out);

Status command_merge(const Options *options, FILE *out);

#endif
