/* Putting a Net together, whatever the format that it is read from: the limits, the arcs, what a
 * rate or a measure may be, the defaults, and the orders and roles.
 *
 * Names are copied. Expressions and Sources must be made in `&builder->net->arena`. A function that
 * fails has reported why. */
#ifndef PARSER_BUILD_BUILDER_H
#define PARSER_BUILD_BUILDER_H

#include "model/base/memory.h"
#include "parser/source/errors.h"

typedef enum { SIDE_INPUT, SIDE_OUTPUT } Side;

typedef struct {
    uint32_t place;
    int64_t tokens[2];      /* by Side */
    const Expr *weights[2]; /* what depends on the marking is added to those; or NULL */
} PendingArc;

typedef struct {
    Net *net; /* the reader sets its name, its goal and, if there is one, its taboo */
    Errors *errors;
    ARRAY(Parameter) parameters;
    ARRAY(Place) places;
    ARRAY(Tokens) initial;
    ARRAY(Transition) transitions;
    ARRAY(Measure) measures;
    ARRAY(Let) lets;
    ARRAY(Ambiguity) ambiguities;
    ARRAY(uint32_t) choices; /* the immediate transitions whose weight the file leaves open */
    ARRAY(PendingArc) arcs;  /* of the transition that is added next */
    uint64_t size;           /* of all the transitions' expressions */
    bool full;               /* a limit was passed, and reading should stop */
} NetBuilder;

NetBuilder builder_start(Errors *errors);

/* These return the node that stands for what was added, or NULL. `list` is as in Parameter. */
const Expr *builder_add_parameter(NetBuilder *builder, const char *name, const char *list,
                                  const Expr *definition, Location where);
const Expr *builder_add_place(NetBuilder *builder, const char *name, Tokens tokens, Location where);

/* Arcs come before their transition; those of one place add up. */
void builder_add_arc(NetBuilder *builder, Side side, uint32_t place, Tokens tokens);
/* The weight depends on the marking. */
void builder_add_variable_arc(NetBuilder *builder, Side side, uint32_t place, const Expr *weight);
void builder_drop_arcs(NetBuilder *builder);

/* A name by which the expression may be shown. */
void builder_add_let(NetBuilder *builder, const char *name, const Expr *value);

/* Takes the arcs added since the last one. The guard may be NULL. */
bool builder_add_transition(NetBuilder *builder, Transition transition);

/* A further condition on a transition that has been added. */
bool builder_add_guard(NetBuilder *builder, uint32_t transition, const Expr *guard);

bool builder_add_measure(NetBuilder *builder, Measure measure);

/* Unless all the measures so far are rewards that do without. */
bool builder_needs_goal(const NetBuilder *builder);

/* The message is copied. */
void builder_add_ambiguity(NetBuilder *builder, Ambiguity ambiguity);

/* Ends the builder. The caller owns the net, which is NULL if there are errors. */
Net *builder_finish(NetBuilder *builder);

#endif
