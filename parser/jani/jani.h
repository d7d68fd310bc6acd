/* The reader of JANI files. */
#ifndef PARSER_JANI_JANI_H
#define PARSER_JANI_JANI_H

#include "parser/build/builder.h"
#include "parser/jani/jani_document.h"

/* Adds the file's model to `builder`, or reports errors there. All arguments are borrowed. */
void jani_read(NetBuilder *builder, const NetFile *file, const Overrides *overrides);

/* The same for a document, which it closes. One that is translated may have, in place of a
 * property's expression, a 'refusal' with a 'reason'; and a function whose name is in quotes is a
 * label. */
void jani_read_document(NetBuilder *builder, JaniDocument document, const Overrides *overrides);

/* In `arena`, and in the file's order. None if the list is malformed, which reading reports. */
PropertyNames jani_property_names(const NetFile *file, Arena *arena);

#endif
