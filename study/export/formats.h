/* A net and its question in the languages of model files. Each writer fails, having written
 * nothing, on what its format cannot hold. All pointers are borrowed. */
#ifndef STUDY_EXPORT_FORMATS_H
#define STUDY_EXPORT_FORMATS_H

#include "model/net/net.h"

#include <stdio.h>

bool export_write_spn(const Net *net, FILE *out, Error *error);
bool export_write_pnml(const Net *net, FILE *out, Error *error);
bool export_write_prism(const Net *net, FILE *out, Error *error);
bool export_write_jani(const Net *net, FILE *out, Error *error);

#endif
