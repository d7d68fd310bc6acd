#include "cli/command.h"
#include "cli/messages.h"

Status command_export(const Net *net, const Options *options, FILE *out) {
    (void)net, (void)options, (void)out;
    print_note("no format can be written yet");
    return STATUS_BAD_USAGE;
}
