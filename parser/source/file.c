/* Loading the bytes of a net's file. */
#include "parser/source/file.h"
#include "model/base/context.h"
#include "model/base/memory.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { BLOCK = 1 << 16 };

typedef struct {
    FILE *stream;
    NetFile *file;
} Loading;

/* Stops soon after the limit, since the stream may have no end. */
static void read_stream(void *argument) {
    FILE *stream = ((Loading *)argument)->stream;
    NetFile *file = ((Loading *)argument)->file;
    size_t capacity = 0, got = 0;
    do {
        file->bytes = memory_reserve(file->bytes, &capacity, file->length + BLOCK, 1);
        got = fread(file->bytes + file->length, 1, BLOCK, stream);
        file->length += got;
    } while (got == BLOCK && file->length <= MAX_FILE_BYTES);
}

static bool check_read(FILE *stream, const NetFile *file, Error *error) {
    if (ferror(stream))
        return error_set(error, NOWHERE, "cannot read '%s': %s", file->path, strerror(errno));
    if (file->length > MAX_FILE_BYTES)
        return error_set(error, NOWHERE, "'%s' is larger than the limit of %d MiB", file->path,
                         MAX_FILE_BYTES >> 20);
    return true;
}

bool net_file_load(const char *path, NetFile *file, Error *error) {
    *file = (NetFile){.path = path};
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!stream)
        return error_set(error, NOWHERE, "cannot open '%s': %s", path, strerror(errno));
    bool fits = context_try(read_stream, &(Loading){stream, file}),
         loaded = fits && check_read(stream, file, error);
    if (stream != stdin)
        fclose(stream);
    if (!fits)
        out_of_memory();
    if (!loaded) {
        memory_free(file->bytes);
        *file = (NetFile){.path = path};
    }
    return loaded;
}
