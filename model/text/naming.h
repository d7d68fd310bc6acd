/* A net that is fit only to be written as text: each `let` has become a further place, which stands
 * in guards, rates, the goal and the taboo set wherever the `let` did. */
#ifndef MODEL_TEXT_NAMING_H
#define MODEL_TEXT_NAMING_H

#include "model/net/net.h"

/* Each of its `lets` is in terms of those before it. It lives in `arena`, and borrows from `net`.
 */
const Net *net_with_lets_named(const Net *net, Arena *arena);

#endif
