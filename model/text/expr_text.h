/* Expressions and arcs as .spn text, with the net's names and only the parentheses that are needed.
 * Read again beside the net's declarations, the text has the same value in every marking. The
 * caller owns each string, and releases it with memory_free(). */
#ifndef MODEL_TEXT_EXPR_TEXT_H
#define MODEL_TEXT_EXPR_TEXT_H

#include "model/net/net.h"

/* A name as it stands in an expression: `down` and `down[2]` as they are, any other in quotes. */
char *name_text(const char *name);

/* A name as it stands in a declaration, where `down[2]` needs quotes too. */
char *name_declaration_text(const char *name);

/* The length of "down" in "down[2]" or "down[1,-2]"; of any other name, its whole length. */
size_t name_stem(const char *name);

char *expr_text(const Net *net, const Expr *expr);

/* The places past the net's own stand for the `atoms`, which are written as they are. */
char *expr_text_with_atoms(const Net *net, const char *const *atoms, const Expr *expr);

/* "q + 3 * throughput(serve)" */
char *reward_text(const Net *net, const Reward *reward);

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
