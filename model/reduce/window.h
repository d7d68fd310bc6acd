/* A net whose goal counts only from some time on. */
#ifndef MODEL_REDUCE_WINDOW_H
#define MODEL_REDUCE_WINDOW_H

#include "model/net/net.h"

/* It has a deterministic delay more, which opens the goal. It lives in `arena`, and borrows from
 * `net`. */
const Net *net_with_window(const Net *net, double opening, Arena *arena);

#endif
