/* `export`: chooses the format and calls its writer. */
#include "study/export/export.h"

#include "cli/arguments/command.h"
#include "cli/output/messages.h"

/* NULL on bad usage. */
static const ExportFormat *choose_format(const Options *options, Error *error) {
    const char *dot = options->output ? strrchr(options->output, '.') : NULL;
    const ExportFormat *format = export_format_named(options->to ? options->to
                                                     : dot       ? dot + 1
                                                                 : "");
    if (!format && options->to)
        error_set(error, NOWHERE, "unknown format '%s'; --to takes " EXPORT_CHOICES, options->to);
    else if (!format)
        error_set(error, NOWHERE,
                  "export needs --to, with " EXPORT_CHOICES ", or -o with such an ending");
    return format;
}

Status command_export(const Net *net, const Options *options, FILE *out) {
    Error error;
    const ExportFormat *format = choose_format(options, &error);
    if (!format || !format->write(net, out, &error)) {
        message_error(&error);
        return format ? STATUS_BAD_INPUT : STATUS_BAD_USAGE;
    }
    if (!export_loses_hints(format, net, &error))
        return STATUS_OK;
    message_warning(&error);
    return STATUS_WARNED;
}
