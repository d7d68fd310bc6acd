/* A Markovian net as guarded commands over integer variables: what PRISM and JANI both describe.
 *
 * A GuardedCommands borrows its net, and owns all else through the arena of its Lowering. Its
 * arrays run beside those of the net. */
#ifndef STUDY_EXPORT_GUARDED_COMMANDS_H
#define STUDY_EXPORT_GUARDED_COMMANDS_H

#include "model/net/net.h"
#include "study/export/formula.h"

typedef struct {
    const char *action;
    const Formula *guard; /* input arcs, `when` clauses, and that the rate is not 0 */
    /* That the updates stay within the ceilings, or NULL if the guard says so already. In a marking
     * that can be reached, it holds wherever the guard does. */
    const Formula *room;
    const Formula *rate;
    const Formula **updates; /* the new value for each arc of the transition's effect */
} GuardedCommand;

/* A reward as a function of the state. In a CTMC, what a firing earns has the same mean as that
 * amount times the rate, earned in unit time while the transition is enabled. */
typedef struct {
    const char *name;
    const Formula *rate; /* NULL for a measure without a reward */
    bool may_be_negative;
} StateReward;

typedef struct {
    const Net *net;
    Lowering lowering;
    const char *name;
    const Formula **definitions; /* of the parameters */
    Tokens *ceilings;            /* proved, and at least 1; MAX_TOKENS for a place without one */
    GuardedCommand *commands;
    StateReward *rewards; /* of the measures */
    const Formula *goal;
    const Formula *taboo; /* false before the first firing; NULL if no measure uses it */
    /* A Boolean that every firing sets, or NULL if none is needed. Until tests the first state too,
     * whereas the taboo set counts from the first firing on. */
    const char *started;
} GuardedCommands;

/* Fails on what `format`, a name for messages, cannot hold. Call guarded_commands_free() either
 * way. */
bool guarded_commands_build(GuardedCommands *model, const Net *net, const char *format,
                            Error *error);
void guarded_commands_free(GuardedCommands *model);

#endif
