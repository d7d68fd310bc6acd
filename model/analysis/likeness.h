/* Whether two nets, or two expressions, are the same but for what no zone depends on. */
#ifndef MODEL_ANALYSIS_LIKENESS_H
#define MODEL_ANALYSIS_LIKENESS_H

#include "model/net/net.h"

/* Of the same form, with constant parts compared by value. */
bool likeness_of_exprs(const Expr *a, const Expr *b);

bool likeness_of_arcs(Arcs a, Arcs b);

/* The same timing, order, arcs and guard, and rates that differ by a positive factor only. */
bool likeness_of_transitions(const Transition *a, const Transition *b);

/* The same places, start, goal, taboo set, arcs, guards and orders, and rates that differ by
 * positive factors only.
 */
bool net_differs_only_in_rates(const Net *a, const Net *b);

#endif
