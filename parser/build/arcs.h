/* The arcs of the transition that a builder adds next. All pointers are borrowed. */
#ifndef PARSER_BUILD_ARCS_H
#define PARSER_BUILD_ARCS_H

#include "parser/build/builder.h"

/* Moves them into the transition, and adds to its guard what the variable ones ask for. */
bool arcs_take(NetBuilder *builder, Transition *transition);

#endif
