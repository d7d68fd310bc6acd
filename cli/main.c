#include "cli/command.h"
#include "cli/messages.h"
#include "cli/output.h"
#include "sim/methods.h"

#include <gsl/gsl_errno.h>
#include <signal.h>
#include <unistd.h>

void out_of_memory(void) {
    fputs("spnrare: error: out of memory; a lower --memory may help\n", stderr);
    _exit(STATUS_BAD_INPUT);
}

static void on_interrupt(int number) {
    (void)number;
    interrupt_request();
}

/* The first Ctrl-C asks for the result so far; a second one ends the program. */
static void catch_interrupt(void) {
    struct sigaction action = {.sa_handler = on_interrupt,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
}

static void print_help(const Command *only) {
    puts("Estimates rare events in stochastic Petri nets.\n\nUsage:");
    for (const Command *command = COMMANDS; command < COMMANDS + COMMAND_COUNT; command++)
        if (!only || only == command)
            printf("  spnrare %-8s NET   %s\n", command->name, command->summary);
    puts(
        "\nNET is a .spn, .pnml, .xml, .pnpro or .jani file, or - for standard input.\n\nOptions:");
    options_describe(only, stdout);
    if (only && !only->on_sweep)
        return;
    puts("\nMethods:");
    for (size_t i = 0; i < METHOD_COUNT; i++)
        printf("  %-14s  %s\n", METHODS[i].name, METHODS[i].summary);
    puts("\nMeasures:");
    for (const MeasureForm *form = MEASURE_FORMS; form < MEASURE_FORMS + MEASURE_KINDS; form++)
        printf("  %s%-*s %s\n", form->name, 27 - (int)strlen(form->name),
               (const char *[]){"", "(T)", "(T, D)"}[form->arguments], form->meaning);
}

static bool read_nets(Sweep *sweep, const Options *options) {
    NetFile file;
    Errors *errors = allocate(1, sizeof *errors);
    size_t point = 0;
    bool loaded = net_file_load(options->path, &file, &errors->items[0]);
    bool read = loaded && sweep_read(sweep, &file, options->overrides, errors, &point);
    if (loaded)
        free(file.bytes);
    else
        errors->count = 1;
    for (size_t i = 0; !read && i < errors->count; i++)
        print_error(&errors->items[i]);
    if (!read && errors->more)
        print_note("there are more errors; these are the first %d", MAX_ERRORS);
    if (!read && loaded && sweep->point_count > 1)
        print_note("that is at %s of the sweep", sweep_point_name(sweep, point).text);
    free(errors);
    return read;
}

static Status report(Status status, const Error *error) {
    print_error(error);
    return status;
}

static Status execute(const Sweep *sweep, const Options *options) {
    Error error;
    Output output;
    if (options->output && is_same_file(options->output, options->path)) {
        fail(&error, NOWHERE, "-o would overwrite the net '%s'", options->path);
        return report(STATUS_BAD_USAGE, &error);
    }
    if (!output_open(&output, options->output, &error))
        return report(STATUS_BAD_INPUT, &error);
    catch_interrupt();
    const Command *command = options->command;
    Status status = command->on_sweep ? command->on_sweep(sweep, options, output.stream)
                                      : command->on_net(sweep->nets[0], options, output.stream);
    if (!output_close(&output, &error))
        return report(STATUS_BAD_INPUT, &error);
    if (interrupt_requested())
        return STATUS_INTERRUPTED;
    return status == STATUS_WARNED && !options->strict ? STATUS_OK : status;
}

static Status obey(const Options *options) {
    if (options->help || options->version) {
        if (options->help)
            print_help(options->command);
        else
            puts("spnrare " SPNRARE_VERSION);
        return STATUS_OK;
    }
    Sweep sweep;
    Error error;
    Status status = STATUS_BAD_USAGE;
    if (!sweep_plan(&sweep, &options->overrides, &error) ||
        (sweep.point_count > 1 && !options->command->on_sweep &&
         !fail(&error, NOWHERE, "'%s' takes one value for each parameter, not a sweep",
               options->command->name)))
        print_error(&error);
    else
        status = read_nets(&sweep, options) ? execute(&sweep, options) : STATUS_BAD_INPUT;
    sweep_free(&sweep);
    return status;
}

int main(int argc, char **argv) {
    gsl_set_error_handler_off(); /* it would abort on a harmless underflow */
    Options options;
    Error error;
    Status status = STATUS_BAD_USAGE;
    if (options_parse(argc, argv, &options, &error)) {
        status = obey(&options);
    } else {
        print_error(&error);
        print_note("'spnrare --help' lists the commands and options");
    }
    options_free(&options);
    return (int)status;
}
