/* Expressions and arcs as .spn text, with the net's names and only the parentheses that are needed.
 * Read again beside the net's declarations, the text has the same value in every marking. The
 * caller owns each string, and releases it with free(). */
#ifndef MODEL_EXPR_TEXT_H
#define MODEL_EXPR_TEXT_H

#include "model/net.h"

char *expr_text(const Net *net, const Expr *expr);

/* "x1 -> x2 + 2*x3" */
char *transition_arcs_text(const Net *net, const Transition *transition);

/* "rate 2 * eps", "weight 1 priority 2" or "delay uniform(1, 2)" */
char *transition_timing_text(const Net *net, const Transition *transition);

typedef struct {
    char text[32];
} NumberText;

/* Short, but read back as the same double. */
NumberText number_text(double number);

#endif
