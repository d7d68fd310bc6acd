/* The order of a rate or weight: its lowest power of eps, rounded to a whole number.
 *
 * It is read from the expression's series in eps, so 1 - eps has order 0, 1 - exp(-eps) order 1 and
 * 1/eps order -1. Conditions, floor, ceil, %, and the choice that min, max or abs makes, are taken
 * at the value that eps has. All pointers are borrowed. */
#ifndef MODEL_ANALYSIS_ORDER_H
#define MODEL_ANALYSIS_ORDER_H

#include "model/net/firing.h"
#include "model/net/net.h"
#include "model/net/target.h"

/* False where the expression is 0 for every eps, or has no value. `marking` may be NULL for a
 * constant. */
bool expr_order_at(const Net *net, const Expr *expr, const Tokens *marking, int32_t *order);

/* The same before it is rounded. */
bool expr_power_at(const Net *net, const Expr *expr, const Tokens *marking, double *power);

/* The order in this marking; the typical one where the rate is 0. It costs nothing unless
 * `transition->order_varies`, which is false only if no marking can change the order. */
int32_t transition_order_at(const Net *net, const Transition *transition, const Tokens *marking);

/* The order from which the costs of these firings count: the lowest of theirs, or that of the
 * mission's end. */
int32_t firings_base_order(const Net *net, const Target *target, const Tokens *marking,
                           const Firing *firings, uint32_t count);

/* For readers: gives each transition the order and the role that no clause gave it. An order that
 * varies is typified by the lowest that it takes in a few trial markings. Sets `net->eps`. If no
 * rate or weight uses `net->rarity`, that is cleared, and orders come from sizes:
 * model/analysis/sizes.h. */
void net_infer_orders(Net *net);

#endif
