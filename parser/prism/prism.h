/* The reader of PRISM's models and properties. It writes them as a JANI document, and leaves the
 * rest to the reader of those. */
#ifndef PARSER_PRISM_PRISM_H
#define PARSER_PRISM_PRISM_H

#include "parser/build/builder.h"

/* Adds the model to `builder`, or reports errors there. `source` lives in the arena of the
 * builder's net; `overrides` is borrowed. */
void prism_read(NetBuilder *builder, const Source *source, const Overrides *overrides);

/* In `arena`, and in their order; one without a name has its number. None if they do not parse,
 * which reading reports. `properties` may be NULL. */
PropertyNames prism_property_names(const NetFile *model, const NetFile *properties, Arena *arena);

#endif
