/* The picture of a net, in Graphviz's DOT. All pointers are borrowed. */
#ifndef STUDY_EXPORT_DOT_H
#define STUDY_EXPORT_DOT_H

#include "model/net/net.h"

#include <stdio.h>

/* Returns how many places, transitions and arcs it has drawn. If it `folds_arrays`, elements that
 * are joined alike stand once. */
size_t net_write_dot(const Net *net, bool folds_arrays, FILE *out);

/* Each place and transition by itself. */
void export_write_dot(const Net *net, FILE *out);

/* Fails, having written nothing, without Graphviz or if the net is too large to lay out. */
bool export_write_svg(const Net *net, FILE *out, Error *error);

#endif
