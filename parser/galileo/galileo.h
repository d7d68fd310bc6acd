/* The reader of dynamic fault trees in the format of Galileo. */
#ifndef PARSER_GALILEO_GALILEO_H
#define PARSER_GALILEO_GALILEO_H

#include "parser/build/builder.h"

/* Adds the tree to `builder` as a net, or reports errors there. `source` lives in the arena of the
 * builder's net; `overrides` is borrowed. */
void galileo_read(NetBuilder *builder, const Source *source, const Overrides *overrides);

#endif
