/* Takes common causes out of a condition, so that its operands no longer share them. "At least k of
 * these" holds with any alternative that k of them have: (a or c) and (b or c) is c or (a and b).
 */
#ifndef MODEL_REDUCE_FACTORING_H
#define MODEL_REDUCE_FACTORING_H

#include "model/net/expr.h"

/* The same condition; `condition` itself if nothing is common. What is new lives in `arena`. */
const Expr *condition_factored(Arena *arena, const Expr *condition);

#endif
