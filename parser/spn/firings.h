/* The expressions that speak of transitions: enabled(t), throughput(t) and deadlock. */
#ifndef PARSER_SPN_FIRINGS_H
#define PARSER_SPN_FIRINGS_H

#include "parser/spn/elaborator.h"

/* As elaborator_expr(). The name of an array stands for all its elements. */
const Expr *firings_elaborate(Elaborator *elaborator, const SyntaxNode *node);

#endif
