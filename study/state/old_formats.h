/* What the totals in a state of format 1 or 2 are of. Those formats saved only a fingerprint of the
 * command and one of each experiment, its key. So the keys that their versions could have made for
 * a subject are made again, and looked for. */
#ifndef STUDY_STATE_OLD_FORMATS_H
#define STUDY_STATE_OLD_FORMATS_H

#include "sim/problem/journal.h"
#include "study/sweep/sweep.h"

typedef struct {
    double now, then;
} EpsChange;

/* Of one command. It owns its list. */
typedef struct {
    uint64_t fingerprint;
    double precision;
    ARRAY(EpsChange) changes; /* for the nets whose eps is inferred otherwise today */
} OldCommand;

/* `sensitivity` is the list of parameters, or NULL. */
OldCommand old_command_new(const Sweep *sweep, const Settings *settings, const char *sensitivity);
void old_command_free(OldCommand *command);

/* Gives the subject to the journal's saved entries that have it, and returns whether any does. They
 * must be in the order of their keys. */
bool old_command_identify(const OldCommand *command, const Subject *subject, Journal *journal);

#endif
