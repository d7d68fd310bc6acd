#include "tests/support/nets.h"

#include "model/base/memory.h"
#include "parser/read.h"
#include "tests/support/check.h"

#include <string.h>

/* Frees the file's bytes. */
static Net *read_or_fail(NetFile *file, const Overrides *overrides) {
    Errors errors = {0};
    Net *net = net_read(file, overrides, &errors);
    memory_free(file->bytes);
    const Error *first = &errors.items[0];
    if (!net)
        fail_msg("%s:%u:%u: %s", first->file, first->line, first->column, first->message);
    return net;
}

Net *net_from_text(const char *text) {
    NetFile file = {"test.spn", memory_duplicate(text, strlen(text), 1), strlen(text)};
    return read_or_fail(&file, NULL);
}

Net *net_from_file(const char *path, ...) {
    const char *definitions[16];
    Overrides overrides = {.definitions = definitions};
    va_list arguments;
    va_start(arguments, path);
    for (const char *next; (next = va_arg(arguments, const char *));) {
        assert_true(overrides.definition_count < LENGTH(definitions));
        definitions[overrides.definition_count++] = next;
    }
    va_end(arguments);
    NetFile file;
    Error error;
    if (!net_file_load(path, &file, &error))
        fail_msg("%s", error.message);
    return read_or_fail(&file, &overrides);
}
