#include "parser/read.h"

#include "parser/galileo/galileo.h"
#include "parser/jani/jani.h"
#include "parser/prism/prism.h"
#include "parser/source/decode.h"
#include "parser/source/errors.h"
#include "parser/spn/spn.h"
#include "parser/xml/pnml.h"
#include "parser/xml/pnpro.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef enum {
    FORMAT_SPN,
    FORMAT_PNML,
    FORMAT_PNPRO,
    FORMAT_JANI,
    FORMAT_PRISM,
    FORMAT_GALILEO
} Format;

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

static const char *after_comments(const char *text) {
    for (text += strspn(text, " \t\n"); *text == '/' && (text[1] == '/' || text[1] == '*');
         text += strspn(text, " \t\n")) {
        const char *ending = text[1] == '/' ? "\n" : "*/", *end = strstr(text + 2, ending);
        if (!end)
            return "";
        text = end + strlen(ending);
    }
    return text;
}

/* By a first word with which no .spn file can begin. A tree's `param` has no value. */
static Format format_of_words(const char *text) {
    text = after_comments(text);
    char word[24];
    snprintf(word, sizeof word, "%.*s", (int)strspn(text, "abcdefghijklmnopqrstuvwxyz"), text);
    if (*text == '"' || strcmp(word, "toplevel") == 0 ||
        (strcmp(word, "param") == 0 && text[strcspn(text, "=;")] == ';'))
        return FORMAT_GALILEO;
    return jani_among(word, "ctmc stochastic dtmc probabilistic mdp nondeterministic pta const "
                            "module formula global")
               ? FORMAT_PRISM
               : FORMAT_SPN;
}

/* XML is told by its first element, since a comment or a declaration may come before it. */
static Format format_of_text(const char *text) {
    text += strspn(text, " \t\n");
    if (*text != '<')
        return *text == '{' ? FORMAT_JANI : format_of_words(text);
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
    } ENDINGS[] = {{".pnml", FORMAT_PNML},   {".pnpro", FORMAT_PNPRO}, {".jani", FORMAT_JANI},
                   {".dft", FORMAT_GALILEO}, {".prism", FORMAT_PRISM}, {".sm", FORMAT_PRISM},
                   {".pm", FORMAT_PRISM},    {".nm", FORMAT_PRISM}};
    const char *dot = strrchr(file->path, '.');
    for (size_t i = 0; dot && i < LENGTH(ENDINGS); i++)
        if (strcasecmp(dot, ENDINGS[i].ending) == 0)
            return ENDINGS[i].format;
    Arena arena = {0};
    size_t length = file->length < OPENING_BYTES ? file->length : OPENING_BYTES;
    Format format = format_of_text(source_decode(&arena, "", file->bytes, length)->text);
    arena_release(&arena);
    if (dot && strcasecmp(dot, ".spn") == 0 && format >= FORMAT_PRISM)
        return FORMAT_SPN;
    return dot && strcasecmp(dot, ".xml") == 0 && format != FORMAT_PNPRO ? FORMAT_PNML : format;
}

static void read_text(NetBuilder *builder, const NetFile *file, Format format,
                      const Overrides *overrides) {
    const Source *source = net_file_text(file, &builder->net->arena, builder->errors);
    if (source)
        (format == FORMAT_PRISM     ? prism_read
         : format == FORMAT_GALILEO ? galileo_read
                                    : spn_read)(builder, source, overrides);
}

static void read_format(NetBuilder *builder, const NetFile *file, const Overrides *overrides) {
    Format format = format_of(file);
    if (overrides->property && format != FORMAT_JANI && format != FORMAT_PRISM)
        errors_add(builder->errors, NOWHERE,
                   "only JANI and PRISM models have properties; in place of --property, give "
                   "--goal and --measure");
    else if (overrides->properties && format != FORMAT_PRISM)
        errors_add(builder->errors, NOWHERE,
                   "--properties is for a PRISM model, and this file is none");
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

PropertyNames net_property_names(const NetFile *file, const NetFile *properties, Arena *arena) {
    Format format = format_of(file);
    return format == FORMAT_PRISM  ? prism_property_names(file, properties, arena)
           : format == FORMAT_JANI ? jani_property_names(file, arena)
                                   : (PropertyNames){0};
}
