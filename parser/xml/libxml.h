/* libxml2, loaded when an XML file is read. Linked in, it and ICU would take half the time of every
 * small question. */
#ifndef PARSER_XML_LIBXML_H
#define PARSER_XML_LIBXML_H

#include "parser/source/errors.h"

#include <libxml/parser.h>
#include <libxml/parserInternals.h>

#define LIBXML_FUNCTIONS(EACH)                                                                     \
    EACH(xmlByteConsumed)                                                                          \
    EACH(xmlCreateMemoryParserCtxt)                                                                \
    EACH(xmlCtxtUseOptions)                                                                        \
    EACH(xmlDictSize)                                                                              \
    EACH(xmlFreeDoc)                                                                               \
    EACH(xmlFreeParserCtxt)                                                                        \
    EACH(xmlInitParser)                                                                            \
    EACH(xmlParseDocument)                                                                         \
    EACH(xmlStopParser)

typedef struct {
#define LIBXML_FIELD(name) __typeof__(name) *(name);
    LIBXML_FUNCTIONS(LIBXML_FIELD)
} Libxml;

/* The library then stays until the program ends. */
bool libxml_load(Libxml *library, Errors *errors);

#endif
