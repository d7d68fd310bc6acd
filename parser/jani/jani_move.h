/* Writing a move of the system out as transitions. A move is one destination of each edge that
 * takes part: guards, factors of the rate, and simultaneous assignments.
 *
 * An assignment that adds a constant is an arc. For any other the move is split by the values of
 * the variables that it needs, until all are; where those values are too many, the arcs depend on
 * the marking. A JaniMove owns its arrays, and borrows the rest. */
#ifndef PARSER_JANI_JANI_MOVE_H
#define PARSER_JANI_JANI_MOVE_H

#include "parser/jani/jani_box.h"
#include "parser/jani/jani_reader.h"

typedef struct {
    const json_t *node;
    uint32_t place;
    const Expr *tokens; /* in the place afterwards */
    Tokens change;      /* once the move is split far enough */
    bool varies;        /* it has no one change, and takes arcs that depend on the marking */
} JaniAssignment;

typedef struct {
    JaniReader *reader;
    const char *name;
    const json_t *node;
    ARRAY(const Expr *) guards, factors;
    ARRAY(JaniAssignment) assignments;
    ARRAY(JaniStepValue) step_values;
    JaniStep step;          /* where the reader keeps those */
    ARRAY(uint32_t) splits; /* the places that are held at one value */
    Box box;                /* holds every marking in which the guards hold */
    bool *assigned;         /* by place; all false between moves */
    bool counting;          /* nothing is added to the net */
    size_t count;           /* of transitions so far */
} JaniMove;

/* Its box holds every marking within the bounds of the variables. */
JaniMove jani_move_new(JaniReader *reader);
void jani_move_write(JaniMove *move);
void jani_move_free(JaniMove *move);

#endif
