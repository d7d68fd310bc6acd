/* Sorts out the ambiguities of a file that can matter. All pointers are borrowed. */
#ifndef PARSER_BUILD_AMBIGUITIES_H
#define PARSER_BUILD_AMBIGUITIES_H

#include "model/net/net.h"

/* Gives the finished net those of `all` whose condition may hold in a marking that it reaches. */
void ambiguities_keep(Net *net, const Ambiguity *all, size_t count);

#endif
