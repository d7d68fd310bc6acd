/* The encoding that an XML file declares. */
#include "parser/source/decode.h"
#include "parser/source/errors.h"
#include "parser/xml/xml.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char text[41];
} Encoding;

/* Empty where source_decode() can tell: after a byte-order mark, and for any form of Unicode. */
static Encoding legacy_encoding(const NetFile *file) {
    char opening[256] = "";
    if (file->length)
        memcpy(opening, file->bytes,
               file->length < sizeof opening ? file->length : sizeof opening - 1);
    opening[strcspn(opening, ">")] = 0;
    const char *start = opening + strspn(opening, " \t\r\n");
    const char *at = strncmp(start, "<?xml", 5) == 0 ? strstr(start, "encoding") : NULL;
    Encoding encoding = {""};
    if (!at || sscanf(at, "encoding = %*1[\"']%40[A-Za-z0-9._:-]", encoding.text) != 1 ||
        strncasecmp(encoding.text, "utf", 3) == 0 || strcasecmp(encoding.text, "us-ascii") == 0)
        return (Encoding){""};
    /* Files that say Latin-1 often hold the signs that Windows put in its unused codes. */
    return strcasecmp(encoding.text, "iso-8859-1") == 0 ? (Encoding){"windows-1252"} : encoding;
}

const Source *xml_decode(Arena *arena, const NetFile *file, Errors *errors) {
    const char *name = strcmp(file->path, "-") == 0 ? "<stdin>" : file->path;
    Encoding encoding = legacy_encoding(file);
    if (!*encoding.text)
        return source_decode(arena, name, file->bytes, file->length);
    size_t left = file->length, room = 4 * left;
    char *text = memory_allocate(room, 1), *from = file->bytes, *to = text;
    iconv_t converter = iconv_open("UTF-8", encoding.text);
    if ((intptr_t)converter == -1) {
        if (errno == ENOMEM)
            out_of_memory();
        memory_free(text);
        errors_add(errors, NOWHERE, "'%s' declares the unknown encoding '%s'; save it as UTF-8",
                   name, encoding.text);
        return NULL;
    }
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    const Source *source = source_decode(arena, name, text, (size_t)(to - text));
    memory_free(text);
    if (left == 0)
        return source;
    errors_add(errors, (Location){source, (uint32_t)source->length, 0},
               "the byte 0x%02X is not in the declared encoding; save the file as UTF-8",
               (unsigned char)*from);
    return NULL;
}
