/* Takes a reward apart into what is earned in unit time and what each firing earns. All pointers
 * are borrowed. */
#ifndef PARSER_BUILD_REWARD_H
#define PARSER_BUILD_REWARD_H

#include "parser/build/builder.h"

/* What stands for the throughput of a transition until then: a place beyond all others. */
const Expr *reward_throughput(Arena *arena, uint32_t transition);

/* In the net's arena; NULL, after an error, unless every throughput stands linearly. */
const Reward *reward_of(NetBuilder *builder, const Expr *expr, Location where);

#endif
