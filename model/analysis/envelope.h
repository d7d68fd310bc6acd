/* A range of tokens for each place that no reachable marking leaves, found without listing
 * markings. What is impossible within the ranges is impossible in the net; the converse does not
 * hold. */
#ifndef MODEL_ANALYSIS_ENVELOPE_H
#define MODEL_ANALYSIS_ENVELOPE_H

#include "model/analysis/value_range.h"
#include "model/net/net.h"

typedef ValueRange TokenRange;

/* One for each place; the caller releases them with memory_free(). Past a budget of work they are
 * as wide as MAX_TOKENS allows. */
TokenRange *envelope_find(const Net *net);

bool envelope_may_hold(const TokenRange *envelope, const Expr *condition);

/* Whether its arcs, its guard and its rate may all let it fire. It leaves `envelope` as it was. */
bool envelope_may_enable(TokenRange *envelope, const Transition *transition);

#endif
