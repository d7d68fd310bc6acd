/* The values of -D, for the reader of a format other than .spn. Both arguments are
 * borrowed, and errors go to the builder. */
#ifndef PARSER_SPN_OVERRIDES_H
#define PARSER_SPN_OVERRIDES_H

#include "parser/build/builder.h"

/* The constant that -D gives `name`, in the net's arena; NULL if there is none, or after an error.
 * It may use the parameters that the builder already has. */
const Expr *overrides_value(NetBuilder *builder, const Overrides *overrides, const char *name);

#endif
