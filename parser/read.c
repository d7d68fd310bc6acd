#include "parser/read.h"

#include "parser/decode.h"
#include "parser/errors.h"
#include "parser/spn.h"

#include <string.h>

/* The file's name without its folder and its ending, for a net that does not name itself. */
static const char *default_name(Arena *arena, const char *path) {
    if (strcmp(path, "-") == 0)
        return "stdin";
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return source_decode(arena, "", name, dot && dot > name ? (size_t)(dot - name) : strlen(name))
        ->text;
}

Net *net_read(const NetFile *file, const Overrides *overrides, Errors *errors) {
    errors->count = 0;
    errors->more = false;
    NetBuilder builder = builder_start(errors);
    Arena *arena = &builder.net->arena;
    const char *name = strcmp(file->path, "-") == 0 ? "<stdin>" : file->path;
    const Source *source = source_decode(arena, name, file->bytes, file->length);
    builder.net->name = default_name(arena, file->path);
    if (strlen(source->text) < source->length)
        report(errors, NOWHERE, "'%s' is not a text file: it holds a zero byte", name);
    else
        spn_read(&builder, source, overrides ? overrides : &(Overrides){0});
    Net *net = builder_finish(&builder);
    errors_sort(errors);
    return net;
}
