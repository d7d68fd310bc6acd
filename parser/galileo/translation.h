/* A tree as a net, after Junges, Katoen, Stoelinga and Volk (2018), but with a place only for what
 * must be remembered: the phases that an event has passed, that a gate's children failed out of
 * order, and which gate uses a shared spare. Whether a gate has failed, and whether an event is
 * active, are conditions on those places. A Translation borrows its tree, and owns its arrays.
 * After a refusal an expression is some number, never NULL. */
#ifndef PARSER_GALILEO_TRANSLATION_H
#define PARSER_GALILEO_TRANSLATION_H

#include "parser/galileo/tree.h"

/* A place that immediate transitions mark and clear. */
typedef struct {
    uint32_t element;
    const Expr *place, *set, *cleared; /* the last is NULL if it never is */
} Latch;

typedef struct {
    const Expr *place; /* of an event: the phases that it has passed */
    const Expr *failed, *active;
    const Expr **uses;   /* of a spare gate: for each shared child a place, and else NULL */
    const Expr *allowed; /* of an event, by the restrictions; NULL for always */
    uint32_t transition; /* of an event: its own failure, or NO_ELEMENT */
} ElementState;

typedef struct {
    Tree *tree;
    NetBuilder *builder;
    Arena *arena; /* the net's */
    ElementState *states;
    ARRAY(Latch) latches;
    Numbers events; /* of the transitions, as in a FaultTree */
    unsigned depth;
} Translation;

static inline const TreeElement *translation_element(const Translation *translation,
                                                     uint32_t number) {
    return &translation->tree->elements.items[number];
}

/* conditions.c */

const Expr *translation_add_place(Translation *translation, uint32_t element, const char *name,
                                  Tokens tokens);

/* The places of the events and the spares, the latches, and `failed` and `allowed` for all. */
void translation_find_conditions(Translation *translation);

const Expr *translation_active(Translation *translation, uint32_t number);

/* That a spare gate can use none of its children before this one, and that another gate uses it. */
const Expr *translation_has_reached(Translation *translation, uint32_t gate, uint32_t position);
const Expr *translation_is_taken(Translation *translation, uint32_t gate, uint32_t position);

/* These leave out what constants settle. The operands may be NULL, for true. */
const Expr *condition_not(Arena *arena, const Expr *condition);
const Expr *condition_and(Arena *arena, const Expr *first, const Expr *second);

/* transitions.c */
void translation_add_transitions(Translation *translation);

/* relevance.c: stops the events that can no longer change the top event. */
void translation_stop_irrelevant(Translation *translation);

#endif
