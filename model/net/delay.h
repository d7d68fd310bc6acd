/* A `delay` clause: a distribution, with expressions for its arguments. All pointers are borrowed.
 */
#ifndef MODEL_NET_DELAY_H
#define MODEL_NET_DELAY_H

#include "model/net/net.h"

/* Whether it is deterministic. */
static inline bool delay_is_fixed(const Delay *delay) {
    return delay->kind == DELAY_DETERMINISTIC;
}

/* What is wrong with the arguments in `marking`, as a static phrase, or NULL if nothing is. With a
 * NULL marking, only the constant arguments are judged. */
const char *delay_fault(const Delay *delay, const Tokens *marking);

/* 1 over the mean, or over the scale where the mean has no simple form; made in `arena`. */
const Expr *delay_nominal_rate(const Delay *delay, Arena *arena);

/* The rate of each phase, for a distribution that has them; made in `arena`. */
const Expr *delay_phase_rate(const Delay *delay, Arena *arena);

#endif
