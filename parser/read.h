/* From a file to a net. This is all that the layers outside parser/ need to know of it. */
#ifndef PARSER_READ_H
#define PARSER_READ_H

#include "parser/source/errors.h"
#include "parser/source/file.h"
#include "parser/spn/marking.h"

/* The caller owns the net, which borrows nothing. Returns NULL if there are errors. `overrides` may
 * be NULL. */
Net *net_read(const NetFile *file, const Overrides *overrides, Errors *errors);

/* What `overrides->property` may name, in `arena`. Only JANI and PRISM models have any.
 * `properties` is as in Overrides. */
PropertyNames net_property_names(const NetFile *file, const NetFile *properties, Arena *arena);

#endif
