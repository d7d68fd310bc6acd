/* Rarity from a time bound T. In a mission without repair, a failure is rare because T is short,
 * and not because a repair forestalls it. The end of the mission then competes with the
 * transitions, as if it were one of rate 1 / T. The net is borrowed. */
#ifndef MODEL_ANALYSIS_HORIZON_H
#define MODEL_ANALYSIS_HORIZON_H

#include "model/net/net.h"
#include "model/net/target.h"

/* An order is slow if a typical transition of it is unlikely to fire by T, and the end lies one
 * order below the first that is. It competes if all orders are slow, or if nothing undoes some
 * slow transition. `horizon` may be infinite. */
MissionEnd horizon_mission_end(const Net *net, double horizon);

/* Whether failure biasing takes it for a failure. */
static inline bool transition_is_failure(const Transition *transition, MissionEnd end) {
    return transition->role == ROLE_FAILURE ||
           (end.competes && !transition->role_given && transition->timing != TIMING_IMMEDIATE &&
            transition->order > end.order);
}

#endif
