/* An XML file as a tree in which each element knows its place in the source. Nothing is fetched,
 * and no entity is expanded but XML's own five. Names are without their namespace. */
#ifndef PARSER_XML_XML_H
#define PARSER_XML_XML_H

#include "parser/build/builder.h"

enum {
    MAX_XML_DEPTH = 200,
    MAX_XML_ELEMENTS = 4000000,
    MAX_XML_ATTRIBUTES = 100, /* of one element; also the namespaces in force */
    MAX_XML_NAMES = 10000,    /* different ones, of elements and attributes */
};

typedef struct XmlElement {
    const char *name;
    const char *text;              /* "" if it has children */
    const char *const *attributes; /* name, value, ..., NULL */
    struct XmlElement *first, *next;
    Location where; /* of its start tag */
    uint32_t line;
} XmlElement;

/* The root, or NULL after an error. The tree lives in `arena`, and its Source in the net's. */
const XmlElement *xml_read(Arena *arena, NetBuilder *builder, const NetFile *file);

/* As source_decode(), but by the encoding that the file declares. NULL after an error. */
const Source *xml_decode(Arena *arena, const NetFile *file, Errors *errors);

bool xml_is(const XmlElement *element, const char *name);

/* `names` are joined by spaces. */
bool xml_name_among(const char *name, const char *names);

/* The first of that name, or NULL. */
const XmlElement *xml_child(const XmlElement *element, const char *name);
const char *xml_attribute(const XmlElement *element, const char *name, const char *otherwise);

/* A copy without spaces at its ends, and with one space for each break between lines. */
const char *xml_trim(Arena *arena, const char *text);

/* An attribute, trimmed; `otherwise` also if it is empty. */
const char *xml_setting(Arena *arena, const XmlElement *element, const char *name,
                        const char *otherwise);

#endif
