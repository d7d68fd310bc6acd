/* Firings that nothing can undo. True runs do not show the long run of a net in which one may yet
 * happen, however seldom it does. */
#ifndef SIM_SAMPLE_SURVEY_IRREVERSIBLE_H
#define SIM_SAMPLE_SURVEY_IRREVERSIBLE_H

#include "model/net/net.h"

/* A transition that moves a place for good, and is not proved dead from `marking` on; or NULL. Only
 * places that are `watched` count. It looks at one place at a time, so it may miss such a
 * transition, or find one that cannot fire. */
const Transition *irreversible_find(const Net *net, const Tokens *marking, const bool *watched);

#endif
