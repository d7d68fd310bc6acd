/* Whether the order of immediate firings can matter, by a look at every reachable marking. */
#ifndef MODEL_ANALYSIS_CONFLUENCE_H
#define MODEL_ANALYSIS_CONFLUENCE_H

#include "model/net/net.h"

/* True only if, from each reachable marking where one of these transitions can fire beside another,
 * all firings end in the same tangible marking, meet the goal alike, and pass no taboo set. False
 * too for a net with delays or with rewards on firings, and for one too large to list in about 0.1
 * s. */
bool net_is_confluent(const Net *net, const uint32_t *transitions, size_t count);

#endif
