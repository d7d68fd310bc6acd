/* An engine answers a question: each solver is one, and so is the sampler with any guide. It works
 * in turns, and keeps what it has done from one to the next. Its state is `bytes` long, zeroed at
 * first, and stays where it is. */
#ifndef SIM_PLAN_ENGINES_ENGINE_H
#define SIM_PLAN_ENGINES_ENGINE_H

#include "sim/sample/estimate/layout.h"

/* All of it is borrowed, and stays where it is from turn to turn. */
typedef struct {
    const Problem *problem; /* only its settings, its deadline and its work change */
    const GuideKind *guide; /* NULL for a solver */
    RunSurvey *survey;
    bool needs_result;        /* else a forecast will do */
    const GuideKind *checked; /* that of the result which it is to check, or NULL */
} Turn;

/* What came of a turn. It is zeroed before. */
typedef struct {
    bool has_result;
    Forecast forecast; /* if it has one of its own, and else 0; a result with runs shows its own */
    bool is_spent;     /* more work would bring nothing */
} TurnOutcome;

typedef struct {
    size_t bytes;
    /* For `auto`: the factor of the work of its first turn. It is 0 if that is to wait until the
     * others have shown to be slow, and negative if it is to have none. If NULL, it is 1. */
    double (*promise)(const Problem *problem);
    /* Goes on, for the problem's work. It fails on a fault of the net; if it refuses; and as out of
     * time. */
    bool (*advance)(void *self, const Turn *turn, TurnOutcome *outcome, Result *result,
                    Error *error);
    /* Warns of what its own model shows to be wrong with the result that it has checked, beyond
     * what its own result, which may be NULL, shows. Returns a value that the interval should
     * cover, or 0. May be NULL. */
    Wide (*inspect)(const void *self, const Turn *turn, const Result *own, Result *result);
    void (*release)(void *self);
} Engine;

extern const Engine ENGINE_SAMPLER, ENGINE_HYBRID, ENGINE_SLIDING, ENGINE_EXACT, ENGINE_BOUNDS;

#endif
