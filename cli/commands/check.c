/* `check`: what was understood of a net, and its likely mistakes. */
#include "study/check/check.h"

#include "cli/arguments/command.h"
#include "cli/output/messages.h"

Status command_check(const Net *net, const Options *options, FILE *out) {
    NetCheck check;
    Error error;
    if (!net_check_begin(&check, net, options->settings.time_limit, &error)) {
        message_error(&error);
        return STATUS_BAD_INPUT;
    }
    (options->format == FORMAT_JSON ? net_check_write_json : net_check_write_text)(&check, out);
    fflush(out); /* on a terminal, the warnings come last */
    size_t count = check.diagnostics.found.count;
    for (size_t i = 0; i < count; i++)
        message_warning(&check.diagnostics.found.items[i].warning);
    net_check_end(&check);
    return count ? STATUS_WARNED : STATUS_OK;
}
