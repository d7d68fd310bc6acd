/* The reader of the .spn format: its statements, and the options that replace some of them. */
#ifndef PARSER_SPN_H
#define PARSER_SPN_H

#include "parser/builder.h"

/* Adds to `builder` what `source` declares, or reports errors there. `source` lives in the arena of
 * the builder's net; `overrides` is borrowed. */
void spn_read(NetBuilder *builder, const Source *source, const Overrides *overrides);

#endif
