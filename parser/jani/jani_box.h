/* A box of markings, with a least and a greatest number of tokens for each place, and what can be
 * told of an expression all over it. The box owns its arrays. */
#ifndef PARSER_JANI_JANI_BOX_H
#define PARSER_JANI_JANI_BOX_H

#include "model/analysis/value_range.h"
#include "model/base/memory.h"

typedef struct {
    uint32_t place;
    Tokens low, high;
} BoxSide;

typedef struct {
    Tokens *low, *high;
    ARRAY(BoxSide) trail; /* the sides as they were before each cut */
    uint64_t work;        /* nodes visited */
    /* It learns from N - x > 0 too. Not for a JANI file, whose net would change its fingerprint. */
    bool reads_differences;
} Box;

#define BOX_NO_PLACE UINT32_MAX

/* Holds every value that `expr` takes in the box. */
ValueRange box_range(Box *box, const Expr *expr);

/* Whether `expr` is seen to be `place + *shift` all over the box. */
bool box_shift(Box *box, const Expr *expr, uint32_t place, double *shift);

/* A place other than `except` that varies in the box and may change `expr`, or BOX_NO_PLACE. */
uint32_t box_varying_place(Box *box, const Expr *expr, uint32_t except);

/* Both return false, in place of leaving the box empty. The second cuts off only markings in which
 * the condition is not `truth`, though not all of them. */
bool box_cut(Box *box, uint32_t place, double low, double high);
bool box_assume(Box *box, const Expr *condition, bool truth);

/* Undoes the cuts since the trail had this length. */
void box_restore(Box *box, size_t length);

void box_free(Box *box);

#endif
