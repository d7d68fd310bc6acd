#include "cli/arguments/command.h"
#include "sim/plan/methods.h"

void command_print_help(const Command *only) {
    puts("Estimates rare events in stochastic Petri nets.\n\nUsage:");
    for (const Command *command = COMMANDS; command < COMMANDS + COMMAND_COUNT; command++)
        if (!only || only == command)
            printf("  spnrare %-8s %-10s  %s\n", command->name,
                   command->on_results ? "RESULT..." : "NET", command->summary);
    puts("\nNET is a .spn, .pnml, .xml, .pnpro, .jani, .prism, .sm or .dft file, or - for standard "
         "input.\n\nOptions:");
    options_describe(only, stdout);
    if (only && !only->on_sweep)
        return;
    puts("\nMethods:");
    for (size_t i = 0; i < METHOD_COUNT; i++)
        printf("  %-14s  %s\n", METHODS[i].name, METHODS[i].summary);
    puts("\nMeasures:");
    for (const MeasureForm *form = MEASURE_FORMS; form < MEASURE_FORMS + MEASURE_KINDS; form++)
        printf("  %s%-*s %s\n", form->name, 27 - (int)strlen(form->name), form->usage,
               form->meaning);
}
