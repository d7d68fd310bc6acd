/* What was understood of a net, and its likely mistakes, as text or JSON. */
#ifndef STUDY_CHECK_CHECK_H
#define STUDY_CHECK_CHECK_H

#include "study/check/diagnostics.h"
#include "zones/polyhedra/oracle.h"

#include <stdio.h>

/* It borrows the net, owns the rest, and must stay where it is until net_check_end(). */
typedef struct {
    const Net *net;
    Diagnostics diagnostics;
    Space space;
    Oracle oracle;
    Cell invariants;
} NetCheck;

/* Fails as diagnostics_find() does, and then owns nothing. */
bool net_check_begin(NetCheck *check, const Net *net, double time_limit, Error *error);
void net_check_end(NetCheck *check);

/* The text leaves the warnings to the caller. */
void net_check_write_text(const NetCheck *check, FILE *out);
void net_check_write_json(const NetCheck *check, FILE *out);

#endif
