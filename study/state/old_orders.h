/* The orders, roles and eps that the versions of formats 1 and 2 inferred for a net. Their
 * fingerprints and keys hold these, so this must not follow changes to model/analysis/sizes.c. */
#ifndef STUDY_STATE_OLD_ORDERS_H
#define STUDY_STATE_OLD_ORDERS_H

#include "model/net/net.h"

/* Adds each transition's order and role to the fingerprint `print`, and sets `*eps`. A net that has
 * a parameter eps keeps its own. */
uint64_t old_orders_fingerprint(uint64_t print, const Net *net, double *eps);

#endif
