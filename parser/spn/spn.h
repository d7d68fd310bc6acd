/* The reader of the .spn format: its statements, and the options that replace some of them. */
#ifndef PARSER_SPN_SPN_H
#define PARSER_SPN_SPN_H

#include "parser/build/builder.h"

/* Adds to `builder` what `source` declares, or reports errors there. `source` lives in the arena of
 * the builder's net; `overrides` is borrowed. */
void spn_read(NetBuilder *builder, const Source *source, const Overrides *overrides);

/* For another format, which takes pieces of .spn text and the options. Each call sees all the
 * parameters and places that are in the builder by then. The reader borrows both arguments; the
 * caller ends it with spn_close(). */
typedef struct SpnReader SpnReader;
SpnReader *spn_open(NetBuilder *builder, const Overrides *overrides);
void spn_close(SpnReader *reader);

/* Declares a name for `value`, as `let` does. The name is borrowed. */
void spn_add_name(SpnReader *reader, const char *name, const Expr *value, Location where);

void spn_read_statements(SpnReader *reader, const Source *source);

/* Adds a transition with the pending arcs, the clauses in `source`, and the name, the location and
 * the further guard, or NULL, of `transition`. */
void spn_read_clauses(SpnReader *reader, const Source *source, const Transition *transition);

/* The constant that -D gives `name`; NULL if there is none, or after an error. */
const Expr *spn_definition(SpnReader *reader, const char *name);

/* Call last. Reports each -D that matches no parameter; lets --goal, --taboo, --measure and
 * --importance replace what the reader has set; and says, at `where`, what to add if there is no
 * goal. */
void spn_read_options(SpnReader *reader, Location where);

#endif
