/* Expressions as short text for people: with the net's `let` names, and with terms that differ only
 * in an index written once, as in `sum(down[1..200])` and `any(i in 1..6: disks[i] >= n)`. A Brief
 * owns all its texts, and borrows the net. */
#ifndef MODEL_TEXT_BRIEF_H
#define MODEL_TEXT_BRIEF_H

#include "model/base/memory.h"
#include "model/net/net.h"

typedef struct {
    const Net *net;
    Arena arena;
    struct Named *names; /* the text of each `let` */
    ARRAY(const char *) atoms;
} Brief;

Brief brief_new(const Net *net);
void brief_free(Brief *brief);

const char *brief_expr(Brief *brief, const Expr *expr);

/* What one of the net's `let` names stands for. */
const char *brief_let(Brief *brief, uint32_t number);

/* The name of the `let` that has this text; or else the text. */
const char *brief_name(const Brief *brief, const char *text);

#endif
