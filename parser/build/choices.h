/* Storm gives an immediate transition the weight 0 to leave the choice of it open. Any weight will
 * do in its place if the choice cannot change the result. */
#ifndef PARSER_BUILD_CHOICES_H
#define PARSER_BUILD_CHOICES_H

#include "parser/build/builder.h"

/* Of an open choice. `why` is NULL if there is no doubt. */
typedef struct {
    uint32_t transition;
    const char *why, *name;
} ChoiceDoubt;

/* The first of the builder's choices that its arcs and guards do not show to be harmless. */
ChoiceDoubt choices_doubt(const NetBuilder *builder);

/* Reports the doubt, unless the markings of the finished net clear it. */
void choices_settle(const Net *net, const uint32_t *choices, size_t count, ChoiceDoubt doubt,
                    Errors *errors);

#endif
