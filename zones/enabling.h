/* Where a transition's arcs, guard and rate let it fire, whatever else is enabled. */
#ifndef ZONES_ENABLING_H
#define ZONES_ENABLING_H

#include "model/net.h"
#include "zones/conditions.h"

typedef enum { ENABLING_EXACT, ENABLING_GUARD_UNKNOWN, ENABLING_RATE_UNKNOWN } EnablingKind;

typedef struct {
    Cells cells; /* in the scratch arena; unless exact, they may hold more markings */
    EnablingKind kind;
} Enabling;

Enabling enabling_of(Translator *translator, const Transition *transition, Cell within);

#endif
