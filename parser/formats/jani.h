/* The reader of JANI files. */
#ifndef PARSER_FORMATS_JANI_H
#define PARSER_FORMATS_JANI_H

#include "parser/builder.h"

/* Adds the file's model to `builder`, or reports errors there. All arguments are borrowed. */
void jani_read(NetBuilder *builder, const NetFile *file, const Overrides *overrides);

#endif
