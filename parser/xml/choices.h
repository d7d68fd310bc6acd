/* Storm gives an immediate transition the weight 0 to leave the choice of it open. Any weight will
 * do in its place if the choice cannot change the result. */
#ifndef PARSER_XML_CHOICES_H
#define PARSER_XML_CHOICES_H

#include "parser/build/builder.h"

/* Reports the first of these transitions of the builder whose choice is not shown to be harmless.
 * The net has its goal by now. */
bool choices_check(NetBuilder *builder, const uint32_t *choices, size_t count);

#endif
