#include "parser/source/errors.h"

#include "parser/source/decode.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool errors_add(Errors *errors, Location where, const char *format, ...) {
    if (errors->count == MAX_ERRORS) {
        errors->more = true;
        return false;
    }
    char message[2 * sizeof errors->items->message]; /* error_set() cuts it between characters */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return error_set(&errors->items[errors->count++], where, "%s", message);
}

const Source *net_file_text(const NetFile *file, Arena *arena, Errors *errors) {
    const char *name = strcmp(file->path, "-") == 0 ? "<stdin>" : file->path;
    const Source *source = source_decode(arena, name, file->bytes, file->length);
    if (strlen(source->text) == source->length)
        return source;
    errors_add(errors, NOWHERE, "'%s' is not a text file: it holds a zero byte", name);
    return NULL;
}

static bool precedes(const Error *a, const Error *b) {
    int files = strcmp(a->file, b->file);
    return files ? files < 0 : a->line < b->line;
}

void errors_sort(Errors *errors) {
    for (size_t i = 1; i < errors->count; i++) {
        Error moved = errors->items[i];
        size_t at = i;
        for (; at && precedes(&moved, &errors->items[at - 1]); at--)
            errors->items[at] = errors->items[at - 1];
        errors->items[at] = moved;
    }
}
