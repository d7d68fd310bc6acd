/* Writing DOT, and turning it into a picture with Graphviz. */
#ifndef STUDY_WRITING_GRAPHVIZ_H
#define STUDY_WRITING_GRAPHVIZ_H

#include "model/base/error.h"

#include <stdio.h>

/* Writes `text` as one DOT string, quotes included, that shows just that text. */
void graphviz_write_string(FILE *out, const char *text);

/* Writes text for a label in short lines, and "..." in place of all but the first few. */
void graphviz_write_wrapped(FILE *label, const char *text);

/* Passes the DOT text through `dot`, started without a shell, and writes the SVG to `out`. Fails,
 * having written nothing, if `dot` is missing or fails. */
bool graphviz_write_svg(const char *dot, size_t length, FILE *out, Error *error);

#endif
