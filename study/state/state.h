/* The state of a command, from which it can be resumed: a journal, and what tells whether it
 * belongs to the command. Where it is kept is the caller's choice. A State owns its journal, and
 * must stay where it is until state_end(). */
#ifndef STUDY_STATE_STATE_H
#define STUDY_STATE_STATE_H

#include "study/state/encoding.h"
#include "study/state/old_formats.h"

typedef struct State {
    Journal journal;
    const Sweep *sweep; /* borrowed, as are the next two */
    Settings *settings;
    const char *sensitivity; /* the list of parameters, or NULL */
    uint64_t fingerprint;
    OldCommand old;
    void (*changed)(struct State *state); /* called after each round of runs; may be NULL */
} State;

/* Attaches an empty journal to the settings. */
void state_begin(State *state, const Sweep *sweep, Settings *settings, const char *sensitivity);
void state_end(State *state);

/* Fills the journal from what any version has saved, and sets the seed. Fails if the bytes are
 * damaged or of other work, which includes another seed if `seed_given`. `name` is for messages. */
bool state_restore(State *state, const void *bytes, size_t length, bool seed_given,
                   const char *name, Error *error);

/* The caller frees the items. */
Bytes state_save(const State *state);

/* The runs that earlier versions saved: all, and those that no result holds so far. */
typedef struct {
    uint64_t all, unused;
} EarlierCount;

EarlierCount state_count_earlier(const State *state);

#endif
