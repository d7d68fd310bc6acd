#include "parser/read.h"

#include "parser/galileo/galileo.h"
#include "parser/jani/jani.h"
#include "parser/source/decode.h"
#include "parser/source/errors.h"
#include "parser/spn/spn.h"
#include "parser/xml/pnml.h"
#include "parser/xml/pnpro.h"

#include <string.h>
#include <strings.h>

typedef enum { FORMAT_SPN, FORMAT_PNML, FORMAT_PNPRO, FORMAT_JANI, FORMAT_GALILEO } Format;

enum { OPENING_BYTES = 1 << 16 };

/* The file's name without its folder and its ending, for a net that does not name itself. */
static const char *default_name(Arena *arena, const char *path) {
    if (strcmp(path, "-") == 0)
        return "stdin";
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    name = source_decode(arena, "", name, dot && dot > name ? (size_t)(dot - name) : strlen(name))
               ->text;
    size_t length = source_printable_length(name);
    return length ? arena_format(arena, "%.*s", (int)length, name) : "unnamed";
}

/* XML is told by its first element, since a comment or a declaration may come before it. */
static Format format_of_text(const char *text) {
    text += strspn(text, " \t\n");
    if (*text != '<')
        return *text == '{' ? FORMAT_JANI : FORMAT_SPN;
    while (text && (text[1] == '?' || text[1] == '!')) {
        text = strncmp(text, "<!--", 4) == 0 ? strstr(text, "-->") : text + 1;
        text = text ? strchr(text, '<') : NULL;
    }
    return text && strncmp(text, "<project", 8) == 0 ? FORMAT_PNPRO : FORMAT_PNML;
}

static Format format_of(const NetFile *file) {
    static const struct {
        const char *ending;
        Format format;
    } ENDINGS[] = {{".pnml", FORMAT_PNML},
                   {".pnpro", FORMAT_PNPRO},
                   {".jani", FORMAT_JANI},
                   {".dft", FORMAT_GALILEO}};
    const char *dot = strrchr(file->path, '.');
    for (size_t i = 0; dot && i < LENGTH(ENDINGS); i++)
        if (strcasecmp(dot, ENDINGS[i].ending) == 0)
            return ENDINGS[i].format;
    Arena arena = {0};
    size_t length = file->length < OPENING_BYTES ? file->length : OPENING_BYTES;
    Format format = format_of_text(source_decode(&arena, "", file->bytes, length)->text);
    arena_release(&arena);
    return dot && strcasecmp(dot, ".xml") == 0 && format != FORMAT_PNPRO ? FORMAT_PNML : format;
}

static void read_text(NetBuilder *builder, const NetFile *file, Format format,
                      const Overrides *overrides) {
    const char *name = strcmp(file->path, "-") == 0 ? "<stdin>" : file->path;
    const Source *source = source_decode(&builder->net->arena, name, file->bytes, file->length);
    if (strlen(source->text) < source->length)
        errors_add(builder->errors, NOWHERE, "'%s' is not a text file: it holds a zero byte", name);
    else if (format == FORMAT_GALILEO)
        galileo_read(builder, source, overrides);
    else
        spn_read(builder, source, overrides);
}

static void read_format(NetBuilder *builder, const NetFile *file, const Overrides *overrides) {
    Format format = format_of(file);
    if (overrides->property && format != FORMAT_JANI)
        errors_add(
            builder->errors, NOWHERE,
            "only a JANI file has properties; in place of --property, give --goal and --measure");
    else if (overrides->net && format != FORMAT_PNML && format != FORMAT_PNPRO)
        errors_add(builder->errors, NOWHERE,
                   "--net is for GreatSPN and PNML files; this file holds one net");
    else if (format == FORMAT_JANI)
        jani_read(builder, file, overrides);
    else if (format == FORMAT_PNML)
        pnml_read(builder, file, overrides);
    else if (format == FORMAT_PNPRO)
        pnpro_read(builder, file, overrides);
    else
        read_text(builder, file, format, overrides);
}

Net *net_read(const NetFile *file, const Overrides *overrides, Errors *errors) {
    errors->count = 0;
    errors->more = false;
    NetBuilder builder = builder_start(errors);
    builder.net->name = default_name(&builder.net->arena, file->path);
    read_format(&builder, file, overrides ? overrides : &(Overrides){0});
    Net *net = builder_finish(&builder);
    errors_sort(errors);
    return net;
}

PropertyNames net_property_names(const NetFile *file, Arena *arena) {
    return format_of(file) == FORMAT_JANI ? jani_property_names(file, arena) : (PropertyNames){0};
}
