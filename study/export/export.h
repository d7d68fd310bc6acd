/* The formats in which a net can be written. Their table is constant, and all other pointers are
 * borrowed. */
#ifndef STUDY_EXPORT_EXPORT_H
#define STUDY_EXPORT_EXPORT_H

#include "model/net/net.h"

#include <stdio.h>

#define EXPORT_CHOICES "spn, prism, jani, pnml, dot or svg"

typedef struct {
    const char *name;
    const char *other_ending; /* of a file, beside the name; or NULL */
    /* Fails, having written nothing, on what the format cannot hold. */
    bool (*write)(const Net *net, FILE *out, Error *error);
    bool lacks_hints; /* it is a model file with no place for `order` and `role` */
} ExportFormat;

/* By its name or a file's ending, in either case; NULL if there is none. */
const ExportFormat *export_format_named(const char *word);

/* Whether the format leaves out clauses of the net. It then fills in `warning`. */
bool export_loses_hints(const ExportFormat *format, const Net *net, Error *warning);

#endif
