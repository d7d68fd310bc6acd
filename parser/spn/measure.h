/* The statement `measure`. All pointers are borrowed. */
#ifndef PARSER_SPN_MEASURE_H
#define PARSER_SPN_MEASURE_H

#include "parser/spn/elaborator.h"

/* For one that is resolved. Unless it is `wanted`, only its form is checked. */
void measure_statement_read(Elaborator *elaborator, NetBuilder *builder, const Statement *statement,
                            bool wanted);

#endif
